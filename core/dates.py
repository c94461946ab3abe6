"""Calendar arithmetic. Nothing here reads the clock."""

import calendar
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Protocol

DAY = timedelta(days=1)

# Input outside these days is refused, which keeps all date arithmetic far from overflow.
EARLIEST_DAY = date(1990, 1, 1)
LATEST_DAY = date(2099, 12, 31)


class InMonth(Protocol):
    """A day, or a longer period by the month in which it begins."""

    @property
    def year(self) -> int: ...

    @property
    def month(self) -> int: ...


@dataclass(frozen=True, order=True, slots=True)
class Month:
    """A calendar month. The database stores one as its first day."""

    year: int
    month: int

    @classmethod
    def of(cls, day: InMonth) -> "Month":
        return cls(day.year, day.month)

    @classmethod
    def parse(cls, text: str) -> "Month":
        """Read `2022-01`."""
        if not re.fullmatch(r"[1-9][0-9]{3}-(0[1-9]|1[0-2])", text):
            raise ValueError(f"not a month: {text!r}")
        return cls(int(text[:4]), int(text[5:]))

    @property
    def first_day(self) -> date:
        return date(self.year, self.month, 1)

    @property
    def last_day(self) -> date:
        return self.day(31)

    def day(self, number: int) -> date:
        """That day of the month, or the last one where the month is shorter."""
        if number > 28:
            number = min(number, calendar.monthrange(self.year, self.month)[1])
        return date(self.year, self.month, number)

    def months_since(self, earlier: "Month") -> int:
        return (self.year - earlier.year) * 12 + self.month - earlier.month

    def __add__(self, months: int) -> "Month":
        year, index = divmod(self.year * 12 + self.month - 1 + months, 12)
        return Month(year, index + 1)

    def __sub__(self, months: int) -> "Month":
        return self + -months

    def __str__(self) -> str:
        return f"{self.year:04}-{self.month:02}"


def add_months(day: date, months: int) -> date:
    """The same day of the month, or the month's last day where there is none."""
    return (Month.of(day) + months).day(day.day)


def days_through(first: date, last: date) -> Iterator[date]:
    return (first + timedelta(days=offset) for offset in range((last - first).days + 1))


def months_through(first: Month, last: Month) -> Iterator[Month]:
    return (first + offset for offset in range(last.months_since(first) + 1))
