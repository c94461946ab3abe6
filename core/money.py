"""Exact rounding. Rules keep ratios as Fractions and round once, so no half cent is lost."""

from decimal import MAX_PREC, ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

ZERO = Decimal("0.00")

_EXACT = Context(prec=MAX_PREC, rounding=ROUND_HALF_UP)


def round_half_up(value: Decimal | Fraction, places: int) -> Decimal:
    """Round to `places` decimals, a half going away from zero. Never gives a negative zero."""
    numerator, denominator = value.as_integer_ratio()
    units = (abs(numerator) * 10**places * 2 + denominator) // (denominator * 2)
    return Decimal(-units if numerator < 0 else units).scaleb(-places, _EXACT)


def cents(value: Decimal | Fraction) -> Decimal:
    return round_half_up(value, 2)


def percent_of(amount: Decimal, percent: Decimal) -> Decimal:
    """That percentage of the amount, in cents."""
    return cents(Fraction(amount) * Fraction(percent) / 100)


def trimmed(value: Decimal, keep_places: int = 0) -> Decimal:
    """Drop the zeros that a database column pads a number with, keeping `keep_places`."""
    needed = -int(value.normalize(_EXACT).as_tuple().exponent)
    return round_half_up(value, max(needed, keep_places))
