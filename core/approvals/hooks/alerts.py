from django.utils.translation import gettext_lazy as _

from core.alerts.kinds import KINDS, Kind, Level
from core.models import Role

WAITING = "approvals.waiting"
REJECTED = "approvals.turned-down"

KINDS.add(WAITING, Kind(_("A change awaits approval"), Level.ACTION, Role.APPROVER))
KINDS.add(REJECTED, Kind(_("A change was rejected"), Level.NOTICE, Role.APPROVER))
