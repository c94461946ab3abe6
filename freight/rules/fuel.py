"""The methods that give a month's fuel percentage, most of them from the price of diesel."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, ClassVar

from core.calendars import POLAND
from core.dates import Month
from core.figures import Figure
from core.money import ZERO, round_half_up, trimmed
from core.steps import Step
from core.terms import gettext_noop

PERCENT_PLACES = 2
SHOWN_PLACES = 6

BandTable = tuple[tuple[Decimal, Decimal], ...]


class Method:
    __slots__ = ()

    key: ClassVar[str]  # stored on schemes
    label: ClassVar[str]
    needs: ClassVar[tuple[str, ...]] = ()  # the settings that may not be left empty

    @classmethod
    def formula(cls, settings: Mapping[str, Any]) -> "Formula | None":
        return None


class NoFuel(Method):
    key = "none"
    label = gettext_noop("No fuel adjustment")


class Entered(Method):
    key = "entered"
    label = gettext_noop("Entered month by month")
    needs = ("fuel_from_month",)


class Formula(Method, ABC):
    """A method that follows diesel."""

    __slots__ = ()

    needs: ClassVar[tuple[str, ...]] = ("fuel_from_month", "diesel")

    @abstractmethod
    def percent_at(self, price: Fraction) -> tuple[Decimal | None, Step]: ...


@dataclass(frozen=True, slots=True)
class Bands(Formula):
    """(lower bound, percent) pairs. Each band runs up to the next one's bound."""

    bands: BandTable

    key = "bands"
    label = gettext_noop("From the price of diesel, by a table of bands")

    @classmethod
    def formula(cls, settings: Mapping[str, Any]) -> Formula:
        return cls(tuple(sorted(settings["fuel_bands"])))

    def percent_at(self, price: Fraction) -> tuple[Decimal | None, Step]:
        reached = [band for band in self.bands if Fraction(band[0]) <= price]
        if not reached:
            return None, Step("freight.fuel.no-band")
        bound, percent = max(reached)
        return percent, Step("freight.fuel.band", {"bound": bound, "percent": percent})


@dataclass(frozen=True, slots=True)
class Steps(Formula):
    """`percent` for each whole `size` by which diesel differs from the base price."""

    base_price: Decimal
    size: Decimal
    percent: Decimal

    key = "steps"
    label = gettext_noop("From the price of diesel, by steps")
    needs = (*Formula.needs, "fuel_base_price", "fuel_step", "fuel_percent")

    @classmethod
    def formula(cls, settings: Mapping[str, Any]) -> Formula:
        return cls(settings["fuel_base_price"], settings["fuel_step"], settings["fuel_percent"])

    def percent_at(self, price: Fraction) -> tuple[Decimal, Step]:
        count = int((price - Fraction(self.base_price)) / Fraction(self.size))
        percent = count * self.percent or ZERO
        values = {"size": self.size, "steps": Decimal(count), "step_percent": self.percent}
        values |= {"base_price": self.base_price, "percent": percent}
        readings = ("freight.reading.whole-steps",)
        return percent, Step("freight.fuel.steps", values, readings=readings)


@dataclass(frozen=True, slots=True)
class Share(Formula):
    """Fuel's share of costs, times the relative change from the base price."""

    base_price: Decimal
    percent: Decimal

    key = "share"
    label = gettext_noop("From the price of diesel, as a share of its change")
    needs = (*Formula.needs, "fuel_base_price", "fuel_percent")

    @classmethod
    def formula(cls, settings: Mapping[str, Any]) -> Formula:
        return cls(settings["fuel_base_price"], settings["fuel_percent"])

    def percent_at(self, price: Fraction) -> tuple[Decimal, Step]:
        change = price / Fraction(self.base_price) - 1
        percent = round_half_up(change * Fraction(self.percent), PERCENT_PLACES)
        values = {"share_percent": self.percent, "base_price": self.base_price, "percent": percent}
        readings = ("freight.reading.fuel-rounding",)
        return percent, Step("freight.fuel.share", values, readings=readings)


METHODS: dict[str, type[Method]] = {one.key: one for one in (NoFuel, Entered, Bands, Steps, Share)}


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


def fuel_percent(*, month: Month, terms: FuelTerms, figures: Sequence[Figure]) -> Fuel:
    """For the orders taken in `month`. The mean is not rounded before the formula takes it."""
    diesel_month = month - terms.lag_months
    prices = _prices_of(diesel_month, figures)
    if not prices:
        return Fuel(None, None, (Step("freight.fuel.no-price", {"month": diesel_month}),))
    mean = sum(Fraction(figure.value) for figure in prices) / Fraction(len(prices))
    shown = trimmed(round_half_up(mean, SHOWN_PLACES), 2)
    values = {"month": diesel_month, "price": shown, "count": len(prices)}
    percent, step = terms.formula.percent_at(mean)
    steps = (Step("freight.fuel.diesel", values, figures=prices), step)
    if percent is not None and percent < 0 and terms.never_negative:
        return Fuel(ZERO, shown, (*steps, Step("freight.fuel.floored")))
    return Fuel(percent, shown, steps)
