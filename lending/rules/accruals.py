"""Interest and fees that run by the day on closing balances (4.1, 4.13-4.15, 6.3, 6.15).

Nothing changes between two days on which something happens, so such a stretch is counted at once.
"""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from core.dates import DAY
from core.money import ZERO
from lending.rules import credit, exchange
from lending.rules.results import OVERRUN, Kind, Unpaid
from lending.rules.run import CENT, Run, in_cents
from lending.rules.terms import Method, Product

REDUCTION = "reduction"  # the source of principal that a limit schedule made due

_OTHER_FEES = {Kind.AMENDMENT_FEE, Kind.PREPAYMENT_FEE, Kind.GUARANTEE_FEE, Kind.SERVICE_FEE}
_BEAR_DEFAULT_INTEREST = {Kind.PRINCIPAL, Kind.INTEREST, *_OTHER_FEES}  # 6.15.1
_RAISE_THE_RATE = {Kind.INTEREST, Kind.ADDITIONAL_INTEREST, Kind.RESERVATION_FEE, *_OTHER_FEES}

_CLAUSES = {
    Kind.INTEREST: "4.1, 4.7",
    Kind.ADDITIONAL_INTEREST: "4.13–4.15",
    Kind.RESERVATION_FEE: "6.3, 6.21",
    Kind.DEFAULT_INTEREST: "6.15, 6.17",
}
_READINGS = {
    Kind.INTEREST: ("repayment_day",),
    Kind.ADDITIONAL_INTEREST: ("additional_interest",),
    Kind.RESERVATION_FEE: (),
    Kind.DEFAULT_INTEREST: ("repayment_day",),
}


class Running(NamedTuple):
    kind: Kind
    base: Decimal
    percent: Decimal  # default interest's is daily, the others' yearly

    def over(self, days: int) -> Decimal:
        return (
            self.base * self.percent * (days * 360 if self.kind is Kind.DEFAULT_INTEREST else days)
        )


def overdraft_due_on(run: Run) -> date | None:
    """The day after the running overdraft period (1.24)."""
    start, days = run.state.overdrawn_on, run.terms.overdraft_period_days
    return start + days * DAY if start and days else None


def overdraft_has_expired(run: Run, day: date) -> bool:
    return day >= min(overdraft_due_on(run) or date.max, run.terms.maturity_on)


def _in_credit_currency(run: Run, due: Unpaid) -> Decimal:
    if due.currency == run.terms.currency:
        return due.amount
    rate, doubts = exchange.in_credit_currency(run, due.currency, due.on)
    for doubt in doubts:
        run.doubt(doubt)
    return (due.amount * (rate or 0)).quantize(CENT)


def _default_base(run: Run, day: date) -> Decimal:
    if run.terms.product is Product.BUSINESS_CREDIT:
        late = (due for due in run.state.unpaid if due.kind in _BEAR_DEFAULT_INTEREST)
        return sum((_in_credit_currency(run, due) for due in late), ZERO)
    if run.terms.product is Product.OVERDRAFT and overdraft_has_expired(run, day):
        return run.state.overdue_principal
    return ZERO


def _additional_base(run: Run, day: date) -> Decimal:
    state = run.state
    if any(due.kind in _RAISE_THE_RATE for due in state.unpaid):
        return state.outstanding
    if run.terms.product is Product.CREDIT_LIMIT:
        return state.overdue_principal
    sources = (REDUCTION,) if overdraft_has_expired(run, day) else (REDUCTION, OVERRUN)
    late = (due for due in state.unpaid if due.kind is Kind.PRINCIPAL and due.source in sources)
    return sum((due.amount for due in late), ZERO)


