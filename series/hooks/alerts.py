from django.utils.translation import gettext_lazy as _

from core.alerts.kinds import KINDS, Kind, Level
from core.models import Role
from series.services.watch import FAILING, HELD, OFFLINE, OVERDUE

KINDS.add(OVERDUE, Kind(_("Figure overdue"), Level.ACTION, Role.OFFICER))
KINDS.add(HELD, Kind(_("Figure held"), Level.URGENT, Role.ADMINISTRATOR))
KINDS.add(FAILING, Kind(_("Pull failing"), Level.ACTION, Role.ADMINISTRATOR))
KINDS.add(OFFLINE, Kind(_("No connection"), Level.NOTICE, Role.ADMINISTRATOR))
