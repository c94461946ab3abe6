from django.utils.translation import gettext_lazy as _

from core.navigation import LINKS, Link

LINKS.add("series", Link(_("Series"), "series:list", "figures", 10))
LINKS.add("publishers", Link(_("Publishers"), "series:status", "figures", 20))