def running(run: Run, day: date) -> list[Running]:
    """What runs on `day`, if it closes as the facility stands now."""
    terms, state = run.terms, run.state
    lines = [Running(Kind.INTEREST, state.outstanding, state.rate or ZERO)]
    if percent := terms.reservation_fee_percent:
        lines.append(Running(Kind.RESERVATION_FEE, credit.unused(run, day), percent))
    if state.unpaid:
        if percent := terms.default_interest_daily_percent:
            lines.append(Running(Kind.DEFAULT_INTEREST, _default_base(run, day), percent))
        if terms.revolves and (percent := terms.additional_interest_percent):
            lines.append(Running(Kind.ADDITIONAL_INTEREST, _additional_base(run, day), percent))
    return [line for line in lines if line.base and line.percent]


def interest_days(run: Run, start: date, end: date) -> int:
    """The days from `start` up to `end`, both in the running period, as interest counts them."""
    period_start, period_end = run.state.period_start_on, run.state.next_payment_on
    if run.terms.method is not Method.ANNUITY or not period_start or not period_end:
        return (end - start).days
    grid = credit.grid_of(run)
    before = grid.days_into(period_start, period_end, start)
    return grid.days_into(period_start, period_end, end) - before


def days_of(run: Run, kind: Kind, start: date, end: date) -> int:
    return interest_days(run, start, end) if kind is Kind.INTEREST else (end - start).days


def _explain(run: Run, line: Running, start: date, end: date, days: int) -> None:
    """A stretch that only continues the one before extends its step."""
    steps = run.working.setdefault(line.kind, [])
    code = f"accrual.{line.kind}"
    same = {"base": line.base, "percent": line.percent, "last_on": start - DAY}
    if steps and steps[-1].code == f"loan.{code}" and same.items() <= steps[-1].values.items():
        before = steps[-1].values
        assert isinstance(before["days"], int)
        longer = {**before, "last_on": end - DAY, "days": before["days"] + days}
        steps[-1] = replace(steps[-1], values=longer)
        return
    readings = _READINGS[line.kind]
    if line.kind is Kind.INTEREST and run.terms.method is Method.ANNUITY:
        readings += ("thirty_days",)
    steps += run.step(
        code,
        _CLAUSES[line.kind],
        readings,
        base=line.base,
        percent=line.percent,
        first_on=start,
        last_on=end - DAY,
        days=days,
    )


def add(run: Run, line: Running, start: date, end: date) -> None:
    state, days = run.state, days_of(run, line.kind, start, end)
    state.sums[line.kind] = state.sums.get(line.kind, ZERO) + line.over(days)
    if line.kind is Kind.INTEREST:
        state.sums_in_doubt |= state.rate_in_doubt
        if run.terms.method is Method.ANNUITY:
            state.overdue_sum += (line.base - state.principal) * line.percent * days
    if run.explain:
        _explain(run, line, start, end, days)


def count_up_to(run: Run, end: date) -> None:
    """Count the days before `end`."""
    start = run.state.uncounted_on
    if start < end:
        for line in running(run, start):
            add(run, line, start, end)
        run.state.uncounted_on = end


def fall_due(run: Run, kind: Kind, clause: str, source: str = "", *readings: str) -> None:
    """Make what has run up due today. With any that fell due earlier today, it is rounded once."""
    state = run.state
    yearly_sum, key = run.rounded.get(kind, (ZERO, ""))
    added = state.sums.pop(kind, ZERO)
    if key and added <= 0:
        run.noted(kind)
        return
    amount = in_cents(yearly_sum + added)
    projected = False
    if kind is Kind.INTEREST:
        projected, state.sums_in_doubt, state.overdue_sum = state.sums_in_doubt, False, ZERO
    steps = run.noted(kind) + run.step(
        "falls_due", clause, readings, kind_label=f"loan.kind.{kind}", amount=amount, on=run.day
    )
    if key:
        due = next(due for due in run.dues_of_today() if due.key == key)
        steps, projected = due.steps[:-1] + steps, due.projected or projected
        run.revise(due._replace(amount=amount, steps=steps, projected=projected))
    elif amount > 0:
        run.fall_due(kind, amount, steps, source=source, projected=projected)
        key = run.dues[-1].key
    run.rounded[kind] = max(yearly_sum + added, ZERO), key
