"""One day of a facility: what falls due in the morning, the day's events, and the close."""

from collections.abc import Callable, Sequence
from typing import Any

from lending.rules import (
    accruals,
    allocation,
    amendments,
    cover,
    credit,
    events,
    fees,
    fixing,
    guarantee_fees,
    guarantees,
    instalments,
    limits,
    overdraft,
    payouts,
    prepayment,
)
from lending.rules.events import AccountMovement, Channel, Event, Payment, Refused
from lending.rules.grid import month_end
from lending.rules.run import Run
from lending.rules.terms import Product

Handlers = dict[type[Event], Callable[[Run, Any], None]]

_ALL: Handlers = {
    events.Amendment: amendments.amend,
    events.Charge: fees.charge,
    events.Waiver: allocation.waive,
    events.Payment: allocation.receive,
    events.LatePayout: fees.late_payout,
    events.Termination: amendments.terminate,
}
_GRANTS: Handlers = {
    events.Drawdown: payouts.draw,
    events.Guarantee: guarantees.issue,
    events.GuaranteeAmendment: guarantees.amend,
    events.ExtraReserve: cover.reserve_more,
    events.CoverDeposit: cover.deposit,
    events.Claim: guarantees.claim,
}
_REVOLVING: Handlers = {events.Refusal: limits.refuse, events.Closure: limits.close_account}
_ACCOUNT: Handlers = {events.Drawdown: overdraft.draw, events.Repayment: overdraft.repay}

HANDLERS: dict[Product, Handlers] = {
    Product.BUSINESS_CREDIT: {**_ALL, **_GRANTS, events.Prepayment: prepayment.prepay},
    Product.CREDIT_LIMIT: {**_ALL, **_GRANTS, **_REVOLVING, events.Repayment: limits.repay},
    Product.OVERDRAFT: {**_ALL, **_REVOLVING, **_ACCOUNT},
}

_CLAUSES: dict[type[Event], str] = {
    events.Prepayment: "3.4",
    events.Repayment: "3.6",
    events.Refusal: "3.5",
    events.Closure: "6.4.2",
    events.AccountMovement: "1.25",
}


def _begin(run: Run) -> None:
    state = run.state
    accruals.count_up_to(run, run.day)
    if state.obligations:
        guarantees.expire(run)
    if run.day == run.terms.in_force_on:
        fees.administration_fee(run)
    if state.upcoming:
        fees.announce_upcoming(run, run.day)
    if not run.terms.revolves:
        instalments.begin_day(run)
    if state.deferred:
        allocation.receive_deferred(run)


def _apply(run: Run, today: Sequence[Event]) -> list[Payment]:
    """Returns the payments from the overdraft, which wait for the dues of the day's close."""
    product = run.terms.product
    handlers, waiting = HANDLERS[product], []
    movements = [event for event in today if isinstance(event, AccountMovement)]
    for event in today:
        if run.day < run.terms.in_force_on and not isinstance(event, Payment):
            raise Refused(event, "on", "not_in_force", in_force_on=run.terms.in_force_on)
        if not isinstance(event, events.Charge | events.Waiver | Payment | events.Amendment):
            allocation.settle(run)
        if isinstance(event, Payment) and event.channel is Channel.OVERDRAFT:
            waiting.append(event)
        elif isinstance(event, AccountMovement) and product is Product.OVERDRAFT:
            if event is movements[0]:
                overdraft.move(run, movements)
        elif handler := handlers.get(type(event)):
            handler(run, event)
        else:
            raise Refused(event, "type", f"not_for.{product}", _CLAUSES.get(type(event), "1.26"))
    return waiting


def _close_revolving(run: Run, from_overdraft: Sequence[Payment]) -> None:
    terms, state = run.terms, run.state
    if run.surplus:
        run.surplus = limits.repay_principal(run, run.surplus, state.last_payment_id)
    limits.principal_falls_due(run)
    overdraft.end_period(run)
    allocation.settle(run)
    if state.outstanding or (run.day >= terms.in_force_on and credit.may_lend_later(run)):
        fixing.refresh(run)
    is_billed = run.day in (month_end(run.day), terms.maturity_on)
    counted = limits.bill_month(run) if is_billed else []
    if run.surplus:
        limits.return_surplus(run)
    for payment in from_overdraft:
        overdraft.pay_dues(run, payment)
    allocation.settle(run)
    if terms.product is Product.OVERDRAFT:
        overdraft.track_period(run)
    if state.outstanding:
        fixing.refresh(run)
    if is_billed:
        limits.recount_today(run, counted)


def work(run: Run, today: Sequence[Event]) -> None:
    """A day on which nothing happens may be worked or skipped, to the same effect."""
    state = run.state
    _begin(run)
    from_overdraft = _apply(run, today) if today else []
    if state.obligations:
        cover.watch(run)
        guarantee_fees.bill_monthly(run)
    if run.terms.revolves:
        _close_revolving(run, from_overdraft)
    else:
        for payment in from_overdraft:
            overdraft.pay_dues(run, payment)
        allocation.settle(run)
        if state.outstanding:
            instalments.refresh_rate(run)
    run.end_day()
