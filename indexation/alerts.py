from django.utils.translation import gettext_lazy as _

from core.alerts.kinds import DATES, KINDS, Kind, Level
from indexation.checks import dates, kinds

KINDS.add(kinds.MAY_RECALCULATE, Kind(_("May be recalculated"), Level.ACTION))
KINDS.add(kinds.SOON, Kind(_("Can be requested soon"), Level.NOTICE))
KINDS.add(kinds.CLOSE, Kind(_("Close to the threshold"), Level.NOTICE))
KINDS.add(kinds.ENDING, Kind(_("Contract ending"), Level.NOTICE))
KINDS.add(kinds.UNANSWERED, Kind(_("Request unanswered"), Level.ACTION))
KINDS.add(kinds.REVISED, Kind(_("Figure revised after signing"), Level.ACTION))

DATES.add("indexation.last-days", dates.last_days)
DATES.add("indexation.first-request-days", dates.first_request_days)
