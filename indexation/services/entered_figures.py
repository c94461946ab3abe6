"""A publication day or a figure that an officer gives for one request alone."""

from datetime import date, timedelta
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from core import display
from core.dates import DAY, Month
from core.models import User
from indexation.models import Recalculation
from indexation.rules.published import WEEK
from indexation.rules.terms import Release
from indexation.selectors import published_figures
from indexation.selectors.requests import open_release, series_of
from indexation.services.requests import locked_open, log, rework
from series.rules.observations import Observation
from series.services.checks import faults
from series.services.plausibility import is_jump

# A figure that came out later than this after its estimated day is a slip of the hand.
LONGEST_DELAY = timedelta(days=90)


@transaction.atomic
def confirm_release_day(
    *,
    request: Recalculation,
    published_on: date,
    by: User,
    value: Decimal | None = None,
    series: str = "",
    month: date | Month | None = None,
) -> Recalculation:
    """For this request alone: the store keeps its estimate.

    `value` is the figure itself, where the publisher has it and the store does not yet. Where
    several figures are open, the series' code and the month say which one this is.
    """
    request = locked_open(request, by)
    release = open_release(request, series, Month.of(month) if month else None)
    given = Release(release.month, published_on, value, release.series)
    _check_release(request, given)
    others = [one for one in request.calculation.facts.releases if one.key != given.key]
    rework(request, by, None, (*others, given))
    log(request, "release-day-confirmed", by, month=given.month, on=published_on)
    if value is not None and given.series:
        log(request, "series-figure-given", by, month=given.month, value=value, series=given.series)
    elif value is not None:
        log(request, "figure-given", by, month=given.month, value=value)
    return request


def _check_release(request: Recalculation, given: Release) -> None:
    series, month = series_of(request, given), given.month
    published = published_figures(series)
    period = published.history.period_of(month)
    usual_on, values = published.estimated_on(month), {"month": display.period(period)}
    first, last = period.last_day + DAY, usual_on + LONGEST_DELAY
    if not first <= given.on <= last:
        text = _("Enter a date between %(first)s and %(last)s.")
        days = {"first": display.day(first), "last": display.day(last)}
        raise ValidationError({"published_on": text % days})
    if published.holds(month):
        if given.value is not None:
            raise ValidationError({"value": _("The figure for %(month)s is stored now.") % values})
        return
    out_by = request.rule.figures_out_by(request.requested_on)
    if given.on > out_by and request.requested_on > usual_on + WEEK:
        text = _("The figure for %(month)s is over a week late, and no older one may be used.")
        raise ValidationError({"published_on": text % values})
    if given.value is None:
        return
    base = published.base_for(month)
    if fault := faults(series, Observation(period, given.value, base)).get("value"):
        raise ValidationError({"value": fault})
    before = published.figure(Month.of(period.first_day) - 1, base, date.max)
    if before and is_jump(series.kind, given.value, before.value):
        text = _("This is too far from the month before, %(value)s. Check the base and the unit.")
        raise ValidationError({"value": text % {"value": display.number(before.value)}})
