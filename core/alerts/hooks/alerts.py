from django.utils.translation import gettext_lazy as _

from core.alerts.clock import CLOCK_JUMPED
from core.alerts.kinds import KINDS, Kind, Level
from core.models import Role

KINDS.add(CLOCK_JUMPED, Kind(_("The date needs confirming"), Level.URGENT, Role.ADMINISTRATOR))
