"""A month's fuel percentage from the price of diesel."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from core.calendars import POLAND
from core.dates import Month
from core.figures import Figure
from core.money import ZERO, round_half_up, trimmed
from core.steps import Step

PERCENT_PLACES = 2
SHOWN_PLACES = 6


@dataclass(frozen=True, slots=True)
class Bands:
    """(lower bound, percent) pairs. Each band runs up to the next one's bound."""

    bands: tuple[tuple[Decimal, Decimal], ...]


@dataclass(frozen=True, slots=True)
class Steps:
    """`percent` for each whole `size` by which diesel differs from the base price."""

    base_price: Decimal
    size: Decimal
    percent: Decimal


@dataclass(frozen=True, slots=True)
class Share:
    """Fuel's share of costs, times the relative change from the base price."""

    base_price: Decimal
    percent: Decimal


Formula = Bands | Steps | Share


@dataclass(frozen=True, slots=True)
class FuelTerms:
    formula: Formula
    lag_months: int = 1
    never_negative: bool = False


@dataclass(frozen=True, slots=True)
class Fuel:
    """`percent` is None while it cannot be worked out, and the last step says why."""

    percent: Decimal | None
    diesel_price: Decimal | None
    steps: tuple[Step, ...]


def _prices_of(month: Month, figures: Sequence[Figure]) -> tuple[Figure, ...]:
    """The month's prices, once they are all in: dated ones must reach its last working day."""
    days = [figure for figure in figures if not isinstance(figure.period, Month)]
    if not days:
        return tuple(figure for figure in figures if figure.period == month)
    last_on = POLAND.on_or_before(month.last_day).isoformat()
    if all(str(figure.period) < last_on for figure in days):
        return ()
    return tuple(figure for figure in days if str(figure.period).startswith(str(month)))


def _by_formula(formula: Formula, price: Fraction) -> tuple[Decimal | None, Step]:
    if isinstance(formula, Bands):
        reached = [band for band in formula.bands if Fraction(band[0]) <= price]
        if not reached:
            return None, Step("freight.fuel.no-band")
        bound, percent = max(reached)
        return percent, Step("freight.fuel.band", {"bound": bound, "percent": percent})
    change = price - Fraction(formula.base_price)
    if isinstance(formula, Steps):
        count = int(change / Fraction(formula.size))
        percent = count * formula.percent or ZERO
        values = {"size": formula.size, "steps": Decimal(count), "step_percent": formula.percent}
        code, reading = "freight.fuel.steps", "freight.reading.whole-steps"
    else:
        share = change / Fraction(formula.base_price) * Fraction(formula.percent)
        percent = round_half_up(share, PERCENT_PLACES)
        values = {"share_percent": formula.percent}
        code, reading = "freight.fuel.share", "freight.reading.fuel-rounding"
    values |= {"base_price": formula.base_price, "percent": percent}
    return percent, Step(code, values, readings=(reading,))


def fuel_percent(*, month: Month, terms: FuelTerms, figures: Sequence[Figure]) -> Fuel:
    """For the orders taken in `month`. The mean is not rounded before the formula takes it."""
    diesel_month = month - terms.lag_months
    prices = _prices_of(diesel_month, figures)
    if not prices:
        return Fuel(None, None, (Step("freight.fuel.no-price", {"month": diesel_month}),))
    mean = sum(Fraction(figure.value) for figure in prices) / Fraction(len(prices))
    shown = trimmed(round_half_up(mean, SHOWN_PLACES), 2)
    values = {"month": diesel_month, "price": shown, "count": len(prices)}
    percent, step = _by_formula(terms.formula, mean)
    steps = (Step("freight.fuel.diesel", values, figures=prices), step)
    if percent is not None and percent < 0 and terms.never_negative:
        return Fuel(ZERO, shown, (*steps, Step("freight.fuel.floored")))
    return Fuel(percent, shown, steps)
