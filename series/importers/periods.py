"""Quarters and years as people write them, in a file or a form."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from django.utils.translation import gettext as _

from core.periods import Quarter, Span, Year, span_of
from core.tables import Cell, DayColumn, cell_text, folded
from core.tables.days import ORDERS, day_readings

_FILLERS = {"m", "r", "rok", "roku", "metai", "metu", "year", "of", "st", "nd", "rd", "th"}
_QUARTER = {"q", "qtr", "quarter", "k", "ketv", "ketvirtis", "ketvircio", "kw", "kwartal"}
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_NUMBERS = {"1": 1, "2": 2, "3": 3, "4": 4} | _ROMAN


def _words(text: str) -> list[str]:
    words = re.findall("[0-9]+|[^0-9 ]+", folded(text[:60]))
    return [word for word in words if word not in _FILLERS]


def _year(word: str) -> int | None:
    return int(word) if re.fullmatch("[12][0-9]{3}", word) else None


def _quarter(text: str) -> Quarter | None:
    """`2026-2` may be February, so a digit needs a word for the quarter beside it."""
    words = _words(text)
    rest = [word for word in words if word not in _QUARTER]
    is_named = len(words) == len(rest) + 1
    for number, year in (rest, rest[::-1]) if len(rest) == 2 else ():
        if is_named and re.fullmatch("[1-9][0-9]", year):
            year = f"19{year}" if year >= "90" else f"20{year}"
        if number in (_NUMBERS if is_named else _ROMAN) and (whole := _year(year)):
            return Quarter(whole, _NUMBERS[number])
    return None


def _whole_year(text: str) -> Year | None:
    words = _words(re.sub(r"[.,]0+\Z", "", text))
    return Year(year) if len(words) == 1 and (year := _year(words[0])) else None


@dataclass(frozen=True, eq=False, kw_only=True)
class SpanColumn(DayColumn):
    """Gives a quarter or a year, from its name or from its first or last day."""

    months: int = 3

    def readings(self, cell: Cell) -> Mapping[str, date]:
        text = cell_text(cell)
        if named := _quarter(text) if self.months == 3 else _whole_year(text):
            return dict.fromkeys(ORDERS, named.first_day)
        spans = {
            order: (day, span_of(day, self.months)) for order, day in day_readings(text).items()
        }
        return {
            order: span.first_day
            for order, (day, span) in spans.items()
            if day in (span.first_day, span.last_day)
        }

    def convert(self, cell: Cell, convention: str) -> Span:
        refusal = (
            _("“%(value)s” is not a quarter. Write it as 2024-Q1.")
            if self.months == 3
            else _("“%(value)s” is not a year. Write it as 2024.")
        )
        return span_of(self._in_range(cell, self._reading(cell, convention, refusal)), self.months)
