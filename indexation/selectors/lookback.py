"""Month by month: would a request have qualified, and what would it have been worth?

Each month is a what-if of its own, on the contract as it really stood then: one request on the
month's first qualifying day, signed the same day. The months' amounts therefore do not add up.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from operator import attrgetter
from typing import NamedTuple

from contracts.selectors import priced
from core.dates import DAY, Month, months_through
from core.money import ZERO
from indexation.models import Clause, Outcome
from indexation.rules.results import Result, month_of
from indexation.rules.rounds import Round
from indexation.rules.terms import Facts
from indexation.rules.watching import Standing, watch_of
from indexation.selectors import facts_of, figures_of, outcome_of
from indexation.selectors.history import agreed_rates, rounds_of, signed_recalculations
from indexation.selectors.remainders import priced_item
from indexation.selectors.yearly_worth import whom_it_favours

_CENT = Decimal("0.01")


@dataclass(frozen=True, kw_only=True)
class PastMonth:
    month: Month
    # The first day that qualified or, if none did, the last one looked at.
    on: date
    outcome: Outcome
    measured_percent: Decimal | None
    applied_percent: Decimal | None = None  # to the rates, or to a certificate
    figure_month: Month | None
    # A recalculation that was really signed in the month.
    signed_on: date | None
    # The orders that the new rates would have priced, and how much more they would have cost.
    orders: int = 0
    difference: Decimal | None = None
    favours: str = ""


class _Order(NamedTuple):
    priced_on: date
    quantity: Decimal
    amount: Decimal


def _amount(quantity: Decimal, rate: Decimal) -> Decimal:
    """As `Order.amount`, without its fractions: this runs for every order in every month."""
    return (quantity * rate).quantize(_CENT, ROUND_HALF_UP)


class _Past:
    """A contract's history, read once."""

    def __init__(self, clause: Clause, today: date) -> None:
        self.clause, self.terms = clause, clause.terms
        self.published, self.watch = figures_of(clause), watch_of(clause.kind)
        self.from_first, contract = clause.starts_from_first_rates, clause.contract
        self.rounds = rounds_of(clause, signed_recalculations(contract))
        self.signed = [one.previous for one in self.rounds if one.previous]
        self.rates = agreed_rates([contract.pk])[contract.pk]
        self.orders: dict[int, list[_Order]] = defaultdict(list)
        for order in priced(contract.orders.filter(item__is_indexed=True)).order_by("priced_on"):
            if order.priced_on and order.priced_on <= today and order.amount is not None:
                line = _Order(order.priced_on, order.quantity, order.amount)
                self.orders[order.item_id].append(line)

    def round_on(self, on: date) -> Round:
        return self.rounds[sum(one.signed_on < on for one in self.signed)]

    def first_qualifying(self, first: date, last: date) -> Standing:
        """Goes from one change of the verdict to the next, not day by day."""
        on = first
        while True:
            then = self.round_on(on)
            facts = replace(
                facts_of(self.clause, on),
                previous=then.previous,
                recalculations=then.count,
                carried=then.carried,
            )
            found = self.watch.on_day(self.terms, facts, self.published)
            if (
                (found.result.eligible and not found.result.awaited)
                or found.review_on
                or on == last
            ):
                return found
            signings = [one.signed_on for one in self.signed if one.signed_on >= on]
            on = min(min([found.holds_until, *signings]) + DAY, last)

    def differences(self, facts: Facts, result: Result) -> Iterable[Decimal]:
        """One for each order from the new rates' first day until its rate really changed."""
        on = facts.requested_on
        effective_on = self.clause.rule.effective_on(self.terms, facts, result, on)
        kept = self.round_on(on).kept
        for item_id, orders in self.orders.items():
            rates = self.rates[item_id]
            # An amendment signed on this very day is the recalculation itself, not its base.
            known = [rate for rate in rates if rate.agreed_on < on] or rates[:1]
            item = priced_item(known, self.from_first, kept)
            new = self.watch.likely_rate(self.terms, result, item)
            first = max(effective_on, known[-1].starts_on)
            stop = min((rate.starts_on for rate in rates if rate not in known), default=date.max)
            start, end = (
                bisect_left(orders, day, key=attrgetter("priced_on")) for day in (first, stop)
            )
            for order in orders[start:end]:
                yield _amount(order.quantity, new) - order.amount


def look_back(clause: Clause, today: date) -> list[PastMonth]:
    """Oldest first. `clause` comes from `clause_of`.

    It begins after a recalculation made outside Ratebook, since what came before is not known.
    """
    first = clause.earlier_signed_on + DAY if clause.earlier_signed_on else clause.starts_on
    last = min(clause.contract.ends_on or today, today)
    if first > last:
        return []
    past, months = _Past(clause, today), []
    signings = {Month.of(one.signed_on): one.signed_on for one in past.signed}
    for month in months_through(Month.of(first), Month.of(last)):
        found = past.first_qualifying(max(month.first_day, first), min(month.last_day, last))
        on, result = found.facts.requested_on, found.result
        row = PastMonth(
            month=month,
            on=on,
            outcome=outcome_of(past.terms, result),
            measured_percent=result.measured_percent,
            applied_percent=result.applied_percent,
            figure_month=month_of(result.end) if result.end else None,
            signed_on=signings.get(month),
        )
        if result.eligible:
            differences = list(past.differences(found.facts, result))
            total = sum(differences, ZERO)
            favours = whom_it_favours(clause.contract, total)
            row = replace(row, orders=len(differences), difference=total, favours=favours)
        months.append(row)
    return months
