"""What a recalculation of a stored contract may move, by its orders and acceptances."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from math import prod

from contracts.models import Amendment, Contract, Rate, RateItem
from contracts.selectors import Taken, late_orders, taken
from core.money import ZERO, cents
from indexation.models import Clause, Status
from indexation.rules.scope import Late, Line, Open, Rises, Scope
from indexation.selectors.history import Ordered, round_of

# What an amendment found left and what it made of it, by the amendment's id.
Moves = dict[int, tuple[Decimal, Decimal]]


def cost_groups(contract: Contract) -> Sequence[str]:
    clause = Clause.objects.filter(contract=contract).first()
    return clause.rule.groups(clause.terms) if clause else ()


def is_fixed_price(clause: Clause) -> bool:
    """A value with no rate table."""
    contract = clause.contract
    has_value = clause.rule.recalculates_value and contract.value is not None
    return has_value and not contract.items.exists()


def counts_acceptance(clause: Clause) -> bool:
    """Whether what stays is what was accepted, or else what was ordered."""
    contract = clause.contract
    if clause.rule.prices_on_delivery(clause.terms):
        return True
    if contract.orders.exists():
        return False
    return _is_estimate(contract) or contract.acceptances.exists()


def _is_estimate(contract: Contract) -> bool:
    items = contract.items.all()
    return not items or any(_is_line(item) for item in items)


def accepted_elsewhere(contract: Contract) -> list[tuple[date, Decimal]]:
    """A total typed as ordered is not among them: its acts are still to come."""
    if not contract.amendments.exists() or contract.orders.exists():
        return []
    clause = Clause.objects.filter(contract=contract).first()
    if clause and (clause.rule.prices_on_delivery(clause.terms) or _is_estimate(contract)):
        return Ordered(contract).unrecorded
    return []


def _is_line(item: RateItem) -> bool:
    return item.is_lump_sum or item.quantity is not None


def has_lines(rates: Sequence[Rate]) -> bool:
    """Whether some item's new rate or price may depend on more than the percentage."""
    return any(_is_line(rate.item) or rate.item.due_on for rate in rates)


def has_scope(clause: Clause, rates: Sequence[Rate]) -> bool:
    """Not for plain rates whose value the kind works out itself, or that have none."""
    if has_lines(rates):
        return True
    if not clause.rule.recalculates_value:
        return False
    if not rates or not clause.rule.works_out_value(clause.terms):
        return True
    return clause.contract.acceptances.exists()


def scope_of(clause: Clause, rates: Sequence[Rate], on: date, counted_on: date) -> Scope:
    """`rates` are the contract's latest, and `on` is the request's day."""
    contract, items = clause.contract, [rate.item for rate in rates]
    places = {item.pk: place for place, item in enumerate(one for one in items if one.is_indexed)}
    on_delivery = clause.rule.prices_on_delivery(clause.terms)
    records, history = taken(contract, counted_on), _History(clause)
    by_item: dict[int | None, list[Taken]] = defaultdict(list)
    for one in records:
        by_item[one.item_id].append(one)
    overdue = tuple(_late_orders(contract, rates, places, counted_on)) if on_delivery else ()
    lines = tuple(
        _line(rate, places.get(rate.item_id), by_item[rate.item_id], overdue, history)
        for rate in rates
        if _is_line(rate.item)
    )
    plain = [item for item in items if not _is_line(item)]
    late = {item.pk: item.due_on for item in items if item.due_on and item.due_on < on}
    opened = {Open(item.group, item.pk in late) for item in plain if item.is_indexed}
    if opened and clause.rule.value_ignores_groups(clause.terms):
        opened = {Open("", False)}
    return Scope(
        counted_on=counted_on,
        by_acceptance=counts_acceptance(clause),
        on_delivery=on_delivery,
        is_fixed_price=not rates and is_fixed_price(clause),
        lines=lines,
        late_orders=overdue,
        late=tuple(
            Late(places[item.pk], item.name, late[item.pk])
            for item in items
            if item.is_indexed and item.pk in late
        ),
        open_groups=tuple(sorted(opened)),
        has_open_unindexed=any(not item.is_indexed for item in plain),
        by_item=sum((one.amount for one in records if one.item_id), ZERO),
        by_amount=sum((one.amount for one in by_item[None]), ZERO),
        rises=history.of_rest(),
        first_known=history.first_known,
    )


