"""One day of a facility: what falls due in the morning, the day's events, and the close."""

from collections.abc import Callable, Sequence
from typing import Any

from core.money import ZERO
from lending.rules import (
    accruals,
    allocation,
    amendments,
    cover,
    credit,
    events,
    extension,
    fees,
    fixing,
    guarantee_fees,
    guarantees,
    instalments,
    limits,
    overdraft,
    payouts,
    prepayment,
    refunds,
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
    events.Refund: refunds.refund,
    events.Transfer: refunds.refund,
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


def _pay_at_close(run: Run, from_overdraft: Sequence[Payment]) -> None:
    for payment in from_overdraft:
        overdraft.pay_dues(run, payment)
    run.awaited.clear()
    allocation.settle(run)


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
    _pay_at_close(run, from_overdraft)
    if state.extended:
        extension.repay_extended(run)
    if terms.product is Product.OVERDRAFT:
        overdraft.track_period(run)
    if state.outstanding:
        fixing.refresh(run)
    if is_billed:
        limits.recount_today(run, counted)


def _work(run: Run, today: Sequence[Event]) -> None:
    state = run.state
    _begin(run)
    from_overdraft = _apply(run, today) if today else []
    if state.obligations:
        cover.watch(run)
        guarantee_fees.bill_monthly(run)
    if run.terms.revolves:
        _close_revolving(run, from_overdraft)
    else:
        _pay_at_close(run, from_overdraft)
        if state.outstanding:
            instalments.refresh_rate(run)
    if state.returnable:
        state.returnable = min(state.returnable, state.advance.get(run.terms.currency, ZERO))
    if today and state.unpaid:
        extension.warn_of_arrears(run, today)
    run.end_day()


def _may_pay_out_of_order(run: Run, today: Sequence[Event]) -> bool:
    """Whether there is money today, and something can fall due after it has been spent."""
    state = run.state
    if run.day >= run.assume_paid_from:
        return False
    payments = sum(isinstance(event, Payment) for event in today)
    if not (payments or state.advance or state.deferred):
        return False
    return run.terms.revolves or bool(state.obligations) or len(today) > payments


def work(run: Run, today: Sequence[Event]) -> None:
    """A day on which nothing happens may be worked or skipped, to the same effect.

    Money covers all of its day's dues in the agreed order, those of the close too. They depend on
    the closing balance, and that on what the money leaves for principal, so the day is tried until
    enough is kept back for them. Each try adds only a day's interest on the last one's addition.
    """
    while _may_pay_out_of_order(run, today):
        trial = run.trial()
        _work(trial, today)
        fallen = allocation.by_place(trial, trial.dues)
        more = {key: total for key, total in fallen.items() if total > run.awaited.get(key, ZERO)}
        if not (more and allocation.was_out_of_order(trial)):
            break
        run.awaited |= more
        today = [event.as_booked() for event in today]  # the first try has allowed them
    _work(run, today)
