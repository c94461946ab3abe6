"""From a base price to the real price (clauses 1, 6, 8 and 10)."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from core.dates import Month
from core.money import ZERO, percent_of
from core.steps import Step

IN_FORCE_AFTER = date(2008, 5, 1)
HOME_CURRENCY = "PLN"


@dataclass(frozen=True, slots=True)
class Price:
    base_price: Decimal
    currency_adjustment: Decimal
    fuel_adjustment: Decimal

    @property
    def real_price(self) -> Decimal:
        return self.base_price + self.currency_adjustment + self.fuel_adjustment


def factor_month(ordered_on: date) -> Month:
    """A month's factor applies to the orders taken in the next one (clause 6)."""
    return Month.of(ordered_on) - 1


def exemption(currency: str, ordered_on: date, *, international: bool = True) -> Step | None:
    """Why the order has no currency adjustment, where it has none."""
    if currency == HOME_CURRENCY:
        return Step("freight.exempt.zloty", clause="2")
    if not international:
        return Step("freight.exempt.domestic", clause="1")
    if ordered_on <= IN_FORCE_AFTER:
        return Step("freight.exempt.too-early", {"start_on": IN_FORCE_AFTER}, "10")
    return None


def adjusted(
    base_price: Decimal, caf_percent: Decimal | None, fuel_percent: Decimal | None
) -> Price:
    """Each adjustment is taken on the base price, so they never compound (clause 8)."""
    return Price(
        base_price,
        percent_of(base_price, caf_percent) if caf_percent else ZERO,
        percent_of(base_price, fuel_percent) if fuel_percent else ZERO,
    )


def month_step(ordered_on: date) -> Step:
    return Step("freight.month", {"ordered_on": ordered_on, "month": factor_month(ordered_on)}, "6")


def price_steps(
    price: Price, currency: str, caf_percent: Decimal | None, fuel_percent: Decimal | None
) -> list[Step]:
    """A percentage is None where that adjustment does not apply."""
    on_base = {"base_price": price.base_price, "currency": currency}
    steps = []
    if caf_percent is not None:
        values = on_base | {"percent": caf_percent, "amount": price.currency_adjustment}
        steps.append(Step("freight.currency-adjustment", values, "6"))
    if fuel_percent is not None:
        values = on_base | {"percent": fuel_percent, "amount": price.fuel_adjustment}
        steps.append(Step("freight.fuel-adjustment", values, "8"))
    totals = {
        "currency_adjustment": price.currency_adjustment,
        "fuel_adjustment": price.fuel_adjustment,
        "real_price": price.real_price,
    }
    return [*steps, Step("freight.real-price", on_base | totals, "8")]
