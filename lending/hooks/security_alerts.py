"""The alerts and calendar dates of collateral and deadlines."""

from collections.abc import Iterator
from datetime import date

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.access import scoped
from core.alerts.kinds import DATES, KINDS, CalendarDate, Kind, Level
from core.dates import DAY
from core.models import User
from lending.models import Deadline, DeadlineStatus
from lending.rules.deadlines import WARNING_DAYS
from lending.selectors import security_findings as findings

KINDS.add(findings.NEAR, Kind(_("A deadline is near"), Level.ACTION))
KINDS.add(findings.MISSED, Kind(_("A deadline was missed"), Level.URGENT))
KINDS.add(findings.SHORT, Kind(_("Collateral is below the exposure"), Level.NOTICE))
KINDS.add(findings.FALLEN, Kind(_("Collateral has lost value"), Level.ACTION))
KINDS.add(findings.VALUE_MISSING, Kind(_("The value to insure is missing"), Level.ACTION))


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
