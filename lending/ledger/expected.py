"""What the ledger should hold for a facility, by the rules. Nothing here reads the database."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from itertools import chain
from typing import Any, NamedTuple

from core.dates import DAY, Month, months_through
from core.money import round_half_up
from core.steps import as_json
from lending.ledger import entries
from lending.ledger.entries import Entries, JournalLine
from lending.ledger.findings import next_ageing_on
from lending.ledger.market import Needs
from lending.models import Facility
from lending.rules.events import Event, EventForbidden
from lending.rules.market import Market
from lending.rules.replay import Outcome, replay
from lending.rules.results import Doubt, Kind, Position
from lending.rules.schedule import schedule
from lending.rules.terms import Terms

# A snapshot lags by at least this, so that a statement of the last few days can resume from it.
SNAPSHOT_LAG = timedelta(days=7)


class DueLine(NamedTuple):
    on: date
    key: str
    kind: str
    currency: str


class Rate(NamedTuple):
    rate_percent: Decimal | None
    series: str
    figure_on: date | None
    benchmark_percent: Decimal | None


@dataclass
class Books:
    """A facility's dues, journal and fixings over some days."""

    dues: dict[DueLine, Decimal] = field(default_factory=dict)
    entries: dict[JournalLine, Decimal] = field(default_factory=dict)
    rates: dict[date, Rate] = field(default_factory=dict)

    def add(self, outcome: Outcome, opened_on: date | None, accruals: Entries) -> None:
        for due in outcome.dues:
            self.dues[DueLine(due.on, due.key, due.kind, due.currency)] = due.amount
        fallen = entries.of_dues(outcome.dues, opened_on)
        self.entries |= entries.netted(
            chain(fallen, entries.of_movements(outcome.movements), accruals)
        )
        for on, rate, _, series, figure_on, benchmark, _ in outcome.fixings:
            benchmark = None if benchmark is None else round_half_up(benchmark, 6)
            self.rates[on] = Rate(round_half_up(rate, 6), series or "", figure_on, benchmark)


@dataclass(frozen=True)
class Start:
    """Where a replay begins: at the facility's snapshot, or else before its first day."""

    terms: Terms
    events: Sequence[Event]
    needs: Needs
    snapshot: dict[str, Any] | None
    snapshot_on: date | None
    opened_on: date | None

    @classmethod
    def of(cls, facility: Facility, events: Sequence[Event]) -> "Start":
        terms, needs, snapshot = facility.terms, Needs(), facility.snapshot
        needs.add(terms, events, facility.snapshot_on)
        if snapshot:
            needs.benchmarks.update(snapshot["benchmarks"])
            needs.currencies.update(snapshot["currencies"])
        opened_on = next((one.on for one in events if one.opens_the_book), None)
        return cls(terms, events, needs, snapshot, facility.snapshot_on, opened_on)

    @property
    def first_on(self) -> date:
        if self.snapshot_on:
            return self.snapshot_on + DAY
        return self.opened_on or min([self.terms.in_force_on, *(one.on for one in self.events)])


@dataclass(frozen=True)
class Expected:
    books: Books  # after the start's snapshot
    terms: Terms
    position: Position
    doubt: Doubt | None
    accrued: dict[Kind, Decimal]  # at the last month's end
    snapshot: dict[str, Any] | None
    snapshot_on: date | None
    next_close_on: date | None
    next_payment: tuple[date, Decimal] | None


def _stops(first_on: date, until: date) -> Iterator[date]:
    for month in months_through(Month.of(first_on), Month.of(until) - 1):
        yield month.last_day
    yield until


def _next_payment(start: Start, market: Market, outcome: Outcome) -> tuple[date, Decimal] | None:
    """Looks a month ahead first, which is nearly always enough."""
    today, state = outcome.position.on, outcome.snapshot()
    horizons = [today + 32 * DAY, None] if outcome.position.outstanding else [today + 32 * DAY]
    for until in horizons:
        try:
            rows = schedule(
                start.terms,
                start.events,
                market,
                until=until,
                assume_paid_from=today + DAY,
                resume=state,
            )
        except EventForbidden:
            return None
        if rows:
            return rows[0].on, rows[0].principal + rows[0].interest + rows[0].fees
    return None


def _next_close_on(start: Start, outcome: Outcome, has_accrued: bool) -> date | None:
    today = outcome.position.on
    days = [outcome.next_on, next_ageing_on(outcome.position)]
    days += [event.on for event in start.events if event.on > today]
    days.append(Month.of(today + DAY).last_day if has_accrued else None)
    return min(filter(None, days), default=None)


def expect(start: Start, market: Market, until: date) -> Expected:
    """Goes from one month's end to the next, for the accruals and the next snapshot."""
    books, snapshot, snapshot_on = Books(), start.snapshot, start.snapshot_on
    state = snapshot["rules"] if snapshot else None
    stored = snapshot["accrued"] if snapshot else {}
    accrued = {Kind(kind): Decimal(amount) for kind, amount in stored.items()}
    for stop in _stops(min(start.first_on, until), until):
        outcome = replay(start.terms, start.events, market, until=stop, resume=state)
        before = accrued
        if stop == Month.of(stop).last_day:
            accrued = outcome.position.accrued
        accruals = entries.of_accruals(stop, before, accrued, start.terms.currency)
        books.add(outcome, start.opened_on, accruals)
        if outcome.doubts or stop == until:
            break
        state = outcome.snapshot()
        if stop <= until - SNAPSHOT_LAG:
            snapshot_on = stop
            snapshot = {
                "rules": state,
                "accrued": as_json(accrued),
                "benchmarks": sorted(start.needs.benchmarks),
                "currencies": sorted(start.needs.currencies),
            }
    return Expected(
        books=books,
        terms=outcome.terms,
        position=outcome.position,
        doubt=min(outcome.doubts, default=None),
        accrued=accrued,
        snapshot=snapshot,
        snapshot_on=snapshot_on,
        next_close_on=_next_close_on(start, outcome, bool(accrued)),
        next_payment=None if outcome.doubts else _next_payment(start, market, outcome),
    )
