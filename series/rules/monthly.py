"""Any series as one figure a month, which is how a price formula reads it."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from core.calendars import Calendar
from core.dates import DAY, Month, days_through, months_through
from core.figures import Figure
from core.periods import last_day

Versions = Sequence[Figure]


def each_month(figures: Iterable[Figure]) -> Iterator[Figure]:
    """A quarterly or yearly figure stands for each of its months."""
    for figure in figures:
        for month in months_through(Month.of(figure.period), Month.of(last_day(figure.period))):
            yield figure if month == figure.period else replace(figure, period=month)


def _as_it_stood(versions: Versions, on: date) -> Figure | None:
    out = (figure for figure in reversed(versions) if (figure.published_on or on) <= on)
    return next(out, None)


def _mean(month: Month, prices: Mapping[date, Versions], on: date) -> Figure | None:
    """None while no price was known for the month's first day."""
    known = {day: figure for day in prices if (figure := _as_it_stood(prices[day], on))}
    days = list(known)
    if not days or days[0] > month.first_day:
        return None
    in_force = [
        known[days[bisect_right(days, day) - 1]]
        for day in days_through(month.first_day, month.last_day)
    ]
    value = sum((figure.value for figure in in_force), Decimal(0)) / len(in_force)
    return replace(
        in_force[-1], period=month, value=value, published_on=on, published_known=True, id=None
    )


def _means(month: Month, prices: Mapping[date, Versions]) -> Iterator[Figure]:
    """The mean once the month is over, and again whenever a later entry changed it."""
    over_on, value = month.last_day + DAY, None
    entered = {figure.published_on or over_on for each in prices.values() for figure in each}
    for on in sorted({max(day, over_on) for day in entered}):
        if (mean := _mean(month, prices, on)) and mean.value != value:
            value = mean.value
            yield mean


def monthly_means(
    prices: Mapping[date, Versions], calendar: Calendar | None, on: date
) -> Iterator[Figure]:
    """The mean of a month's calendar days, each at the price then in force, for months over `on`.

    A price holds until the next. Where a `calendar` says which days must have one, a month that
    lacks any has no mean.
    """
    days = sorted(prices)
    for month in months_through(Month.of(days[0]), Month.of(on) - 1) if days else ():
        first, last = month.first_day, month.last_day
        needed = calendar.working_days(calendar.on_or_before(first), last) if calendar else []
        if all(day in prices for day in needed):
            used = days[max(bisect_right(days, first) - 1, 0) : bisect_right(days, last)]
            yield from _means(month, {day: prices[day] for day in used})
