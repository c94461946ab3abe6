"""Columns that show a value in the reader's format and export it as it is."""

from datetime import date
from decimal import Decimal
from typing import Any

import django_tables2 as tables

from core import display
from core.dates import Month
from core.money import trimmed

_RIGHT = {"td": {"class": "number"}, "th": {"class": "number"}}


class Table(tables.Table):
    """A column with `visible=False` is left off the page and still exported."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kwargs.setdefault("attrs", {"class": "table table-hover align-middle"})
        kwargs.setdefault("default", "–")
        super().__init__(*args, **kwargs)


class NumberColumn(tables.Column):
    def __init__(self, *args: Any, places: int = 0, percent: bool = False, **kwargs: Any) -> None:
        super().__init__(*args, attrs=_RIGHT, **kwargs)
        self.places, self.percent = places, percent

    def render(self, value: Decimal) -> str:
        return (display.percent if self.percent else display.number)(self.value(value))

    def value(self, value: Decimal) -> Decimal:
        return trimmed(Decimal(value), self.places)


class MoneyColumn(tables.Column):
    """`currency` is the path from the row to its currency code."""

    def __init__(self, *args: Any, currency: str = "currency", **kwargs: Any) -> None:
        super().__init__(*args, attrs=_RIGHT, **kwargs)
        self.currency = tables.A(currency)

    def render(self, value: Decimal, record: object) -> str:
        return display.money(value, self.currency.resolve(record, quiet=True) or "")

    def value(self, value: Decimal) -> Decimal:
        return trimmed(value, 2)


class DayColumn(tables.Column):
    def render(self, value: date) -> str:
        return display.day(value)

    def value(self, value: date) -> date:
        return value


class MonthColumn(tables.Column):
    def render(self, value: date) -> str:
        return display.month(value)

    def value(self, value: date) -> str:
        return str(Month.of(value))
