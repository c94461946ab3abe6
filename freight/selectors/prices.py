"""Prices an order, saved or not, from its rate card and what its scheme has published."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from contracts.models import Contract
from core.dates import Month
from core.money import trimmed
from core.steps import Forbidden, Step, as_json
from freight.models import OrderState, Scheme, TransportOrder
from freight.models.limits import MOST_MONEY
from freight.rules import card
from freight.rules.price import adjusted, exemption, factor_month, month_step, price_steps
from freight.selectors.cards import Cards
from freight.selectors.factors import published_factors, standing_fuel_rates

_NEARBY_MONTHS = (-1, 1, -2, 2, -3, 3)


@dataclass(frozen=True, slots=True)
class Percentage:
    id: int  # of the publication or the fuel rate
    percent: Decimal


def waiting_orders() -> QuerySet[TransportOrder]:
    return TransportOrder.objects.filter(real_price=None)


def _exemption(order: TransportOrder) -> Step | None:
    return exemption(order.currency, order.ordered_on, international=order.is_international)


class PriceList:
    """A scheme's standing percentages, keyed by the month of the orders that they price."""

    def __init__(self, scheme: Scheme) -> None:
        self.scheme = scheme
        factors = published_factors(scheme).values_list(
            "currency", "month", "publication", "publication__caf_percent"
        )
        self.factors = {
            (currency, Month.of(month) + 1): Percentage(pk, trimmed(percent, 2))
            for currency, month, pk, percent in factors
        }
        fuel = standing_fuel_rates().filter(scheme=scheme).values_list("month", "pk", "percent")
        self.fuel = {Month.of(day): Percentage(pk, trimmed(rate, 2)) for day, pk, rate in fuel}

    def lacks_fuel_on(self, day: date) -> bool:
        return Month.of(day) not in self.fuel and self.scheme.adjusts_fuel_on(day)

    def adjust(self, order: TransportOrder) -> None:
        """Give an order that has its base price the real price, or say what it waits for."""
        month, exempt = Month.of(order.ordered_on), _exemption(order)
        caf = None if exempt else self.factors.get((order.currency, month))
        fuel = self.fuel.get(month)
        order.publication_id, order.caf_percent = (caf.id, caf.percent) if caf else (None, None)
        order.fuel_rate_id, order.fuel_percent = (fuel.id, fuel.percent) if fuel else (None, None)
        order.currency_adjustment = order.fuel_adjustment = order.real_price = None
        if not (caf or exempt):
            order.state = OrderState.WAITS_FOR_FACTOR
        elif self.lacks_fuel_on(order.ordered_on):
            order.state = OrderState.WAITS_FOR_FUEL
        else:
            price = adjusted(order.base_price, order.caf_percent, order.fuel_percent)
            order.state, order.real_price = OrderState.PRICED, price.real_price
            order.currency_adjustment = price.currency_adjustment
            order.fuel_adjustment = price.fuel_adjustment

    def nearby(self, order: TransportOrder) -> tuple[dict[Month, Decimal], dict[Month, Decimal]]:
        """The factors and fuel percentages that could have been taken by mistake, nearest first."""
        months = [Month.of(order.ordered_on) + offset for offset in _NEARBY_MONTHS]
        factors = {month: self.factors.get((order.currency, month)) for month in months}
        return (
            {month: found.percent for month, found in factors.items() if found},
            {month: self.fuel[month].percent for month in months if month in self.fuel},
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
    order.base_price, order.card_break = base.amount, as_json(base.chosen)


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
    if order.state == OrderState.WAITS_FOR_FUEL:
        return Step("freight.waits-for-fuel", {"month": Month.of(order.ordered_on)})
    values = {"currency": order.currency, "month": factor_month(order.ordered_on)}
    return Step("freight.waits-for-factor", values, "6")


def _base_steps(order: TransportOrder) -> tuple[Step, ...]:
    if not (copy := order.card_break):
        return (Step("freight.card.agreed", {"amount": order.base_price}, "1"),)
    chosen = card.Break(
        card.Basis(copy["basis"]),
        Decimal(copy["from_quantity"]),
        Decimal(copy["rate"]),
        copy["minimum"] and Decimal(copy["minimum"]),
    )
    return card.base_price(order.shipment, [chosen]).steps


def steps_of(order: TransportOrder) -> list[Step]:
    """The working, from the figures that the order copied."""
    steps = [*_base_steps(order), _exemption(order) or month_step(order.ordered_on)]
    if order.real_price is None:
        return [*steps, waiting_step(order)]
    caf, fuel = order.percentages
    return steps + price_steps(adjusted(order.base_price, caf, fuel), order.currency, caf, fuel)
