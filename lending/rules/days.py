"""One day of a facility: what falls due in the morning, the day's events, and the close."""

from collections.abc import Sequence

from core.money import ZERO
from lending.rules import (
    accruals,
    allocation,
    cover,
    credit,
    extension,
    fees,
    fixing,
    guarantee_fees,
    guarantees,
    instalments,
    limits,
    overdraft,
)
from lending.rules.base_event import Event, EventForbidden, by_type
from lending.rules.grid import month_end
from lending.rules.run import Run
from lending.rules.terms import Product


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


def _apply(run: Run, today: Sequence[Event]) -> list[Event]:
    """Returns the events that wait for the dues of the day's close."""
    run.today, waiting = by_type(today), []
    for event in today:
        terms = run.terms
        if run.day < terms.in_force_on and not event.may_precede_the_facility:
            raise EventForbidden(event, "on", "not_in_force", in_force_on=terms.in_force_on)
        if event.settles_first:
            allocation.settle(run)
        if terms.product not in event.products:
            raise EventForbidden(event, "type", f"not_for.{terms.product}", event.products_clause)
        if event.waits_for_the_close:
            waiting.append(event)
        else:
            event.apply(run)
    return waiting


def _pay_at_close(run: Run, waiting: Sequence[Event]) -> None:
    for event in waiting:
        event.apply(run)
    run.awaited.clear()
    allocation.settle(run)


def _close_revolving(run: Run, waiting: Sequence[Event]) -> None:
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
    _pay_at_close(run, waiting)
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
    waiting = _apply(run, today) if today else []
    if state.obligations:
        cover.watch(run)
        guarantee_fees.bill_monthly(run)
    if run.terms.revolves:
        _close_revolving(run, waiting)
    else:
        _pay_at_close(run, waiting)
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
    payments = sum(event.pays_dues for event in today)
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
