"""Every facility's coming payments, summed by month, as they stand and after a benchmark shift."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from core.dates import DAY, Month
from core.money import ZERO
from core.steps import Forbidden
from lending.ledger.expected import Start
from lending.ledger.market import Needs, load_market
from lending.ledger.posting import booked_events
from lending.models import Facility, FacilityStatus
from lending.rules.market import Market
from lending.rules.results import Row
from lending.rules.schedule import schedule
from lending.selectors.positions import running

_CHUNK = 500


@dataclass(slots=True)
class Period:
    """What falls due in a month, or in a whole year."""

    currency: str
    period: str  # 2025-01 or 2025
    principal: Decimal = ZERO
    interest: Decimal = ZERO
    fees: Decimal = ZERO
    shifted_interest: Decimal = ZERO

    @property
    def total(self) -> Decimal:
        return self.principal + self.interest + self.fees

    @property
    def difference(self) -> Decimal:
        return self.shifted_interest - self.interest

    def add(self, other: "Period") -> None:
        self.principal += other.principal
        self.interest += other.interest
        self.fees += other.fees
        self.shifted_interest += other.shifted_interest


@dataclass
class Projection:
    on: date  # the payments are those after this day
    shift_percent: Decimal
    facilities: int = 0
    left_out: int = 0  # held for a missing figure, or with an event that the rules now forbid
    months: list[Period] = field(default_factory=list)


def _chunks(facilities: QuerySet[Facility]) -> Iterator[list[Facility]]:
    last = 0
    while chunk := list(facilities.filter(pk__gt=last).order_by("pk")[:_CHUNK]):
        yield chunk
        last = chunk[-1].pk


def _coming(start: Start, market: Market, on: date) -> list[Row]:
    resume = start.snapshot["rules"] if start.snapshot else None
    rows = schedule(start.terms, start.events, market, assume_paid_from=on + DAY, resume=resume)
    return [row for row in rows if row.on > on]


class _Sums(dict[tuple[str, int, int], Period]):
    def __missing__(self, key: tuple[str, int, int]) -> Period:
        currency, year, month = key
        return self.setdefault(key, Period(currency, f"{year}-{month:02}"))

    def add(self, currency: str, rows: Sequence[Row], shifted: Sequence[Row]) -> None:
        for on, principal, interest, fees, _balance in rows:
            month = self[currency, on.year, on.month]
            month.principal += principal
            month.interest += interest
            month.fees += fees
        for row in shifted:
            self[currency, row.on.year, row.on.month].shifted_interest += row.interest


def project(organisation_id: int, *, on: date, shift_percent: Decimal) -> Projection:
    """Each facility goes on from its snapshot, a chunk at a time, so that memory stays flat."""
    result, sums = Projection(on, shift_percent), _Sums()
    for chunk in _chunks(running(organisation_id)):
        facilities = [one for one in chunk if one.status != FacilityStatus.HELD]
        events, needs = booked_events(facilities), Needs()
        starts = [Start.of(facility, events[facility.pk]) for facility in facilities]
        for start in starts:
            needs.merge(start.needs)
        market = load_market(organisation_id, needs)
        moved = load_market(organisation_id, needs, shift_percent)
        result.left_out += len(chunk) - len(facilities)
        for start in starts:
            try:
                rows = _coming(start, market, on)
                shifted = _coming(start, moved, on) if start.needs.benchmarks else rows
            except Forbidden:
                result.left_out += 1
                continue
            sums.add(start.terms.currency, rows, shifted)
            result.facilities += 1
    result.months = [sums[key] for key in sorted(sums)]
    return result


def _first_year_end(on: date) -> str:
    """The last of the twelve months that begin with the day after `on`."""
    return str(Month.of(on + DAY) + 11)


def _merged(months: Sequence[Period], periods: Sequence[str]) -> list[Period]:
    merged: dict[tuple[str, str], Period] = {}
    for month, period in zip(months, periods, strict=True):
        if found := merged.get((month.currency, period)):
            found.add(month)
        else:
            merged[month.currency, period] = replace(month, period=period)
    return list(merged.values())


def condensed(projection: Projection) -> list[Period]:
    """By month to the end of the year in which the first twelve months end, then by year."""
    last_year = _first_year_end(projection.on)[:4]
    periods = [one.period for one in projection.months]
    return _merged(projection.months, [one if one[:4] <= last_year else one[:4] for one in periods])


def first_year(projection: Projection) -> list[Period]:
    """For each currency, the sum of the first twelve months, named after the last of them."""
    last = _first_year_end(projection.on)
    months = [one for one in projection.months if one.period <= last]
    return _merged(months, [last] * len(months))
