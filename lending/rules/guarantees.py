"""Guarantees and letters of credit in force: their reserve and expiry (1.17, 2.7.1)."""

from decimal import Decimal

from core.money import ZERO
from lending.rules import allocation
from lending.rules.base_event import Event, EventForbidden
from lending.rules.results import Flow, Kind, Obligation
from lending.rules.run import CENT, Run

RESERVE_FACTOR = Decimal("1.10")  # 2.7.1


def reserve_for(amount: Decimal, rate: Decimal | None) -> Decimal:
    return (amount if rate is None else amount * rate * RESERVE_FACTOR).quantize(CENT)


def named(run: Run, event: Event, reference: str) -> Obligation:
    for obligation in run.state.obligations:
        if obligation.reference == reference:
            return obligation
    raise EventForbidden(
        event, "reference", "no_such_guarantee", "1.22", reference=reference, on=run.day
    )


def explain_reserve(run: Run, obligation: Obligation, clause: str = "2.7.1") -> None:
    rate = obligation.reserve_rate
    steps = run.step(
        "reserved" if rate is None else "reserved_foreign",
        "1.17" if rate is None else clause,
        () if run.terms.revolves else ("expiry_frees",),
        reference=obligation.reference,
        foreign=obligation.amount,
        currency=obligation.currency,
        rate=rate,
        amount=obligation.reserved,
        first_on=run.day,
        last_on=obligation.ends_on,
    )
    run.remarks += steps


def expire(run: Run) -> None:
    """From the day after its last day the credit is free, and its cover is owed back (1.8)."""
    state = run.state
    for obligation in [one for one in state.obligations if one.ends_on < run.day]:
        state.obligations.remove(obligation)
        reference = obligation.reference
        steps = run.step("expired", "1.8, 1.22", reference=reference, last_on=obligation.ends_on)
        run.remarks += steps
        run.move(Flow.COVER_FREED, obligation.cover, reference, steps=steps)
        allocation.hold(run, obligation.cover, returnable=True)
        if obligation.amount:
            obligation.cover = ZERO
            state.ended.append(obligation)
        calls = [due for due in state.unpaid if due.kind is Kind.COVER and due.source == reference]
        called = allocation.total(calls)
        shares = allocation.take_off(run, calls, called)
        run.move(Flow.WAIVER, called, reference, shares=shares, steps=steps)
