"""Days and months as people and spreadsheets write them."""

import re
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache

from core.tables.cells import folded
from core.tables.workbook import DAY_ZERO

ORDERS = ("dmy", "mdy", "ymd")

_NAMES = [
    "january sausis sausio styczen stycznia i",
    "february vasaris vasario luty lutego ii",
    "march kovas kovo marzec marca iii",
    "april balandis balandzio kwiecien kwietnia iv",
    "may geguze geguzes maj maja v",
    "june birzelis birzelio czerwiec czerwca vi",
    "july liepa liepos lipiec lipca vii",
    "august rugpjutis rugpjucio rgp sierpien sierpnia viii",
    "september rugsejis rugsejo rgs wrzesien wrzesnia ix",
    "october spalis spalio spl pazdziernik pazdziernika x",
    "november lapkritis lapkricio lap listopad listopada xi",
    "december gruodis gruodzio grd grudzien grudnia xii",
]
_FILLERS = {"m", "d", "r", "men", "roku", "metu", "of", "st", "nd", "rd", "th"}
_WEEKDAYS = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", re.IGNORECASE)
_TIME = re.compile(
    r"(T|,? +)[0-9]{1,2}:[0-9]{2}(:[0-9]{2}([.,][0-9]+)?)? ?([AP]M)? ?(Z|UTC|[+-][0-9:]{2,5})?$",
    re.IGNORECASE,
)
_ALLOWED = re.compile(r"\w[\w ,./'–‑-]*")


def _month_named(word: str) -> int | None:
    """A whole name, or three letters or more that begin only one month's."""
    found = [
        number
        for number, names in enumerate(_NAMES, 1)
        if any(name == word or (len(word) > 2 and name.startswith(word)) for name in names.split())
    ]
    return found[0] if len(found) == 1 else None


def _parts(text: str) -> list[str]:
    text = _TIME.sub("", _WEEKDAYS.sub("", text)) if len(text) <= 60 else ""
    words = re.findall("[0-9]+|[^0-9 ]+", folded(text)) if _ALLOWED.fullmatch(text) else []
    return [word for word in words if word not in _FILLERS]


def _day(year: str, month: str, day: str) -> date | None:
    number = int(month) if re.fullmatch("[0-9]{1,2}", month) else _month_named(month)
    if number and re.fullmatch("[0-9]{2}|[0-9]{4}", year) and re.fullmatch("[0-9]{1,2}", day):
        century = 0 if len(year) == 4 else 1900 if int(year) >= 90 else 2000
        with suppress(ValueError):
            return date(century + int(year), number, int(day))
    return None


def _whatever_the_order(day: date | None) -> dict[str, date]:
    return dict.fromkeys(ORDERS, day) if day else {}


@lru_cache(maxsize=8192)
def day_readings(text: str) -> dict[str, date]:
    """The day meant under each order of day, month and year that the text fits."""
    if serial := re.fullmatch(r"([3-7][0-9]{4})([.,]0+)?", text):
        return _whatever_the_order(DAY_ZERO + timedelta(days=int(serial[1])))
    if re.fullmatch("[0-9]{8}", text):
        return _whatever_the_order(_day(text[:4], text[4:6], text[6:]))
    parts = _parts(text)
    if len(parts) != 3:
        return {}
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        return _whatever_the_order(_day(first, second, third))
    if not first.isdigit():
        return _whatever_the_order(_day(third, first, second))
    # Nobody who writes the month first puts dots between the numbers.
    if not second.isdigit() or (len(third) == 4 and "." in text[:3]):
        return _whatever_the_order(_day(third, second, first))
    days = (_day(third, second, first), _day(third, first, second), _day(first, second, third))
    return {order: day for order, day in zip(ORDERS, days, strict=True) if day}


@lru_cache(maxsize=8192)
def month_readings(text: str) -> dict[str, date]:
    """As `day_readings`; a month written without a day gives its first."""
    parts = [text[:4], text[4:]] if re.fullmatch("[0-9]{6}", text) else _parts(text)
    if len(parts) != 2 or len(parts[0]) == 5:
        return day_readings(text)
    first, second = parts
    # A spreadsheet that takes 2022.10 for a number shows 2022.1, which is then not January.
    if re.fullmatch("[0-9]{4}[.,]1", text):
        return {}
    if first.isdigit() and second.isdigit() and 4 not in (len(first), len(second)):
        return {}
    year_first = first.isdigit() and (len(first) == 4 or not second.isdigit())
    return _whatever_the_order(_day(first, second, "1") if year_first else _day(second, first, "1"))
