"""What credit limits and overdrafts share (3.2, 3.4, 3.5, 4.11, 4.12, 6.4.2, 6.5, 7.5)."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from core.calendars import LITHUANIA
from core.dates import DAY
from core.money import ZERO
from lending.rules import accruals, allocation, cover, credit, fees, payouts
from lending.rules.events import Closure, EarlyExit, Refusal, Refused, Repayment
from lending.rules.grid import month_end
from lending.rules.prepayment import require_notice
from lending.rules.results import Flow, Kind
from lending.rules.run import Run, Steps
from lending.rules.terms import DatedAmount

_MONTHLY = {
    Kind.INTEREST: "4.11",
    Kind.ADDITIONAL_INTEREST: "4.12",
    Kind.DEFAULT_INTEREST: "6.17",
    Kind.RESERVATION_FEE: "6.4.2",
}
_FOR_DELAY = (Kind.ADDITIONAL_INTEREST, Kind.DEFAULT_INTEREST)


def repay_principal(run: Run, amount: Decimal, source: str) -> Decimal:
    """Overdue principal first. Returns what is left of the money."""
    state = run.state
    overdue = [due for due in state.unpaid if due.kind is Kind.PRINCIPAL]
    amount = allocation.pay(run, overdue, amount, source)
    part = min(amount, state.principal)
    state.principal -= part
    steps = run.step("repaid", "3.4", amount=part, balance=state.principal)
    run.move(Flow.REPAYMENT, part, source, steps=steps)
    cover.meet_by_repayment(run, part, source)
    return amount - part


def repay(run: Run, event: Repayment) -> None:
    run.move(Flow.RECEIPT, event.amount, event.id)
    run.state.last_payment_id = event.id
    run.surplus += repay_principal(run, event.amount, event.id)


def return_surplus(run: Run) -> None:
    """An overpaid limit covers the customer's other debts, and the rest is owed back (7.5)."""
    source = run.state.last_payment_id
    debts = (due for due in run.state.unpaid if due.currency == run.terms.currency)
    left = allocation.pay(run, allocation.in_order(run, debts), run.surplus, source)
    if left:
        allocation.hold(run, left, returnable=True)
        run.remarks += run.step("overpaid", "7.5", amount=left, on=run.day)
    run.surplus = ZERO


def interest_falls_due(run: Run, clause: str, source: str = "", *readings: str) -> None:
    for kind in (Kind.INTEREST, Kind.ADDITIONAL_INTEREST, Kind.DEFAULT_INTEREST):
        accruals.fall_due(run, kind, clause, source, *readings)


def principal_falls_due(run: Run) -> None:
    """At maturity, and on the last day before the limit drops (3.1, 3.2)."""
    terms, state, tomorrow = run.terms, run.state, run.day + DAY
    if run.day >= terms.maturity_on:
        steps = run.step("principal.maturity", "3.1", amount=state.principal)
        run.principal_falls_due(state.principal, steps)
        if run.day == terms.maturity_on:
            interest_falls_due(run, "3.1")
        return
    limit = credit.limit_on(terms, tomorrow)
    if limit < credit.limit_on(terms, run.day):
        staying = (credit.taken_by(one) for one in state.obligations if one.ends_on > run.day)
        excess = min(state.principal + sum(staying) - limit, state.principal)
        if excess > 0:
            steps = run.step("principal.reduction", "3.2", limit=limit, on=tomorrow, amount=excess)
            run.principal_falls_due(excess, steps, accruals.REDUCTION)


def bill_month(run: Run) -> list[accruals.Running]:
    """Make the month's interest and fee due, today's included. Returns how today was counted.

    What maturity day adds in additional and default interest waits for month end (4.12, 6.17).
    """
    counted = accruals.running(run, run.day)
    accruals.count_up_to(run, run.day + DAY)
    for kind, clause in _MONTHLY.items():
        if kind in run.state.sums and (kind not in _FOR_DELAY or run.day == month_end(run.day)):
            accruals.fall_due(run, kind, clause)
    return counted


