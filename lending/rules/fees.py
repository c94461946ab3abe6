"""When fees, costs and penalties fall due (section 6, 7.8)."""

from datetime import date

from core.dates import DAY
from core.money import ZERO
from lending.rules import accruals, credit
from lending.rules.grid import month_end
from lending.rules.results import Kind, Unpaid
from lending.rules.run import Run, in_cents
from lending.rules.terms import EURO

PAYOUT_WORKING_DAYS = 3  # 2.3

CHARGE_CLAUSES = {
    Kind.SERVICE_FEE: "6.19.1",
    Kind.COSTS: "6.19, 7.8",
    Kind.PENALTY: "6.13, 6.14",
}
_PUT_OFF_CLAUSES = {Kind.INTEREST: "4.10", Kind.RESERVATION_FEE: "6.4.2"}


def administration_fee(run: Run) -> None:
    amount = run.terms.administration_fee
    steps = run.step("administration_fee", "6.1", amount=amount)
    run.fall_due(Kind.ADMINISTRATION_FEE, amount, steps, currency=EURO)


def monthly_reservation_fee(run: Run) -> None:
    """A business credit's, for the days before today (6.4.1)."""
    if run.day == (month_end(run.day) if run.state.paid_out else run.day.replace(day=1)):
        accruals.fall_due(run, Kind.RESERVATION_FEE, "6.4.1")


def last_reservation_fee(run: Run) -> None:
    """With a business credit's last repayment, that day included (6.4.1)."""
    percent = run.terms.reservation_fee_percent
    if run.day >= credit.agreed_end(run.terms):
        if percent and (unused := credit.unused(run, run.day)):
            line = accruals.Running(Kind.RESERVATION_FEE, unused, percent)
            accruals.add(run, line, run.day, run.day + DAY)
        run.state.granting_ended = True
    if Kind.RESERVATION_FEE in run.state.sums:
        accruals.fall_due(run, Kind.RESERVATION_FEE, "6.4.1")


def put_off(run: Run, kind: Kind, due_on: date) -> None:
    """Round what has run up today, and make it due on a later day."""
    if (amount := in_cents(run.state.sums.pop(kind, ZERO))) > 0:
        run.state.upcoming.append(Unpaid("", due_on, kind, amount, run.terms.currency))


def _announce(run: Run, due: Unpaid) -> None:
    label = f"loan.kind.{due.kind}"
    if due.kind in CHARGE_CLAUSES:
        clause = CHARGE_CLAUSES[due.kind]
        steps = run.step(
            "charge", clause, kind_label=label, amount=due.amount, currency=due.currency
        )
    else:
        clause = _PUT_OFF_CLAUSES[due.kind]
        steps = run.noted(due.kind) + run.step(
            "falls_due", clause, kind_label=label, amount=due.amount, on=run.day
        )
    projected = due.kind is Kind.INTEREST and run.state.sums_in_doubt
    run.fall_due(
        due.kind, due.amount, steps, source=due.source, currency=due.currency, projected=projected
    )


def announce_upcoming(run: Run, through: date) -> None:
    waiting = run.state.upcoming
    run.state.upcoming = [due for due in waiting if due.on > through]
    for due in waiting:
        if due.on <= through:
            _announce(run, due)
