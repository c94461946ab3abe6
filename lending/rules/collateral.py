"""What pledged property is worth, against what the customer owes and may still draw (5.6.1)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from core.dates import DAY
from core.money import ZERO, cents, percent_of, round_half_up
from core.steps import Step
from lending.rules.terms import EURO, DatedAmount


class Asset(StrEnum):
    """The kinds of property that 5.8 and 5.9 tell apart."""

    REAL_ESTATE = "real-estate"
    MOVABLE = "movable"
    INVENTORY = "inventory"
    EQUIPMENT = "equipment"
    VEHICLE = "vehicle"
    NEW_VEHICLE = "new-vehicle"
    LAND = "land"
    RIGHTS = "rights"  # and claims
    SECURITIES = "securities"
    FUNDS = "funds"  # and deposits
    TRADEMARK = "trademark"


class Basis(StrEnum):
    MARKET = "market"
    BOOK = "book"
    ACQUISITION = "acquisition"
    REPLACEMENT = "replacement"


# What it would cost to rebuild a thing says nothing of what it would fetch.
_WORTH = (Basis.MARKET, Basis.BOOK, Basis.ACQUISITION)


class Value(NamedTuple):
    """In euros."""

    on: date
    basis: Basis
    amount: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class Item:
    name: str
    asset: Asset
    pledged_on: date
    released_on: date | None = None  # the first day on which it is free
    has_glass: bool = False
    counted_percent: Decimal = Decimal(100)
    values: tuple[Value, ...] = ()  # of two for one day, the later in this list stands

    def is_pledged(self, on: date) -> bool:
        return self.pledged_on <= on < (self.released_on or date.max)

    def latest(self, basis: Basis, on: date) -> Value | None:
        known = [value for value in self.values if value.basis is basis and value.on <= on]
        return max(reversed(known), key=lambda value: value.on, default=None)


def worth(item: Item, on: date) -> Value | None:
    """The latest market value. Failing any, the book value, and then the acquisition value."""
    return next(filter(None, (item.latest(basis, on) for basis in _WORTH)), None)


def fall_in_worth(item: Item, on: date) -> tuple[Value, Value] | None:
    """The value before the latest and the latest, if that is the lower (5.6.1)."""
    now = worth(item, on)
    before = now and item.latest(now.basis, now.on - DAY)
    return (before, now) if before and now and now.amount < before.amount else None


@dataclass(frozen=True, slots=True)
class Coverage:
    """In euros. The exposure is unknown while one of its currencies has no rate."""

    value: Decimal
    exposure: Decimal | None
    steps: tuple[Step, ...]

    @property
    def shortfall(self) -> Decimal | None:
        return None if self.exposure is None else max(self.exposure - self.value, ZERO)

    @property
    def percent(self) -> Decimal | None:
        if not self.exposure:
            return None
        return round_half_up(Fraction(self.value) * 100 / Fraction(self.exposure), 1)


def _counted(item: Item, on: date) -> tuple[Decimal, Step]:
    value = worth(item, on)
    if value is None:
        return ZERO, Step("collateral.not_valued", {"name": item.name})
    amount = percent_of(value.amount, item.counted_percent)
    values = {
        "name": item.name,
        "basis_label": f"collateral.basis.{value.basis}",
        "value": value.amount,
        "on": value.on,
        "percent": item.counted_percent,
        "amount": amount,
    }
    return amount, Step("collateral.counted", values, readings=("collateral.reading.worth",))


def _in_euros(
    currency: str, amount: Decimal, rate: DatedAmount | None
) -> tuple[Decimal | None, Step]:
    values: dict[str, object] = {"currency": currency, "amount": amount}
    if currency == EURO:
        return amount, Step("collateral.exposure", values)
    if rate is None:
        return None, Step("collateral.exposure.no_rate", values)
    euros = cents(Fraction(amount) * Fraction(rate.amount))
    values |= {"rate": rate.amount, "on": rate.on, "euros": euros}
    return euros, Step("collateral.exposure.converted", values)


def coverage(
    items: Iterable[Item],
    exposure: Mapping[str, Decimal],
    rates: Mapping[str, DatedAmount],
    on: date,
) -> Coverage:
    """`exposure` is by currency, and `rates` are the bank's latest in euros per unit."""
    owed = [
        _in_euros(currency, amount, rates.get(currency))
        for currency, amount in sorted(exposure.items())
        if amount
    ]
    counted = [_counted(item, on) for item in items if item.is_pledged(on)]
    known = [amount for amount, _ in owed if amount is not None]
    return Coverage(
        value=sum((amount for amount, _ in counted), ZERO),
        exposure=sum(known, ZERO) if len(known) == len(owed) else None,
        steps=tuple(step for _, step in [*owed, *counted]),
    )
