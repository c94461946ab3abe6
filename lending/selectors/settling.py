"""The money that goes with a prepayment, a refusal, a closure or a payoff."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from core.money import ZERO
from lending.models import Facility
from lending.rules.events import EarlyExit, Event, Payment
from lending.rules.payoff import Quote
from lending.rules.replay import replay
from lending.rules.results import OVERRUN, Position
from lending.selectors.replays import blaming_others, inputs_of


def owed(position: Position, currency: str, *, before: date = date.max) -> dict[str, Decimal]:
    """What fell due before that day and is unpaid, with its default interest, by currency.

    An overrun is overdue from its first day.
    """
    totals = {currency: position.default_interest}
    for due in position.unpaid:
        if due.on < before or due.source == OVERRUN:
            totals[due.currency] = totals.get(due.currency, ZERO) + due.amount
    return {code: total for code, total in totals.items() if total}


def _payments(facility: Facility, on: date, totals: dict[str, Decimal]) -> list[Event]:
    return [
        Payment(on=on, amount=total, currency=None if code == facility.currency else code)
        for code, total in totals.items()
    ]


def settling_payments(facility: Facility, event: EarlyExit) -> list[Event]:
    """For `together`: all that is owed on the event's day once it is booked (3.5.3, 3.6.3)."""
    inputs = inputs_of(facility)
    events = [*inputs.events, replace(event, id="new".ljust(64, "-"), arrears_allowed=True)]
    with blaming_others(facility, ()):
        position = replay(inputs.terms, events, inputs.market, until=event.on).position
    return _payments(facility, event.on, owed(position, facility.currency))


def payoff_events(
    facility: Facility, quote: Quote, *, notified_on: date | None, notice_waived: bool
) -> list[Event]:
    """What records a payoff: enter the first, with the others `together`. Empty if it has ended."""
    ending = [
        replace(event, notified_on=notified_on, notice_waived=notice_waived)
        if isinstance(event, EarlyExit)
        else event
        for event in quote.events
    ]
    return [*ending, *_payments(facility, quote.on, quote.totals)]
