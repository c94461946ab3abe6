"""Lending's kinds of alert, and its dates in the calendar."""

from collections.abc import Iterator
from datetime import date

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.access import scoped
from core.alerts.kinds import DATES, KINDS, CalendarDate, Kind, Level
from core.dates import DAY
from core.models import User
from lending.ledger import findings
from lending.models import Deadline, DeadlineStatus
from lending.rules.deadlines import WARNING_DAYS
from lending.selectors import security_findings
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
KINDS.add(security_findings.NEAR, Kind(_("A deadline is near"), Level.ACTION))
KINDS.add(security_findings.MISSED, Kind(_("A deadline was missed"), Level.URGENT))
KINDS.add(security_findings.SHORT, Kind(_("Collateral is below the exposure"), Level.NOTICE))
KINDS.add(security_findings.FALLEN, Kind(_("Collateral has lost value"), Level.ACTION))
KINDS.add(security_findings.VALUE_MISSING, Kind(_("The value to insure is missing"), Level.ACTION))


def _deadlines(user: User, first_on: date, last_on: date) -> Iterator[CalendarDate]:
    """The nearer ones are in the calendar as alerts."""
    first_on = max(first_on, timezone.localdate() + (WARNING_DAYS + 1) * DAY)
    rows = Deadline.objects.filter(status=DeadlineStatus.OPEN, due_on__range=(first_on, last_on))
    for one in scoped(rows, user).select_related("agreement__customer").iterator(500):
        yield CalendarDate(
            key=f"deadline-{one.pk}",
            on=one.due_on,
            title=f"{one.agreement} · {one.agreement.customer}: {one.get_duty_display()}",
            link=one.get_absolute_url(),
        )


DATES.add("lending.deadlines", _deadlines)
