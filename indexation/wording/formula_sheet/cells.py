"""Rounding and counting as a spreadsheet must do them, since it counts in binary."""

from decimal import Decimal
from fractions import Fraction

from core.money import round_half_up, trimmed

# The decimals that are trusted. Those beyond are noise, which would tip an exact half.
RATIO_NOISE = 13
LEVEL_NOISE = 10
_UNIT_NOISE = 6  # of a value counted in its last decimal
_SHOWN_PLACES = 10


def cell(key: str) -> str:
    return f"{{{key}}}"


def unless_blank(key: str, given: str, blank: str) -> str:
    return f"IF(ISBLANK({cell(key)}),{blank},{given})"


def rounded(value: str, term: str, noise: int) -> str:
    """To the decimals in the term's cell, and not at all while that is empty."""
    return unless_blank(term, f"ROUND(ROUND({value},{noise}),{cell(term)})", value)


def down(value: str, places: str, noise: str | int = _UNIT_NOISE) -> str:
    """LibreOffice's ROUNDDOWN first rounds to 12 digits, which loses a large price's cent."""
    return f"INT(ROUND(({value})*10^{places},{noise}))/10^{places}"


def up(value: str, places: str, noise: str | int = _UNIT_NOISE) -> str:
    return f"-{down(f'-({value})', places, noise)}"


def whole_months(since: str, on: str) -> str:
    months = f"((YEAR({on})-YEAR({since}))*12+MONTH({on})-MONTH({since}))"
    return f"{months}-IF(EDATE({since},{months})>{on},1,0)"


def stated(value: Fraction | None) -> Decimal | None:
    return None if value is None else trimmed(round_half_up(value, _SHOWN_PLACES))
