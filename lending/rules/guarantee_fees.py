"""The obligation fee of guarantees and letters of credit, in euros (6.7-6.12)."""

from datetime import date
from decimal import Decimal

from core.calendars import LITHUANIA
from core.dates import DAY
from core.money import ZERO
from lending.rules import exchange
from lending.rules.grid import day_in, month_number
from lending.rules.results import FeeTiming, Instrument, Kind, Obligation
from lending.rules.run import Run, Steps, in_cents
from lending.rules.terms import EURO


def is_paid_on_issue(obligation: Obligation) -> bool:
    if obligation.fee_timing:
        return obligation.fee_timing is FeeTiming.ON_ISSUE
    return obligation.instrument is not Instrument.GUARANTEE


def _clause(obligation: Obligation) -> str:
    if obligation.instrument is Instrument.LETTER_OF_CREDIT:
        return "6.10"
    return "6.11" if is_paid_on_issue(obligation) else "6.12"


def last_working_day(month: int) -> date:
    return LITHUANIA.on_or_before(day_in(month, 31))


def next_fee_on(obligation: Obligation, day: date) -> date:
    """The first day after `day` on which a monthly fee falls due."""
    fee_on = last_working_day(month_number(day))
    if fee_on <= day:
        fee_on = last_working_day(month_number(day) + 1)
    return min(fee_on, obligation.ends_on)


def uncounted_sum(obligation: Obligation, through: date) -> Decimal:
    days = (through - obligation.fee_counted_on).days
    return obligation.amount * obligation.fee_percent * max(days, 0)


def count_through(run: Run, obligation: Obligation, through: date) -> None:
    if added := uncounted_sum(obligation, through):
        obligation.fee_sum += added
        steps = run.step(
            "accrual.guarantee_fee",
            "6.9, 6.21",
            reference=obligation.reference,
            base=obligation.amount,
            currency=obligation.currency,
            percent=obligation.fee_percent,
            first_on=obligation.fee_counted_on + DAY,
            last_on=through,
            days=(through - obligation.fee_counted_on).days,
        )
        run.note(Kind.GUARANTEE_FEE, steps)
    obligation.fee_counted_on = max(obligation.fee_counted_on, through)


def euro_rate(run: Run, obligation: Obligation) -> exchange.Quoted:
    """Today's selling rate. The rate of issue serves on that day, and where none is stored."""
    quoted = exchange.in_euros(run, obligation.currency, run.day)
    if quoted.doubts and run.terms.currency == EURO:
        if run.day == obligation.issued_on:
            return exchange.Quoted(obligation.issue_rate)
        return quoted._replace(rate=quoted.rate or obligation.issue_rate)
    return quoted


def _own_steps(run: Run, obligation: Obligation) -> Steps:
    noted = run.noted(Kind.GUARANTEE_FEE)
    own = tuple(step for step in noted if step.values["reference"] == obligation.reference)
    run.note(Kind.GUARANTEE_FEE, tuple(step for step in noted if step not in own))
    return own


def bill(run: Run, obligation: Obligation, through: date) -> None:
    count_through(run, obligation, through)
    steps = _own_steps(run, obligation)
    fee_sum, obligation.fee_sum = obligation.fee_sum, ZERO
    if fee_sum <= 0:
        return
    rate, doubts = euro_rate(run, obligation)
    for doubt in doubts:
        run.doubt(doubt)
    amount = in_cents(fee_sum * (rate or 0))
    if obligation.currency != EURO:
        steps += run.step("fee_converted", "6.8", currency=obligation.currency, rate=rate)
    steps += run.step(
        "guarantee_fee",
        _clause(obligation),
        reference=obligation.reference,
        amount=amount,
        on=run.day,
    )
    run.fall_due(
        Kind.GUARANTEE_FEE,
        amount,
        steps,
        source=obligation.reference,
        currency=EURO,
        projected=bool(doubts),
    )


def bill_monthly(run: Run) -> None:
    for obligation in run.state.obligations:
        has_fee = obligation.fee_percent or obligation.fee_sum
        is_owed = has_fee and not is_paid_on_issue(obligation)
        if is_owed and run.day == next_fee_on(obligation, run.day - DAY):
            bill(run, obligation, run.day)


def accrued(run: Run) -> Decimal:
    """In euros through today, at the latest stored rate."""
    return sum(
        (
            in_cents((one.fee_sum + uncounted_sum(one, run.day)) * (euro_rate(run, one).rate or 0))
            for one in run.state.obligations
        ),
        ZERO,
    )
