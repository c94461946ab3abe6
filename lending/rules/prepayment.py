"""Repaying a business credit early (3.6, 3.7)."""

from datetime import date
from decimal import Decimal

from core.dates import DAY
from core.money import ZERO
from lending.rules import accruals, allocation, credit, fees, instalments
from lending.rules.annuity import level_instalment
from lending.rules.events import EarlyExit, Prepayment, Refused
from lending.rules.results import Kind
from lending.rules.run import CENT, PERCENT_YEAR, Run, Steps, in_cents
from lending.rules.terms import Method

NOTICE_DAYS = 10  # 3.5.1, 3.6.1


def require_notice(run: Run, event: EarlyExit, clause: str) -> Steps:
    if event.notice_waived:
        return run.step("notice_waived", clause)
    latest_on = run.day - NOTICE_DAYS * DAY
    if event.notified_on is None or event.notified_on > latest_on:
        if event.is_booked:
            return run.step("notice_missing", clause)
        raise Refused(event, "notified_on", "notice", clause, latest_on=latest_on)
    return run.step("notice_given", clause, notified_on=event.notified_on)


def _tail(run: Run, next_on: date, instalment: Decimal) -> tuple[date | None, date, Decimal]:
    """At the same instalment: the payment date before the last, the last, and its principal."""
    grid, balance = credit.grid_of(run), run.state.principal
    rate = (run.state.rate or ZERO) if run.terms.method is Method.ANNUITY else ZERO
    before, on = None, next_on
    days = accruals.interest_days(run, run.day, on)
    while True:
        share = instalment - in_cents(balance * rate * days)
        if on >= grid.last_on or share >= balance:
            return before, on, balance
        before, on = on, grid.after(on)
        days = grid.length(before, on)
        if share < 0:
            instalment = level_instalment(balance * (PERCENT_YEAR + rate * days), rate, grid, on)
        else:
            balance -= share


def _shorten(run: Run) -> Steps:
    state = run.state
    if not state.principal:
        return ()
    if state.instalment is None or state.next_payment_on is None:
        return run.step("off_the_last", "3.7")
    before, last_on, share = _tail(run, state.next_payment_on, state.instalment)
    steps: Steps = ()
    if before and share * 2 < state.instalment:
        steps = run.step(
            "tail_merged", "3.7", ("half_instalment",), share=share, instalment=state.instalment
        )
        last_on = before
    state.shortened_to_on = last_on
    return steps + run.step("shortened", "3.7", instalment=state.instalment, last_on=last_on)


def prepay(run: Run, event: Prepayment) -> None:
    state = run.state
    steps = require_notice(run, event, "3.6.1")
    allocation.require_no_arrears(run, event, "3.6.3")
    amount = min(event.amount, state.principal)
    if amount < event.amount:
        refusal = Refused(event, "amount", "over_principal", "3.6", principal=amount)
        if run.terms.currency not in state.advance:  # with no money paid, it has not happened
            raise refusal
        run.tolerate(refusal, event.amount - amount)
    accruals.fall_due(run, Kind.INTEREST, "3.6.3", event.id, "accrued_interest")
    state.principal -= amount
    steps += run.step("prepaid", "3.6", amount=amount, balance=state.principal)
    run.fall_due(Kind.PRINCIPAL, amount, steps + _shorten(run), source=event.id)

    percent = run.terms.prepayment_fee_percent
    fee = (amount * percent / 100).quantize(CENT)
    steps = run.step("prepayment_fee", "3.6.2", base=amount, percent=percent, amount=fee)
    run.fall_due(Kind.PREPAYMENT_FEE, fee, steps, source=event.id)
    if instalments.is_repaid_for_good(run):
        fees.last_reservation_fee(run)
