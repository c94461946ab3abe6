"""A facility as it stands at the close of a day."""

from dataclasses import replace
from decimal import Decimal

from core.dates import DAY
from core.money import ZERO
from lending.rules import accruals, credit, guarantee_fees, refunds
from lending.rules.results import Kind, Position
from lending.rules.run import Run, in_cents


def accrued(run: Run) -> dict[Kind, Decimal]:
    """Earned through today and not due. A business credit's default interest is due at once."""
    state = run.state
    sums = dict(state.sums)
    if state.uncounted_on == run.day:
        for line in accruals.running(run, run.day):
            days = accruals.days_of(run, line.kind, run.day, run.day + DAY)
            sums[line.kind] = sums.get(line.kind, ZERO) + line.over(days)
    if not run.terms.revolves:
        sums.pop(Kind.DEFAULT_INTEREST, None)
    amounts = {kind: in_cents(yearly_sum) for kind, yearly_sum in sums.items()}
    for due in state.upcoming:
        if due.kind in (Kind.INTEREST, Kind.RESERVATION_FEE):
            amounts[due.kind] = amounts.get(due.kind, ZERO) + due.amount
    if state.obligations:
        amounts[Kind.GUARANTEE_FEE] = guarantee_fees.accrued(run)
    return {kind: amount for kind, amount in amounts.items() if amount > 0}


def position(run: Run) -> Position:
    state, earned = run.state, accrued(run)
    default_sum = ZERO if run.terms.revolves else state.sums.get(Kind.DEFAULT_INTEREST, ZERO)
    owes = state.principal or state.unpaid or state.upcoming or earned or in_cents(default_sum)
    return Position(
        on=run.day,
        limit=credit.limit_on(run.terms, run.day),
        outstanding=state.outstanding,
        unused=credit.unused(run, run.day),
        reserved=credit.reserved(run),
        cover=sum((obligation.cover for obligation in state.obligations), ZERO),
        rate_percent=state.rate,
        instalment=state.instalment if state.principal else None,
        unpaid=tuple(map(replace, state.unpaid)),
        default_interest=in_cents(default_sum),
        accrued=earned,
        advance=dict(state.advance),
        obligations=tuple(map(replace, state.obligations)),
        overdraft_due_on=accruals.overdraft_due_on(run),
        is_finished=not (owes or state.obligations or credit.may_lend_later(run)),
        owed_back=refunds.owed_back(run),
    )
