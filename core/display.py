"""Numbers and dates in the reader's language."""

from datetime import date
from decimal import Decimal

from django.utils import formats, translation
from django.utils.translation import gettext

from core.dates import Month
from core.money import round_half_up, trimmed
from core.periods import Period, Quarter, Year, parse_period

NO_BREAK_SPACE = "\u00a0"


def _english() -> bool:
    return (translation.get_language() or "en").startswith("en")


def number(value: Decimal | int | str, places: int | None = None) -> str:
    """With the decimals that it has, or rounded to `places`."""
    exact = Decimal(value) if places is None else round_half_up(Decimal(value), places)
    text = f"{exact:,f}".replace("-", "−")
    return text if _english() else text.replace(",", NO_BREAK_SPACE).replace(".", ",")


def money(amount: Decimal | int | str, currency: str = "", places: int = 2) -> str:
    """At least `places` decimals, and more only where a rate has them."""
    text = number(trimmed(Decimal(amount), places))
    return f"{text}{NO_BREAK_SPACE}{currency}" if currency else text


def percent(value: Decimal | int | str, places: int | None = None) -> str:
    lithuanian = translation.get_language() == "lt"
    return number(value, places) + (f"{NO_BREAK_SPACE}%" if lithuanian else "%")


def day(value: date | str) -> str:
    moment = date.fromisoformat(value) if isinstance(value, str) else value
    return formats.date_format(moment).replace(" ", NO_BREAK_SPACE)


def month(value: Period | str) -> str:
    if isinstance(value, str):
        value = Month.parse(value[:7])
    return formats.date_format(date(value.year, value.month, 1), "YEAR_MONTH_FORMAT")


def period(value: Period | str) -> str:
    match parse_period(value) if isinstance(value, str) else value:
        case Year(year):
            return str(year)
        case Quarter(year, quarter):
            roman = ("I", "II", "III", "IV")[quarter - 1]
            # Translators: outside English the number is written I to IV.
            text = gettext("Q%(number)s %(year)s")
            return text % {"number": quarter if _english() else roman, "year": year}
        case Month() as whole:
            return month(whole)
        case date() as one:
            return day(one)