def recount_today(run: Run, counted: list[accruals.Running]) -> None:
    """Paying or missing the month's bill changes today's close; the next bill takes that up."""
    before = {line.kind: line for line in counted}
    after = {line.kind: line for line in accruals.running(run, run.day)}
    for kind, line in (before | after).items():
        change = after[kind].base if kind in after else ZERO
        change -= before[kind].base if kind in before else ZERO
        if change:
            accruals.add(run, line._replace(base=change), run.day, run.day + DAY)


def _require_leave(run: Run, event: EarlyExit) -> Steps:
    steps = require_notice(run, event, "3.5.1")
    allocation.require_no_arrears(run, event, "3.5.3")
    payouts.require_granting(run, event)
    return steps


def _reserved_on(run: Run, day: date) -> Decimal:
    return sum((credit.taken_by(one) for one in run.state.obligations if one.ends_on >= day), ZERO)


def _give_up(run: Run, event: EarlyExit, amount: Decimal, steps: Steps) -> None:
    """The refused part comes off the top of the limit, so a scheduled drop takes it up (6.5).

    Where none is kept, what a guarantee takes bears the fee from the day that it is freed.
    """
    terms, state = run.terms, run.state
    kept = credit.limit_on(terms, run.day) - amount
    steps += run.step("limit_refused", "3.5, 6.5", ("refusal",), amount=amount, limit=kept)
    run.note(Kind.RESERVATION_FEE, steps)

    days = {change.on for change in terms.limit_schedule if change.on > run.day}
    days |= set() if kept else {one.ends_on + DAY for one in state.obligations}
    starts, granting_end = [run.day, *sorted(days)], terms.last_granting_on + DAY
    schedule = []
    for start, end in zip(starts, [*starts[1:], granting_end], strict=True):
        limit = credit.limit_on(terms, start)
        part = min(max(limit - kept, ZERO), amount) if kept else limit
        schedule.append(DatedAmount(start, limit - part))
        base = part if kept else part - _reserved_on(run, start)
        if base > 0 and terms.reservation_fee_percent and start < granting_end:
            line = accruals.Running(Kind.RESERVATION_FEE, base, terms.reservation_fee_percent)
            accruals.add(run, line, start, min(end, granting_end))
    run.amend(replace(terms, limit_schedule=tuple(schedule)))
    if (excess := min(state.principal + credit.reserved(run) - kept, state.principal)) > 0:
        steps = run.step("principal.reduction", "3.5.3", limit=kept, on=run.day, amount=excess)
        run.principal_falls_due(excess, steps, accruals.REDUCTION)
    accruals.fall_due(run, Kind.RESERVATION_FEE, "3.5.2, 6.5", event.id)
    interest_falls_due(run, "3.5.3", event.id, "accrued_interest")


def refuse(run: Run, event: Refusal) -> None:
    steps = _require_leave(run, event)
    limit = credit.limit_on(run.terms, run.day)
    free = max(limit - credit.reserved(run), ZERO)
    if event.amount > free and not event.with_the_rest:
        raise Refused(event, "amount", "over_limit", "3.5", free=free)
    _give_up(run, event, limit if event.with_the_rest else event.amount, steps)


def close_account(run: Run, event: Closure) -> None:
    state, in_use = run.state, Refused(event, "on", "closure_in_use", "6.4.2")
    if state.obligations:
        raise in_use
    if state.outstanding:
        run.tolerate(in_use, state.outstanding)
        payouts.overrun(run, state.principal)
    if credit.may_lend_later(run):
        steps = run.step("closed_early", "3.5, 6.5", last_on=run.terms.last_granting_on)
        limit = credit.limit_on(run.terms, run.day)
        _give_up(run, event, limit, steps + _require_leave(run, event))
    else:
        interest_falls_due(run, "4.11", event.id)
        for line in accruals.running(run, run.day):
            if line.kind is Kind.RESERVATION_FEE:  # the last granting day itself bears it (6.3)
                accruals.add(run, line, run.day, run.day + DAY)
        fees.put_off(run, Kind.RESERVATION_FEE, LITHUANIA.add_working_days(run.day, 1))
    state.granting_ended = True
