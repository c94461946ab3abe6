"""The bank's own exchange rates (2.7, 2.8, 6.8)."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from core.calendars import LITHUANIA
from lending.rules.base_event import Event, EventForbidden
from lending.rules.results import Doubt, Standing
from lending.rules.run import Run
from lending.rules.terms import EURO

_CROSS_PLACES = Decimal("1e-8")


class Quoted(NamedTuple):
    """The latest rate stored by a day, if any, and why it may not be that day's."""

    rate: Decimal | None
    doubts: tuple[Doubt, ...] = ()


def in_euros(run: Run, currency: str, day: date) -> Quoted:
    """A working day's rate holds over the days off that follow it."""
    if currency == EURO:
        return Quoted(Decimal(1))
    history = run.market.currency(currency)
    stored_on, wanted_on = history.latest(day), LITHUANIA.on_or_before(day)
    if stored_on and stored_on >= wanted_on:
        return Quoted(history.values[stored_on])
    standing = Standing.MISSING if history.next_after(day) else Standing.PROJECTED
    rate = history.values[stored_on] if stored_on else None
    return Quoted(rate, (Doubt(run.day, standing, currency, wanted_on),))


def in_credit_currency(run: Run, currency: str, day: date) -> Quoted:
    foreign = in_euros(run, currency, day)
    if run.terms.currency == EURO:
        return foreign
    own = in_euros(run, run.terms.currency, day)
    rate = (foreign.rate / own.rate).quantize(_CROSS_PLACES) if foreign.rate and own.rate else None
    return Quoted(rate, foreign.doubts + own.doubts)


def rate_for(
    run: Run, event: Event, currency: str | None, given: Decimal | None, clause: str
) -> Decimal | None:
    """The rate that an event names, or else the bank's for today. None if none is needed."""
    if currency in (None, run.terms.currency):
        if given not in (None, 1):
            raise EventForbidden(event, "exchange_rate", "needless_exchange_rate", clause)
        return None
    if given:
        return given
    assert currency is not None
    rate, doubts = in_credit_currency(run, currency, run.day)
    if doubts or not rate:
        raise EventForbidden(
            event, "exchange_rate", "no_exchange_rate", clause, currency=currency, on=run.day
        )
    return rate
