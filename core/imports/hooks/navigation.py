from django.utils.translation import gettext_lazy as _

from core.navigation import LINKS, Link

LINKS.add("imports", Link(_("Imports"), "imports:list", "account", 50))
