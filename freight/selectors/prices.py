"""Prices an order, saved or not, from its rate card and what its scheme has published."""

from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from contracts.models import Contract
from core.codec import dump, restore
from core.dates import Month
from core.steps import Forbidden, Step
from freight.models import OrderState, Scheme, TransportOrder
from freight.models.order import WAITING
from freight.rules import card
from freight.rules.adjustments import ADJUSTMENTS
from freight.rules.adjustments.base import Adjustment
from freight.rules.adjustments.fuel import FuelAdjustment
from freight.rules.limits import MOST_MONEY
from freight.rules.real_price import amount, real_price_steps
from freight.selectors.adjustments import standing
from freight.selectors.cards import Cards

_NEARBY_MONTHS = (-1, 1, -2, 2, -3, 3)


def waiting_orders() -> QuerySet[TransportOrder]:
    return TransportOrder.objects.filter(real_price=None)


class PriceList:
    """A scheme's adjustments, each with its standing percentages."""

    def __init__(self, scheme: Scheme) -> None:
        self.scheme = scheme
        self._parts = {type(one): (one, standing(one, scheme)) for one in scheme.adjustments}

    def lacks(self, kind: type[Adjustment], currency: str, day: date) -> bool:
        adjustment, known = self._parts[kind]
        return adjustment.lacks(currency, day, known)

    def lacks_fuel_on(self, day: date) -> bool:
        return self.lacks(FuelAdjustment, "", day)

    def adjust(self, order: TransportOrder) -> None:
        """Give an order that has its base price the real price, or say what it waits for."""
        waiting_state, percents = "", {}
        for one, known in self._parts.values():
            exempt = one.exemption(order)
            found = None if exempt else one.percentage(order, known)
            percents[one.amount_field] = percent = found.percent if found else None
            setattr(order, one.percent_field, percent)
            if source := one.source:
                setattr(order, f"{source.field}_id", found.id if found else None)
                if not (found or exempt) and one.lacks(order.currency, order.ordered_on, known):
                    waiting_state = waiting_state or source.waiting_state
        if waiting_state:
            order.state = OrderState(waiting_state)
            for name in (*percents, "real_price"):
                setattr(order, name, None)
            return
        total = order.base_price
        for name, percent in percents.items():
            setattr(order, name, part := amount(order.base_price, percent))
            total += part
        order.state, order.real_price = OrderState.PRICED, total

    def nearby(self, order: TransportOrder) -> tuple[dict[Month, Decimal], ...]:
        """For each adjustment, the percentages that could be taken by mistake, nearest first."""
        months = [Month.of(order.ordered_on) + offset for offset in _NEARBY_MONTHS]
        days = {month: month.day(order.ordered_on.day) for month in months}
        return tuple(
            {
                month: found.percent
                for month, day in days.items()
                if (found := known.get(one.slot(order.currency, day)))
            }
            for one, known in self._parts.values()
        )


def require_within(contract: Contract, ordered_on: date) -> None:
    if ordered_on < contract.concluded_on:
        raise Forbidden(
            Step("freight.order.too-early", {"on": contract.concluded_on}), "ordered_on"
        )
    if contract.ends_on and ordered_on > contract.ends_on:
        raise Forbidden(Step("freight.order.too-late", {"on": contract.ends_on}), "ordered_on")


def set_base_price(order: TransportOrder, cards: Cards) -> None:
    """The agreed price, or that of the lane. `cards` has the order's lane loaded."""
    if order.agreed_price is not None:
        order.base_price, order.card_break = order.agreed_price, None
        return
    if not (order.origin and order.destination and order.contract_id):
        raise Forbidden(Step("freight.card.no-price"), "agreed_price")
    if not (breaks := cards.breaks(order.contract_id, order, order.ordered_on)):
        values = {"lane_name": order.lane, "on": order.ordered_on}
        raise Forbidden(Step("freight.card.no-lane", values), "destination")
    base = card.base_price(order.shipment, breaks)
    if base.amount > MOST_MONEY:
        raise Forbidden(Step("freight.card.absurd", {"amount": base.amount}), "weight_kg")
    order.base_price, order.card_break = base.amount, dump(base.chosen)


def price(order: TransportOrder, *, keep_base: bool = False) -> TransportOrder:
    """One order with its scheme and currency set, and its contract if it has one."""
    if order.contract_id:
        require_within(order.contract, order.ordered_on)
    if not keep_base:
        cards = Cards()
        cards.load([(order.contract_id, order)] if order.contract_id else [])
        set_base_price(order, cards)
    PriceList(order.scheme).adjust(order)
    return order


def waiting_step(order: TransportOrder) -> Step:
    """For an order that has no real price."""
    return Step(f"freight.{order.state}", *WAITING[order.state].awaited(order))


def _base_steps(order: TransportOrder) -> tuple[Step, ...]:
    if not (copy := order.card_break):
        return (Step("freight.card.agreed", {"amount": order.base_price}, "1"),)
    return card.base_price(order.shipment, [restore(card.Break, copy)]).steps


def steps_of(order: TransportOrder) -> list[Step]:
    """The working, from the figures that the order copied."""
    steps = [
        *_base_steps(order),
        *(step for kind in ADJUSTMENTS for step in kind.opening_steps(order)),
    ]
    if order.real_price is None:
        return [*steps, waiting_step(order)]
    return steps + real_price_steps(order.base_price, order.currency, order.percents)
