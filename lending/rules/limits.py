"""What credit limits and overdrafts share (3.2, 3.4, 3.5, 4.11, 4.12, 6.4.2, 6.5, 7.5)."""

from decimal import Decimal

from core.dates import DAY
from core.money import ZERO
from lending.rules import accruals, allocation, cover, credit
from lending.rules.grid import month_end
from lending.rules.results import Flow, Kind
from lending.rules.run import Run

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
