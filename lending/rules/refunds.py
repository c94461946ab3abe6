"""Money held beyond what is owed is a debt to the customer until it is sent back (7.5)."""

from collections import defaultdict
from decimal import Decimal

from core.dates import DAY
from core.money import ZERO
from lending.rules import accruals, guarantee_fees
from lending.rules.grid import month_end
from lending.rules.run import CENT, Run, in_cents
from lending.rules.terms import EURO


def coming_charges(run: Run) -> dict[str, Decimal]:
    """By currency: the interest and fees up to the next payment, if nothing changes."""
    state = run.state
    end = max(month_end(run.day + DAY), state.next_payment_on or run.day) + DAY
    sums = defaultdict(Decimal, state.sums)
    for line in accruals.running(run, run.day):
        sums[line.kind] += line.over((end - state.uncounted_on).days)
    totals: dict[str, Decimal] = defaultdict(Decimal)
    totals[run.terms.currency] = sum(map(in_cents, sums.values()), ZERO)
    for due in state.upcoming:
        totals[due.currency] += due.amount
    for one in state.obligations:
        fee_sum = one.fee_sum + guarantee_fees.uncounted_sum(one, min(end, one.ends_on))
        totals[EURO] += in_cents(fee_sum * (guarantee_fees.euro_rate(run, one).rate or 0))
    return totals


def owed_back(run: Run) -> dict[str, Decimal]:
    """By currency: what neither repaying the principal nor the coming charges would take.

    An overpaid limit and freed cover are owed back whatever is coming (5.19, 7.5).
    """
    terms, state = run.terms, run.state
    if not state.advance or run.day < terms.in_force_on:
        return {}
    needed = coming_charges(run)
    fee = (state.principal * terms.prepayment_fee_percent / 100).quantize(CENT)
    needed[terms.currency] += state.principal + fee
    beyond = {currency: held - needed[currency] for currency, held in state.advance.items()}
    if state.returnable:
        beyond[terms.currency] = max(beyond[terms.currency], state.returnable)
    return {currency: amount for currency, amount in beyond.items() if amount > 0}
