from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.navigation import LINKS, Link

LINKS.add("series", Link(pgettext_lazy("plural", "Series"), "series:list", "figures", 10))
LINKS.add("publishers", Link(_("Publishers"), "series:status", "figures", 20))
