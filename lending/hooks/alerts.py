from django.utils.translation import gettext_lazy as _

from core.alerts.kinds import KINDS, Kind, Level
from lending.hooks import security_alerts  # noqa: F401
from lending.ledger import findings
from lending.selectors.booked_twice import BOOKED_TWICE
from lending.services.statement_queue import RETURNED_LINE, WAITING_LINES

KINDS.add(findings.ARREARS, Kind(_("Arrears"), Level.ACTION))
KINDS.add(findings.MISSING_FIGURE, Kind(_("A rate is missing"), Level.URGENT))
KINDS.add(findings.FORBIDDEN_EVENT, Kind(_("An event cannot be posted"), Level.URGENT))
KINDS.add(findings.CURRENCY_RISEN, Kind(_("A guarantee's currency has risen"), Level.ACTION))
KINDS.add(findings.COVER_CALLED, Kind(_("Call for cover"), Level.URGENT))
KINDS.add(findings.OVERRUN, Kind(_("A limit is overrun"), Level.URGENT))
KINDS.add(findings.OWED_BACK, Kind(_("Money to send back"), Level.ACTION))
KINDS.add(findings.TOO_LARGE, Kind(_("An amount is too large"), Level.URGENT))
KINDS.add(RETURNED_LINE, Kind(_("A payment may have come back"), Level.URGENT))
KINDS.add(BOOKED_TWICE, Kind(_("Money may be booked twice"), Level.URGENT))
KINDS.add(WAITING_LINES, Kind(_("Statement lines to decide"), Level.ACTION))
