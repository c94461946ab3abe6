"""The procedure for one order, straight from the tables, with the two adjustments it names."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum

from core.dates import Month
from core.steps import Step
from freight.rules.adjustments.currency import CurrencyAdjustment
from freight.rules.adjustments.fuel import FuelAdjustment
from freight.rules.averages import Tables
from freight.rules.factor import STATED_BASE_RATES, Terms, month_factor
from freight.rules.price import exemption, factor_month, month_step
from freight.rules.real_price import amount, real_price_steps


class Reason(StrEnum):
    NOT_IN_FORCE = "not-in-force"
    FIGURE_MISSING = "figure-missing"


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    reasons: tuple[Reason, ...] = ()
    month: Month
    base_rate: Decimal | None = None
    monthly_rate: Decimal | None = None
    caf_percent: Decimal | None = None
    currency_adjustment: Decimal | None = None
    fuel_adjustment: Decimal | None = None
    real_price: Decimal | None = None
    missing_days: tuple[date, ...] = ()
    steps: tuple[Step, ...]
    warnings: tuple[Step, ...] = ()


@dataclass(frozen=True, slots=True)
class Price:
    base_price: Decimal
    currency_adjustment: Decimal
    fuel_adjustment: Decimal

    @property
    def real_price(self) -> Decimal:
        return self.base_price + self.currency_adjustment + self.fuel_adjustment


def adjusted(
    base_price: Decimal, caf_percent: Decimal | None, fuel_percent: Decimal | None
) -> Price:
    return Price(base_price, amount(base_price, caf_percent), amount(base_price, fuel_percent))


def price_steps(
    price: Price, currency: str, caf_percent: Decimal | None, fuel_percent: Decimal | None
) -> list[Step]:
    """A percentage is None where that adjustment does not apply."""
    percents = {CurrencyAdjustment: caf_percent, FuelAdjustment: fuel_percent}
    return real_price_steps(price.base_price, currency, percents)


def _warnings(currency: str, terms: Terms, real_price: Decimal) -> tuple[Step, ...]:
    found = []
    if terms.rate == "mid" and terms.base_rate is None and currency in STATED_BASE_RATES:
        found.append(Step("freight.warning.mixed-rates", clause="4"))
    if real_price < 0:
        found.append(Step("freight.warning.below-zero"))
    return tuple(found)


def calculate(
    *,
    currency: str,
    ordered_on: date,
    base_price: Decimal,
    fuel_percent: Decimal | None,
    terms: Terms,
    tables: Tables,
) -> Result:
    month = factor_month(ordered_on)
    if exempt := exemption(currency, ordered_on):
        price = adjusted(base_price, None, fuel_percent)
        return Result(
            reasons=(Reason.NOT_IN_FORCE,),
            month=month,
            currency_adjustment=price.currency_adjustment,
            fuel_adjustment=price.fuel_adjustment,
            real_price=price.real_price,
            steps=(exempt, *price_steps(price, currency, None, fuel_percent)),
        )
    factor = month_factor(currency=currency, month=month, terms=terms, tables=tables)
    if not factor.is_complete:
        forecast = ("freight.monthly-rate", "freight.caf")
        facts = [step for step in factor.steps if not step.code.startswith(forecast)]
        return Result(
            reasons=(Reason.FIGURE_MISSING,),
            month=month,
            base_rate=factor.base_rate,
            missing_days=factor.missing,
            steps=(month_step(ordered_on), *facts),
        )
    price = adjusted(base_price, factor.caf_percent, fuel_percent)
    return Result(
        month=month,
        base_rate=factor.base_rate,
        monthly_rate=factor.monthly_rate,
        caf_percent=factor.caf_percent,
        currency_adjustment=price.currency_adjustment,
        fuel_adjustment=price.fuel_adjustment,
        real_price=price.real_price,
        steps=(
            month_step(ordered_on),
            *factor.steps,
            *price_steps(price, currency, factor.caf_percent, fuel_percent),
        ),
        warnings=_warnings(currency, terms, price.real_price),
    )