def _late_orders(
    contract: Contract, rates: Sequence[Rate], places: dict[int, int], counted_on: date
) -> Iterator[Line]:
    latest = {rate.item_id: rate for rate in rates}
    for order, rate_when_due in late_orders(contract, counted_on):
        rate = latest[order.item_id]
        most_rate = rate.amount if rate_when_due is None else rate_when_due
        yield Line(
            item_id=rate.item_id,
            name=f"{order.reference}: {rate.item.name}",
            group=rate.item.group,
            place=places.get(rate.item_id),
            left=cents(Fraction(order.quantity) * Fraction(min(rate.amount, most_rate))),
            quantity=order.plain_quantity,
            most_rate=most_rate,
        )


def _line(
    rate: Rate,
    place: int | None,
    records: list[Taken],
    overdue: Sequence[Line],
    history: "_History",
) -> Line:
    item, stays = rate.item, sum((one.amount for one in records), ZERO)
    line = Line(
        item_id=item.pk, name=item.name, group=item.group, place=place, stays=stays, left=ZERO
    )
    if item.quantity is None:
        left = cents(rate.amount) - stays
        return replace(line, left=left, rises=history.of_lump_sum(item.pk, records))
    gone = [one.quantity for one in records]
    gone += [one.quantity for one in overdue if one.item_id == item.pk]
    quantity = max(item.quantity - sum(filter(None, gone), ZERO), ZERO)
    since = [one.quantity or ZERO for one in records if one.on >= rate.starts_on]
    return replace(line, left=_left_at(rate.amount, quantity, since), quantity=quantity)


def _left_at(rate: Decimal, quantity: Decimal, taken_since: Sequence[Decimal]) -> Decimal:
    """The line's price less what was taken at this rate, so that their roundings add no cent."""

    def price(size: Decimal) -> Decimal:
        return cents(Fraction(size) * Fraction(rate))

    if not quantity:
        return ZERO
    return max(price(sum(taken_since, quantity)) - sum(map(price, taken_since), ZERO), ZERO)


def settling_amendments(clause: Clause) -> list[Amendment]:
    """The typed ones that took the place of a recalculation."""
    typed = clause.contract.typed_amendments  # type: ignore[attr-defined]
    answers = ((one, getattr(one, "settlement", None)) for one in typed)
    return [one for one, answer in answers if answer and answer.settles_recalculation]


def rises_of(clause: Clause, moves: Moves) -> Rises:
    back = {
        pk: Fraction(before) / Fraction(after)
        for pk, (before, after) in moves.items()
        if before > 0 and after > 0
    }
    to_first = prod(back.values(), start=Fraction(1))
    to_kept = prod((back.get(pk, 1) for pk in round_of(clause).kept), start=Fraction(1))
    from_first = clause.starts_from_first_rates
    return Rises(to_base=to_first if from_first else Fraction(to_kept), to_first=to_first)


class _History:
    """What each recalculation that stands did to the amounts that were then left."""

    def __init__(self, clause: Clause) -> None:
        self.clause, self.contract = clause, clause.contract
        has_cap = clause.rule.total_cap_percent(clause.terms) is not None
        self.needs_first = clause.starts_from_first_rates or has_cap
        settled = [one.pk for one in settling_amendments(clause)]
        self.settled = settled if self.needs_first else list(round_of(clause).kept)

    @property
    def first_known(self) -> bool:
        return not (self.needs_first and self.clause.earlier)

    @cached_property
    def _signed(self) -> dict[int | None, Moves]:
        """By item; None is the rest of the value."""
        found: dict[int | None, Moves] = defaultdict(dict)
        if not self.needs_first:
            return found
        for request in self.contract.recalculations.filter(status=Status.AGREED):
            facts, result, pk = request.calculation.facts, request.result, request.amendment_id
            assert pk
            if result.moved:
                for part in result.moved.parts:
                    found[part.item_id][pk] = part.left, part.new_left
            elif facts.contract_value is not None and result.contract_value is not None:
                stays = facts.ordered_value
                found[None][pk] = facts.contract_value - stays, result.contract_value - stays
        return found

    @cached_property
    def _typed_rates(self) -> list[Rate]:
        return list(Rate.objects.filter(amendment__in=self.settled, item__is_lump_sum=True))

    def of_rest(self) -> Rises:
        moves = dict(self._signed[None])
        if self.settled:
            orders = Ordered(self.contract)
            for pk in self.settled:
                for one in orders.kept_values([pk]):
                    moves[pk] = one.before_value, one.after_value
        return rises_of(self.clause, moves)

    def of_lump_sum(self, item_id: int, records: list[Taken]) -> Rises:
        moves = dict(self._signed[item_id])
        for rate in self._typed_rates:
            if rate.item_id == item_id and rate.amendment_id and rate.old_amount is not None:
                stays = sum((one.amount for one in records if one.on < rate.starts_on), ZERO)
                moves[rate.amendment_id] = rate.old_amount - stays, rate.amount - stays
        return rises_of(self.clause, moves)
