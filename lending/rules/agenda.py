"""The next day on which anything happens to a facility without a new event."""

from collections.abc import Iterator
from datetime import date

from core.dates import DAY
from lending.rules import accruals, credit, fixing, guarantee_fees
from lending.rules.grid import monthly_after
from lending.rules.run import Run


def _is_running(run: Run) -> bool:
    """Whether anything can still accrue or fall due."""
    state = run.state
    if state.principal or state.unpaid or state.upcoming or state.obligations:
        return True
    if any(state.sums.values()):
        return True
    return credit.may_lend_later(run) or credit.unused(run, run.day) > 0


def _obligation_days(run: Run, watch_daily: bool) -> Iterator[date | None]:
    for obligation in run.state.obligations:
        yield obligation.ends_on + DAY
        if obligation.fee_percent or obligation.fee_sum:
            yield guarantee_fees.next_fee_on(obligation, run.day)
        if obligation.issue_rate is not None:
            yield run.day + DAY if watch_daily else None
            yield run.market.currency(obligation.currency).next_after(run.day)
            yield run.market.currency(run.terms.currency).next_after(run.day)


def _days(run: Run, month_ends: bool, watch_daily: bool) -> Iterator[date | None]:
    terms, state = run.terms, run.state
    yield terms.in_force_on
    yield from (due.on for due in state.upcoming)
    yield from (payment.on for payment in state.deferred)
    if not _is_running(run):
        return
    yield terms.last_granting_on + DAY if terms.reservation_fee_percent or month_ends else None
    yield credit.agreed_end(terms)
    yield state.next_payment_on
    if state.outstanding or (terms.revolves and credit.may_lend_later(run)):
        yield fixing.next_change_on(run)
    if state.unpaid:
        yield run.assume_paid_from
    if month_ends or terms.revolves or terms.reservation_fee_percent or state.sums:
        yield monthly_after(run.day, 31)
        if not terms.revolves and not state.paid_out:
            yield monthly_after(run.day, 1)
    for change in terms.limit_schedule:
        yield change.on - DAY
        yield change.on
    yield accruals.overdraft_due_on(run)
    yield from _obligation_days(run, watch_daily)


def next_day(run: Run, *, month_ends: bool = True, watch_daily: bool = False) -> date:
    """`date.max` if nothing more will happen.

    `month_ends` stops at each for the accruals. `watch_daily` allows for exchange rates that are
    not stored yet.
    """
    today, found = run.day, date.max
    for day in _days(run, month_ends, watch_daily):
        if day and today < day < found:
            found = day
    return found
