"""What a business credit's method makes due, and when (1.1, 1.11, 1.13, 2.6, 4.9, 4.10)."""

from datetime import date
from decimal import Decimal

from core.money import ZERO
from lending.rules import accruals, credit, fees, fixing
from lending.rules.annuity import level_instalment
from lending.rules.grid import month_end, monthly_after
from lending.rules.results import Kind
from lending.rules.run import CENT, PERCENT_YEAR, Run, Steps, in_cents
from lending.rules.terms import Method


def last_payment_on(run: Run) -> date:
    return run.state.shortened_to_on or credit.agreed_end(run.terms)


def payment_after(run: Run, day: date) -> date:
    if run.terms.method is not Method.FLEXIBLE:
        return credit.grid_of(run).after(day)
    agreed = next((part.on for part in run.terms.repayments if part.on > day), date.max)
    return min(agreed, monthly_after(day, 31))


def start_period(run: Run) -> None:
    run.state.period_start_on = run.day
    run.state.next_payment_on = payment_after(run, run.day)


def scheduled_sum(run: Run) -> Decimal:
    """The interest run up on principal that was not overdue."""
    return run.state.sums.get(Kind.INTEREST, ZERO) - run.state.overdue_sum


def solve(run: Run) -> None:
    """Set the annuity's instalment or the linear share from today's balance."""
    state, next_on = run.state, run.state.next_payment_on
    if run.terms.method is Method.FLEXIBLE:
        state.instalment = None
        return
    if not state.principal or not next_on:
        return
    grid = credit.grid_of(run)
    count = grid.count_from(next_on)
    if run.terms.method is Method.LINEAR:
        state.instalment = (state.principal / count).quantize(CENT)
    else:
        rate = state.rate or ZERO
        days = accruals.interest_days(run, state.uncounted_on, next_on)
        owed = state.principal * (PERCENT_YEAR + rate * days) + scheduled_sum(run)
        state.instalment = level_instalment(owed, rate, grid, next_on)
    if run.explain:
        run.note(
            Kind.PRINCIPAL,
            run.step(
                f"solved.{run.terms.method}",
                "1.13, 2.6" if run.terms.method is Method.LINEAR else "1.1, 2.6",
                on=run.day,
                balance=state.principal,
                rate_percent=state.rate,
                count=count,
                last_on=grid.last_on,
                instalment=state.instalment,
            ),
        )


def refresh_rate(run: Run) -> None:
    if fixing.refresh(run) and run.terms.method is Method.ANNUITY:
        solve(run)


def is_repaid_for_good(run: Run) -> bool:
    if run.state.principal:
        return False
    return run.day >= credit.agreed_end(run.terms) or not credit.may_lend_later(run)


def _level_share(run: Run, interest: Decimal) -> tuple[Decimal, Steps]:
    instalment = run.state.instalment or ZERO
    if run.terms.method is Method.LINEAR:
        return instalment, run.step("principal.linear", "1.13", amount=instalment)
    if interest > instalment:
        return ZERO, ()
    share = instalment - interest
    return share, run.step(
        "principal.annuity", "1.1", instalment=instalment, interest=interest, amount=share
    )


def _principal_falls_due(run: Run, share: Decimal, steps: Steps) -> None:
    state = run.state
    if run.day >= last_payment_on(run) or share >= state.principal:
        share = state.principal
        steps = run.step("principal.rest", "3.1", amount=share)
    if share:
        projected = run.terms.method is Method.ANNUITY and state.rate_in_doubt
        run.principal_falls_due(share, run.noted(Kind.PRINCIPAL) + steps, projected=projected)


def _pay_level(run: Run) -> None:
    state = run.state
    interest = in_cents(scheduled_sum(run))
    if state.overdue_sum:
        run.note(Kind.INTEREST, run.step("interest_on_top", "4.1"))
    outgrown = run.terms.method is Method.ANNUITY and interest > (state.instalment or ZERO)
    if outgrown and state.principal and run.day < last_payment_on(run):
        run.note(Kind.INTEREST, run.step("interest_alone", "1.1", instalment=state.instalment))
    _principal_falls_due(run, *_level_share(run, interest))
    accruals.fall_due(run, Kind.INTEREST, "4.9")
    start_period(run)
    if outgrown:
        solve(run)


def _pay_flexible(run: Run) -> None:
    terms, had_principal = run.terms, run.state.principal > 0
    share = sum((part.amount for part in terms.repayments if part.on == run.day), ZERO)
    _principal_falls_due(run, share, run.step("principal.flexible", "1.11", amount=share))
    if run.day == month_end(run.day):
        accruals.fall_due(run, Kind.INTEREST, "1.11, 4.9")
    elif had_principal and is_repaid_for_good(run):
        agreed_on = terms.last_interest_on
        if agreed_on and agreed_on > run.day == credit.agreed_end(terms):
            fees.put_off(run, Kind.INTEREST, agreed_on)
        else:
            accruals.fall_due(run, Kind.INTEREST, "4.10")
    start_period(run)


def begin_day(run: Run) -> None:
    """A business credit's dues come first in the day, and leave that day's interest out (4.9)."""
    state = run.state
    last_repayment = run.day == credit.agreed_end(run.terms)
    if run.day == state.next_payment_on:
        had_principal = state.principal > 0
        if run.terms.method is Method.FLEXIBLE:
            _pay_flexible(run)
        else:
            _pay_level(run)
        last_repayment |= had_principal and is_repaid_for_good(run)
    if last_repayment:
        fees.last_reservation_fee(run)
    elif run.terms.reservation_fee_percent or Kind.RESERVATION_FEE in state.sums:
        fees.monthly_reservation_fee(run)
    if state.principal:
        refresh_rate(run)
