from django.utils.translation import gettext_lazy as _

from core.alerts.kinds import DATES, KINDS, Kind, Level
from indexation.selectors import calendar
from indexation.wording import alert_kinds, certificates

KINDS.add(alert_kinds.MAY_RECALCULATE, Kind(_("May be recalculated"), Level.ACTION))
KINDS.add(alert_kinds.SOON, Kind(_("Can be requested soon"), Level.NOTICE))
KINDS.add(alert_kinds.CLOSE, Kind(_("Close to the threshold"), Level.NOTICE))
KINDS.add(alert_kinds.ENDING, Kind(_("Contract ending"), Level.NOTICE))
KINDS.add(alert_kinds.UNANSWERED, Kind(_("Request unanswered"), Level.ACTION))
KINDS.add(alert_kinds.REVISED, Kind(_("Figure revised after signing"), Level.ACTION))
KINDS.add(alert_kinds.REVIEW_DUE, Kind(_("Scheduled review due"), Level.ACTION))
KINDS.add(alert_kinds.REVIEW_WAITS, Kind(_("Scheduled review waits"), Level.NOTICE))
KINDS.add(alert_kinds.REVIEW_FAILED, Kind(_("Scheduled review did not qualify"), Level.NOTICE))
KINDS.add(alert_kinds.REVIEWS_PASSED, Kind(_("Earlier reviews not prepared"), Level.ACTION))
KINDS.add(certificates.READY, Kind(_("Certificate can be worked out"), Level.ACTION))
KINDS.add(certificates.SETTLE, Kind(_("Certificate can be settled"), Level.ACTION))
KINDS.add(certificates.CAP_REACHED, Kind(_("Total cap reached"), Level.NOTICE))

DATES.add("indexation.last-days", calendar.last_days)
DATES.add("indexation.first-request-days", calendar.first_request_days)
DATES.add("indexation.review-days", calendar.review_days)
