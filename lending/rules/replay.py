"""A facility's dues and balances as a pure function of terms, events and published rates."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import localcontext
from itertools import groupby
from typing import Any

from core import codec
from core.dates import DAY
from core.steps import Step
from lending.rules import agenda, days, position
from lending.rules.base_event import Event, EventForbidden, by_type
from lending.rules.checks import check_day, check_event, check_terms
from lending.rules.grid import month_end
from lending.rules.market import Market
from lending.rules.results import (
    Accrual,
    Doubt,
    Due,
    Fixing,
    Kind,
    Movement,
    Notice,
    Position,
    Row,
)
from lending.rules.run import EXACT, Breach, Run, in_cents
from lending.rules.state import State
from lending.rules.terms import Terms

Snapshot = Mapping[str, Any]

# Raise it with any change to what a replay finds or to `State`. Close of day then replays every
# stored facility from its first day, and books the differences as corrections.
RULES_VERSION = 1

_NO_MARKET = Market()


@dataclass(frozen=True, slots=True, kw_only=True)
class Outcome:
    """After a resume, the lists hold only what came after the snapshot's day."""

    terms: Terms  # as amended
    dues: list[Due]
    movements: list[Movement]
    fixings: list[Fixing]
    doubts: list[Doubt]
    notices: list[Notice]
    rows: list[Row]
    accruals: list[Accrual]
    remarks: list[Step]  # with `explain`: working that belongs to no due, movement or fixing
    position: Position
    next_on: date | None  # until then, without a new event, only the accruals grow
    breaches: list[Breach] = field(default_factory=list)
    _state: State = field(repr=False)

    def snapshot(self) -> dict[str, Any]:
        """JSON data for `resume`. One taken over a doubt carries the doubtful rate on."""
        dumped: dict[str, Any] = codec.dump(self._state)
        return dumped

    @property
    def steps(self) -> list[Step]:
        """All the working, by day."""
        parts: list[Fixing | Movement | Due] = [*self.fixings, *self.dues, *self.movements]
        steps = [step for part in sorted(parts, key=lambda part: part.on) for step in part.steps]
        return steps + self.remarks


def in_order(events: Iterable[Event]) -> list[Event]:
    """Ids compare by length first, so that 9 comes before 10."""

    def order(event: Event) -> tuple[object, ...]:
        return event.on, event.place_in_day, len(event.id), event.id or repr(event)

    listed = list(events)
    return sorted(listed, key=order) if len(listed) > 1 else listed


def last_day(run: Run, events: Sequence[Event]) -> date:
    """The end of the term, or of whatever outlasts it."""
    maturity_on = run.terms.maturity_on
    others = [run.day, run.terms.last_interest_on]
    others += [obligation.ends_on for obligation in run.state.obligations]
    others += [due.on for due in run.state.upcoming]
    for event in events:
        others += [event.on, event.lasts_until]
        maturity_on = event.new_terms.get("maturity_on", maturity_on)
    return max(maturity_on, *filter(None, others))


def begin(
    terms: Terms,
    events: Iterable[Event],
    market: Market | None,
    until: date | None,
    assume_paid_from: date | None,
    explain: bool,
    resume: Snapshot | None,
) -> tuple[Run, list[Event], date]:
    """A run on the eve of its first day, the events that it has yet to meet, and its last day."""
    ordered = in_order(events)
    if resume is None:
        check_terms(terms)
        if until:
            check_day("until", until)
        first_on = min(terms.in_force_on, until or date.max, *(one.on for one in ordered[:1]))
        state = State(closed_on=max(first_on, date.min + DAY) - DAY, uncounted_on=first_on)
    else:
        state = codec.restore(State, resume)
        if until and until < state.closed_on:
            raise ValueError(f"a snapshot of {state.closed_on} cannot go back to {until}")
        if not state.opens_on:
            ordered = [event for event in ordered if event.on > state.closed_on]
    for event in ordered:
        check_event(event)
    run = Run(terms, state, market or _NO_MARKET, assume_paid_from or date.max, explain)
    if explain:
        for kind, yearly_sum in state.sums.items():
            amount, counted_on = in_cents(yearly_sum), state.uncounted_on - DAY
            run.note(kind, run.step("brought_forward", "", amount=amount, on=counted_on))
    until = until or last_day(run, ordered)

    openings = [event for event in ordered if event.opens_the_book]
    if len(openings) > (1 if resume is None or state.opens_on else 0):
        raise EventForbidden(openings[-1], "on", "one_opening")
    brought = openings[0] if openings else None
    if brought and brought.on > until:
        state.closed_on, state.uncounted_on, run.day = until, until + DAY, until
        state.opens_on = brought.on
        return run, [], until
    state.opens_on = None
    if brought:
        earlier = [event for event in ordered if event.on <= brought.on and event is not brought]
        run.today = by_type(earlier)
        brought.apply(run)
        ordered = [event for event in ordered if event.on > brought.on]
    return run, [event for event in ordered if event.on <= until], until


def _next_stop(run: Run, stop_on: date) -> date:
    return agenda.next_day(run)


def work_through(
    run: Run,
    events: Sequence[Event],
    until: date,
    next_stop: Callable[[Run, date], date] = _next_stop,
) -> None:
    """Go from one day on which something happens to the next.

    `next_stop` is given the next day that has an event, or else `until`.
    """
    stops = [(on, list(today)) for on, today in groupby(events, key=lambda event: event.on)]
    for stop_on, today in [*stops, (until, [])]:
        while run.day < stop_on:
            run.day = min(next_stop(run, stop_on), stop_on)
            days.work(run, today if run.day == stop_on else ())
            if run.day.day >= 28 and run.day == month_end(run.day):
                run.accruals.append(Accrual(run.day, position.accrued(run)))


def replay(
    terms: Terms,
    events: Iterable[Event],
    market: Market | None = None,
    *,
    until: date | None = None,
    assume_paid_from: date | None = None,
    explain: bool = False,
    resume: Snapshot | None = None,
) -> Outcome:
    """The facility through the close of `until`, by default the end of its term.

    Only payments pay, except that from `assume_paid_from` whatever is due counts as paid, arrears
    too. `resume` goes on from a snapshot, and ignores events up to that snapshot's day.
    Raises `Forbidden` for terms, and `EventForbidden` for an event, that the rules do not allow.
    """
    with localcontext(EXACT):
        run, ahead, until = begin(terms, events, market, until, assume_paid_from, explain, resume)
        work_through(run, ahead, until)
        closing = position.position(run)
        next_on = run.state.opens_on or agenda.next_day(run, watch_daily=True)
        if closing.default_interest:
            run.remarks += run.noted(Kind.DEFAULT_INTEREST) + run.step(
                "default_interest_so_far", "6.17", amount=closing.default_interest, on=until
            )
        return Outcome(
            terms=run.terms,
            dues=run.dues,
            movements=run.movements,
            fixings=run.fixings,
            doubts=list(run.doubts.values()),
            notices=run.notices,
            rows=run.rows,
            accruals=run.accruals,
            remarks=run.remarks,
            position=closing,
            next_on=None if next_on == date.max else next_on,
            breaches=run.breaches,
            _state=run.state,
        )
