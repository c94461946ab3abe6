from django.utils.translation import gettext_lazy as _

from core.alerts.kinds import KINDS, Kind, Level
from core.models import Role

KINDS.add("freight.alert.incomplete", Kind(_("Tables are missing")))
KINDS.add("freight.alert.absurd", Kind(_("Check the base rate")))
KINDS.add("freight.alert.ready", Kind(_("Ready to publish"), audience=Role.APPROVER))
KINDS.add("freight.alert.differs", Kind(_("Our calculation differs"), Level.NOTICE))
KINDS.add("freight.alert.waiting", Kind(_("Orders are waiting")))
