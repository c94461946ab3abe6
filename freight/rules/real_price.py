"""Each adjustment is taken on the base price, so they never compound (clause 8)."""

from collections.abc import Iterable, Mapping
from decimal import Decimal

from core.money import ZERO, percent_of
from core.steps import Step
from freight.rules.adjustments.base import Adjustment

# None where that adjustment does not apply.
Percents = Mapping[type[Adjustment], Decimal | None]


def amount(base_price: Decimal, percent: Decimal | None) -> Decimal:
    return percent_of(base_price, percent) if percent else ZERO


def real_price(base_price: Decimal, percents: Iterable[Decimal | None]) -> Decimal:
    return sum((amount(base_price, percent) for percent in percents), base_price)


def real_price_steps(base_price: Decimal, currency: str, percents: Percents) -> list[Step]:
    on_base = {"base_price": base_price, "currency": currency}
    steps, totals = [], {}
    for kind, percent in percents.items():
        totals[kind.amount_field] = part = amount(base_price, percent)
        if percent is not None:
            values = on_base | {"percent": percent, "amount": part}
            steps.append(Step(f"freight.{kind.key}-adjustment", values, kind.clause))
    totals["real_price"] = real_price(base_price, percents.values())
    return [*steps, Step("freight.real-price", on_base | totals, "8")]
