from django.utils.translation import gettext_lazy as _

from core.models import Role
from core.navigation import LINKS, Link

LINKS.add("jobs", Link(_("Scheduled jobs"), "jobs:overview", "account", 80, Role.ADMINISTRATOR))
