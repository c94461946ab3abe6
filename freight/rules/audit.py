"""An invoice line against the published factors, and the likely cause of a difference."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum

from core.dates import Month
from core.steps import Step
from freight.rules.price import adjusted

# The carrier may round at other points than we do, so a mistake is recognised to within a cent.
_SLACK = Decimal("0.01")


class Cause(StrEnum):
    COMPOUNDED = "compounded"
    NEGATIVE_LEFT_OUT = "negative-left-out"
    WRONG_MONTH = "wrong-month"
    WRONG_BASE = "wrong-base"
    SIGN_REVERSED = "sign-reversed"
    CURRENCY_LEFT_OUT = "currency-left-out"
    FUEL_LEFT_OUT = "fuel-left-out"
    WRONG_FUEL_MONTH = "wrong-fuel-month"
    UNKNOWN = "unknown"


@dataclass(frozen=True, slots=True, kw_only=True)
class Line:
    """Nearby factors and fuel percentages are keyed by the month of the orders they are for."""

    billed: Decimal
    base_price: Decimal
    caf_percent: Decimal | None = None
    fuel_percent: Decimal | None = None
    billed_base: Decimal | None = None
    other_bases: Collection[Decimal] = ()
    nearby_factors: Mapping[Month, Decimal] = field(default_factory=dict)
    nearby_fuel: Mapping[Month, Decimal] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Diagnosis:
    cause: Cause
    step: Step


def _diagnosis(cause: Cause, clause: str = "", **values: object) -> Diagnosis:
    return Diagnosis(cause, Step(f"freight.cause.{cause}", values, clause))


def _mistakes(line: Line) -> Iterator[tuple[Decimal, Diagnosis]]:
    """What each known mistake would have billed, the commonest first."""
    base, caf, fuel = line.base_price, line.caf_percent, line.fuel_percent

    def total(base: Decimal, caf: Decimal | None, fuel: Decimal | None) -> Decimal:
        return adjusted(base, caf, fuel).real_price

    if caf and fuel:
        compounded = _diagnosis(Cause.COMPOUNDED, "8")
        yield total(total(base, caf, None), None, fuel), compounded
        yield total(total(base, None, fuel), caf, None), compounded
    if caf:
        cause = Cause.NEGATIVE_LEFT_OUT if caf < 0 else Cause.CURRENCY_LEFT_OUT
        yield total(base, None, fuel), _diagnosis(cause, "6", percent=caf)
        yield total(base, -caf, fuel), _diagnosis(Cause.SIGN_REVERSED, "6", percent=caf)
    for month, other in line.nearby_factors.items():
        if other != caf:
            wrong_month = _diagnosis(Cause.WRONG_MONTH, "6", month=month - 1, percent=other)
            yield total(base, other, fuel), wrong_month
            yield total(base, other, line.nearby_fuel.get(month, fuel)), wrong_month
    if fuel:
        yield total(base, caf, None), _diagnosis(Cause.FUEL_LEFT_OUT, "8", percent=fuel)
    for month, other in line.nearby_fuel.items():
        if other != fuel:
            found = _diagnosis(Cause.WRONG_FUEL_MONTH, month=month, percent=other)
            yield total(base, caf, other), found
    for other in sorted(set(line.other_bases) - {base}):
        yield total(other, caf, fuel), _diagnosis(Cause.WRONG_BASE, billed=other, agreed=base)


def diagnose(line: Line) -> Diagnosis:
    """For a line that differs. An exact match outranks one that is a cent away."""
    if line.billed_base is not None and line.billed_base != line.base_price:
        return _diagnosis(Cause.WRONG_BASE, billed=line.billed_base, agreed=line.base_price)
    gap, found = min(
        ((abs(amount - line.billed), found) for amount, found in _mistakes(line)),
        key=lambda pair: pair[0],
        default=(_SLACK, _diagnosis(Cause.UNKNOWN)),
    )
    right = adjusted(line.base_price, line.caf_percent, line.fuel_percent).real_price
    explains = gap <= _SLACK and gap < abs(right - line.billed)
    return found if explains else _diagnosis(Cause.UNKNOWN)
