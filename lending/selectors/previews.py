"""What new terms, an entry or a day come to. Nothing is saved."""

from dataclasses import dataclass, field
from datetime import date

from core.steps import Step
from lending.ledger.changes import due_changes
from lending.ledger.expected import Books, DueLine
from lending.ledger.market import market_for
from lending.models import Facility, FacilityEvent
from lending.rules.credit import agreed_end
from lending.rules.events import Drawdown, Event
from lending.rules.replay import Outcome, replay
from lending.rules.results import OVERRUN, Doubt, Due, Fixing, Flow, Kind, Movement, Position, Row
from lending.rules.terms import Terms
from lending.selectors.replays import Inputs, check_allowed, inputs_of, leaving_out_refused


def preview_terms(organisation_id: int, terms: Terms) -> Outcome:
    """Checked terms, with a business credit paid out whole on its first day and a limit unused."""
    payout = Drawdown(on=terms.in_force_on, amount=terms.amount)
    events: list[Event] = [] if terms.revolves else [payout]
    return replay(terms, events, market_for(organisation_id, terms), assume_paid_from=date.min)


@dataclass(frozen=True)
class Side:
    """A facility without an entry, or with it."""

    position: Position
    rows: list[Row]  # after the position's day
    dues: list[Due]
    doubts: list[Doubt]


@dataclass(frozen=True)
class Effect:
    before: Side
    after: Side
    dues: list[Due]  # that the entry itself makes due
    steps: list[Step]
    corrections: list[Due]  # the changes to dues that are posted already
    moved: list[Due] = field(default_factory=list)  # principal that an amendment makes not due
    # The facility at the close of the entry's own day, without it and with it.
    that_day: tuple[Outcome, Outcome] | None = None


def _side(inputs: Inputs, on: date, today: date) -> Side:
    def work(known: Inputs) -> Side:
        whole = known.replay(None, today=today)
        position = known.replay(on, today=today).position
        rows = [row for row in whole.rows if row.on > on]
        return Side(position, rows, whole.dues, whole.doubts)

    return leaving_out_refused(inputs, work)[0]


def _posted(dues: list[Due], through: date | None, but: str) -> Books:
    return Books(
        {
            DueLine(due.on, due.key, due.kind, due.currency): due.amount
            for due in dues
            if through and due.on <= through and not due.source.startswith(but)
        }
    )


def _explained(inputs: Inputs, on: date, today: date) -> Outcome:
    return leaving_out_refused(inputs, lambda known: known.replay(on, today=today, explain=True))[0]


def _moved(entry: FacilityEvent, was: Outcome, now: Outcome) -> list[Due]:
    """Of the principal that was unpaid at the close of an amendment's day."""
    if not entry.traits.is_amendment:
        return []
    is_longer = agreed_end(now.terms) > agreed_end(was.terms)
    left = {due.key: due.amount for due in now.position.unpaid}
    return [
        Due(due.key, due.on, due.kind, amount, due.currency)
        for due in was.position.unpaid
        if due.kind is Kind.PRINCIPAL
        and (is_longer or due.source == OVERRUN)
        and (amount := due.amount - left.get(due.key, 0)) > 0
    ]


def effect_of(entry: FacilityEvent, today: date) -> Effect:
    """Of a draft or a pending entry, at today's close or on its own later day.

    Raises if the rules forbid it.
    """
    changed = check_allowed(entry, today)
    standing = inputs_of(entry.facility)
    on, posted_on = max(entry.on, today), entry.facility.posted_on
    before, after = _side(standing, on, today), _side(changed, on, today)
    was, now = (_explained(inputs, entry.on, today) for inputs in (standing, changed))
    old = {(due.key, due.amount) for due in was.dues}
    dues = [due for due in now.dues if due.on == entry.on and (due.key, due.amount) not in old]
    moves = [move for move in now.movements if move.source.startswith(entry.rule_id)]
    parts: list[Due | Movement] = [*dues, *moves]
    steps = [step for part in parts for step in part.steps]
    steps += [step for step in now.remarks if step not in was.remarks]
    posted, expected = (_posted(side.dues, posted_on, entry.rule_id) for side in (before, after))
    corrections = [
        Due(due.key, due.on, Kind(due.kind), change, due.currency)
        for due, change in due_changes(posted, expected)
        if due in posted.dues or due.on != entry.on or entry.reverses_id
    ]
    steps = [] if entry.reverses_id else steps
    return Effect(before, after, dues, steps, corrections, _moved(entry, was, now), (was, now))


@dataclass(frozen=True)
class Working:
    """All that happened on a day, each with its steps."""

    on: date
    fixing: Fixing | None  # the rate in force
    dues: list[Due]
    movements: list[Movement]
    remarks: list[Step]  # of the whole life so far: the working that belongs to no one amount


def working_on(facility: Facility, on: date, *, today: date) -> Working:
    outcome = _explained(inputs_of(facility), on, today)
    return Working(
        on=on,
        fixing=outcome.fixings[-1] if outcome.fixings else None,
        dues=[due for due in outcome.dues if due.on == on],
        movements=[
            move
            for move in outcome.movements
            if move.on == on and (move.steps or move.flow is Flow.RECEIPT)
        ],
        remarks=outcome.remarks,
    )
