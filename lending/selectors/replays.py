"""A facility replayed from its first day, for pages, documents and previews."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core import sentences
from core.dates import DAY
from lending.ledger.market import market_for
from lending.models import EventStatus, Facility, FacilityEvent
from lending.models.event import entry_id
from lending.rules.events import Event, EventForbidden
from lending.rules.market import Market
from lending.rules.payoff import Quote, payoff
from lending.rules.replay import Outcome, replay
from lending.rules.results import Flow, Row
from lending.rules.terms import Terms

T = TypeVar("T")


@dataclass(frozen=True)
class Inputs:
    """All that the rules need to know of a facility."""

    terms: Terms
    events: list[Event]
    market: Market

    def replay(self, until: date | None, *, today: date, explain: bool = False) -> Outcome:
        """As recorded through `today`. After it, all that is due counts as paid on time."""
        return replay(
            self.terms,
            self.events,
            self.market,
            until=until,
            assume_paid_from=today + DAY,
            explain=explain,
        )


def inputs_of(facility: Facility, entry: FacilityEvent | None = None) -> Inputs:
    """With `entry`, as they would be once that is booked."""
    rows = facility.events.filter(status=EventStatus.BOOKED).order_by("pk")
    gone = entry.reverses_id if entry else None
    events = [event for row in rows if row.pk != gone for event in row.for_replay()]
    events += entry.for_replay() if entry else []
    terms = facility.terms
    return Inputs(terms, events, market_for(facility.organisation_id, terms, events))


@dataclass(frozen=True)
class Outlook:
    """`past` runs through the day asked about, and `future` on from there, paid on time."""

    past: Outcome
    future: Outcome
    refusal: EventForbidden | None  # an event that was agreed ahead and can no longer happen

    @property
    def schedule(self) -> list[Row]:
        return [*self.past.rows, *self.future.rows]

    @property
    def next_payment(self) -> tuple[date, Decimal] | None:
        row = next(iter(self.future.rows), None)
        return (row.on, row.principal + row.interest + row.fees) if row else None


def leaving_out_refused(
    inputs: Inputs, work: Callable[[Inputs], T]
) -> tuple[T, EventForbidden | None]:
    """Leaves out any event that the rules have come to forbid, so that the rest can be shown."""
    refusal = None
    while True:
        try:
            return work(inputs), refusal
        except EventForbidden as error:
            rest = [event for event in inputs.events if event.id != error.event.id]
            if len(rest) == len(inputs.events):
                raise
            inputs, refusal = replace(inputs, events=rest), refusal or error


def _rows_as_extended(past: Outcome) -> list[Row]:
    """Principal that an extension moved is in the schedule once, on its new days."""
    moved = [share for one in past.movements if one.flow is Flow.EXTENSION for share in one.shares]
    rows = past.rows
    for key, _kind, amount in moved:
        on = next(due.on for due in past.dues if due.key == key)
        rows = [
            row._replace(principal=row.principal - amount, balance=row.balance + amount)
            if row.on == on
            else row
            for row in rows
        ]
    return rows


def outlook_from(inputs: Inputs, on: date, *, explain: bool = False) -> Outlook:
    def both(known: Inputs) -> tuple[Outcome, Outcome]:
        run = partial(replay, known.terms, known.events, known.market, explain=explain)
        past = run(until=on)
        return past, run(assume_paid_from=on + DAY, resume=past.snapshot())

    (past, future), refusal = leaving_out_refused(inputs, both)
    return Outlook(replace(past, rows=_rows_as_extended(past)), future, refusal)


def outlook(facility: Facility, on: date, *, explain: bool = False) -> Outlook:
    return outlook_from(inputs_of(facility), on, explain=explain)


def payoff_quote(facility: Facility, *, on: date, today: date) -> Quote:
    """For a coming day, what falls due before it counts as paid on time, unless in arrears now."""
    inputs = inputs_of(facility)
    with blaming_others(facility, ()):
        is_late = on > today and bool(inputs.replay(today, today=today).position.unpaid)
        paid_from = today + DAY if on > today and not is_late else None
        return payoff(inputs.terms, inputs.events, inputs.market, on=on, assume_paid_from=paid_from)


@contextmanager
def blaming_others(facility: Facility, own: Collection[FacilityEvent]) -> Iterator[None]:
    """A refusal of some other event is reworded to name it, and belongs beside no field."""
    try:
        yield
    except EventForbidden as error:
        pk = entry_id(error.event.id)
        other = facility.events.exclude(pk__in=[one.pk for one in own if one.pk]).filter(pk=pk or 0)
        if not (entry := other.first()):
            raise
        text = _("The booked event “%(event)s” would break the rules. Reverse it first. %(why)s")
        raise ValidationError(text % {"event": entry, "why": sentences.refusal(error)}) from error


def _check(changed: Inputs, on: date, today: date, standing: Callable[[], Inputs] | None) -> None:
    """Without `standing`, the facility as it was, booked events may come to exceed the rules."""
    until = max([on, *(event.on for event in changed.events)])
    breaches = changed.replay(until, today=today).breaches
    if breaches and standing:
        before, _refusal = leaving_out_refused(standing(), lambda x: x.replay(until, today=today))
        known = {(one.event.id, one.step.code): one.amount for one in before.breaches}
        for breach in breaches:
            if breach.amount > known.get((breach.event.id, breach.step.code), 0):
                raise breach.refusal


def check_allowed(entry: FacilityEvent, today: date) -> Inputs:
    """Raises unless the rules allow the entry, and all the facility's other events with it.

    A fact is allowed whatever it does to those. Anything else may not take their room.
    """
    facility = entry.facility
    inputs = inputs_of(facility, entry)
    with blaming_others(facility, [entry]):
        _check(inputs, entry.on, today, None if entry.is_fact else partial(inputs_of, facility))
    return inputs


def check_just_booked(facility: Facility, entries: Collection[FacilityEvent], today: date) -> None:
    """As `check_allowed`, for entries that a file has booked. Arrears do not stop those."""
    events = [entry.event for entry in entries]
    if any(event.goes_to_another_facility for event in events):
        raise ValidationError(_("A transfer is entered on its own, and needs approval."))
    if not any(event.has_conditions for event in events):
        return
    inputs, ids = inputs_of(facility), {event.id for event in events}
    old = [event for event in inputs.events if event.id not in ids]
    allowed: dict[str, Any] = {"arrears_allowed": True}
    new = [replace(one, **allowed) if hasattr(one, "arrears_allowed") else one for one in events]
    standing = partial(replace, inputs, events=old + [one for one in new if one.is_fact])
    _check(replace(inputs, events=old + new), date.min, today, standing)
