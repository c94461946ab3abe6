"""Lending principal, within the granting period and the unused credit (2.1-2.3)."""

from decimal import Decimal

from core.money import ZERO
from lending.rules import credit, fees, fixing, instalments
from lending.rules.base_event import Event, EventForbidden
from lending.rules.results import OVERRUN, Flow
from lending.rules.run import Run, Steps

REFINANCING_DAYS = 365  # 2.3.2


def require_granting(run: Run, event: Event) -> None:
    if run.day > run.terms.last_granting_on:
        raise EventForbidden(
            event, "on", "granting_over", "1.21", last_on=run.terms.last_granting_on
        )
    if run.state.granting_ended:
        raise EventForbidden(event, "on", "granting_ended", "1.21")


def require_room(run: Run, event: Event, amount: Decimal, clause: str = "2.2") -> Decimal:
    """Returns what a booked event is short of, for `call_excess` once it has been granted."""
    unused = credit.unused(run, run.day)
    if amount <= unused:
        return ZERO
    refusal = EventForbidden(event, "amount", "over_unused", clause, needed=amount, unused=unused)
    run.tolerate(refusal, amount - unused)
    return amount - unused


def overrun(run: Run, amount: Decimal) -> None:
    """Principal that the facility never allowed is due at once."""
    if amount > 0:
        steps = run.step("principal.overrun", "1.26, 2.2", ("overrun",), amount=amount)
        run.principal_falls_due(amount, steps, OVERRUN)
        run.notify("overrun", "1.26, 2.2", "", amount=amount, on=run.day)
        if not run.terms.revolves:
            instalments.solve(run)


def call_excess(run: Run, short: Decimal) -> None:
    """Up to `short` is beyond the limit. What is overdue on a limit already counts towards that."""
    if short > 0:
        state = run.state
        called = state.overdue_principal if run.terms.revolves else ZERO
        overrun(run, min(short, -credit.headroom(run, run.day) - called, state.principal))


def lend(run: Run, amount: Decimal, source: str, steps: Steps, *, scheduled: bool = True) -> None:
    """Add to the principal. Unless it is `scheduled`, the caller makes it due at once."""
    state = run.state
    is_first = not state.paid_out
    state.principal += amount
    state.paid_out += amount
    run.move(Flow.PAYOUT, amount, source, steps=steps)
    if run.terms.revolves:
        return
    if state.shortened_to_on and state.principal == amount and scheduled:
        state.shortened_to_on = None
        instalments.start_period(run)
    if state.period_start_on is None:
        instalments.start_period(run)
    if is_first:
        state.rate_anchor_on = run.day
        fees.monthly_reservation_fee(run)
    fixing.refresh(run)
    if scheduled:
        instalments.solve(run)
