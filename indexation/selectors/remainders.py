"""What is not yet accepted of many contracts, for estimates, in a fixed number of queries.

A request works the same out for one contract, and to the cent, in `scope`.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Exists, OuterRef, Q

from contracts.models import Acceptance, Contract, RateItem
from contracts.selectors import priced_acceptances
from core import codec
from core.dates import DAY
from core.money import ZERO
from indexation.models import Clause, Recalculation, Status
from indexation.rules.rounds import AgreedRate, base_rate
from indexation.rules.scope import Left, Moved, Rises
from indexation.rules.terms import IndexedItem
from indexation.rules.watching import Priced
from indexation.selectors.history import round_of
from indexation.selectors.scope import Moves, rises_of, settling_amendments

_NOTIONAL = Decimal("100000000.00")  # so large that no rounding shows in a percentage


def priced_item(rates: Sequence[AgreedRate], from_first: bool, kept: Sequence[int]) -> Priced:
    item = IndexedItem(base_rate(rates, from_first=True), rates[0].group)
    is_first = from_first or len(rates) == 1
    base = item.first_rate if is_first else base_rate(rates, from_first, kept)
    return Priced(item, base, rates[-1].amount, rates[0].quantity or Decimal(1))


def priced_items(clause: Clause, items: Mapping[int, list[AgreedRate]]) -> dict[int, Priced]:
    from_first, kept = clause.starts_from_first_rates, round_of(clause).kept
    return {pk: priced_item(rates, from_first, kept) for pk, rates in items.items()}


def _amount(left: Decimal, rises: Rises, group: str = "") -> Priced:
    return Priced(IndexedItem(rises.first(left), group), rises.base(left), left)


@dataclass
class Remainder:
    """Of a fixed price, an estimate, or any contract with acceptances."""

    clause: Clause
    on: date
    lines: dict[int, RateItem] = field(default_factory=dict)
    acts: list[Acceptance] = field(default_factory=list)
    # What each recalculation counted as staying, with the last day that it covers.
    totals: list[tuple[Decimal, date]] = field(default_factory=list)
    # By item; None is the rest of the value.
    signed: dict[int | None, Moves] = field(default_factory=lambda: defaultdict(dict))

    def note_signed(self, amendment_id: int, effective_on: date, frozen: Any) -> None:
        stored = frozen["result"].get("moved")
        moved = codec.restore(Moved, stored) if stored else None
        counted_on = moved.counted_on if moved else effective_on - DAY
        self.totals.append((Decimal(frozen["facts"]["ordered_value"]), counted_on))
        for part in moved.parts if moved else ():
            self.signed[part.item_id][amendment_id] = part.left, part.new_left

    def _recorded(self, through: date, item_id: int | None = None) -> Decimal:
        acts = (one for one in self.acts if one.accepted_on <= through)
        return sum((one.value for one in acts if item_id in (None, one.item_id)), ZERO)

    def _stays(self, through: date) -> Decimal:
        """With what was typed into a recalculation in place of acts."""
        typed = [
            (one.settlement.ordered_value, one.signed_on)
            for one in settling_amendments(self.clause)
            if one.settlement.ordered_value is not None
        ]
        beyond = (total - self._recorded(on) for total, on in self.totals + typed if on <= through)
        return self._recorded(through) + max([ZERO, *beyond])

    def _fixed_price(self) -> Priced:
        moves = dict(self.signed[None])
        for one in settling_amendments(self.clause):
            if one.old_value is not None and one.new_value is not None:
                stays = one.settlement.ordered_value or self._stays(one.effective_on - DAY)
                moves[one.pk] = one.old_value - stays, one.new_value - stays
        return _amount(_NOTIONAL, rises_of(self.clause, moves))

    def _lump_sum(self, item_id: int, rates: Sequence[AgreedRate]) -> Priced:
        moves = dict(self.signed[item_id])
        typed = {one.pk for one in settling_amendments(self.clause)}
        for rate in rates:
            if rate.amendment_id and rate.amendment_id in typed and rate.old_amount is not None:
                stays = self._recorded(rate.starts_on - DAY, item_id)
                moves[rate.amendment_id] = rate.old_amount - stays, rate.amount - stays
        left = max(rates[-1].amount - self._recorded(self.on, item_id), ZERO)
        return _amount(left, rises_of(self.clause, moves), rates[0].group)

    def priced(self, items: Mapping[int, list[AgreedRate]]) -> list[Priced]:
        """Each line with what is left of it. A price with no rate table is taken as one rate."""
        found = priced_items(self.clause, items)
        for pk in found.keys() & self.lines.keys():
            line, one = self.lines[pk], found[pk]
            if line.is_lump_sum:
                one = self._lump_sum(pk, items[pk])
            elif line.quantity is not None:
                gone = sum((act.quantity or ZERO for act in self.acts if act.item_id == pk), ZERO)
                one = one._replace(quantity=max(line.quantity - gone, ZERO))
            found[pk] = one._replace(is_late=bool(line.due_on and line.due_on < self.on))
        return list(found.values()) or [self._fixed_price()]

    def left(self, items: Mapping[int, list[AgreedRate]], priced: Sequence[Priced]) -> Left:
        lines = (self.lines.get(pk) for pk in items)
        is_whole = items and all(one and (one.is_lump_sum or one.quantity) for one in lines)
        of_lines = sum((one.last * one.quantity for one in priced), ZERO)
        return Left(self._stays(self.on), of_lines if is_whole else None)


def remainders(clauses: Sequence[Clause], on: date) -> dict[int, Remainder]:
    """By contract, leaving out plain rates with nothing accepted. From `with_previous`."""
    by_contract = {one.contract_id: one for one in clauses}
    is_line = Q(is_lump_sum=True) | Q(quantity__isnull=False) | Q(due_on__isnull=False)
    items = RateItem.objects.filter(contract=OuterRef("pk"), is_indexed=True)
    acts = Acceptance.objects.filter(accepted_on__lte=on).order_by()
    has_acts = Exists(acts.filter(contract=OuterRef("pk")))
    concerned = Contract.objects.filter(
        Exists(items.filter(is_line)) | ~Exists(items) | has_acts, pk__in=list(by_contract)
    )
    found = {pk: Remainder(by_contract[pk], on) for pk in concerned.values_list("pk", flat=True)}
    ids = list(found)
    for item in RateItem.objects.filter(is_line, contract__in=ids).order_by():
        found[item.contract_id].lines[item.pk] = item
    for act in priced_acceptances(acts.filter(contract__in=ids)):
        found[act.contract_id].acts.append(act)
    signed = Recalculation.objects.filter(contract__in=ids, status=Status.AGREED).order_by()
    columns = ("contract", "amendment", "amendment__effective_on", "frozen")
    for pk, *request in signed.values_list(*columns):
        found[pk].note_signed(*request)
    return found
