"""What a published figure describes: a day, a month, a quarter or a year."""

import re
from dataclasses import dataclass
from datetime import date

from core.dates import Month


@dataclass(frozen=True, order=True, slots=True)
class Quarter:
    year: int
    number: int

    @property
    def month(self) -> int:
        """The one in which it begins."""
        return self.number * 3 - 2

    @property
    def first_day(self) -> date:
        return date(self.year, self.month, 1)

    @property
    def last_day(self) -> date:
        return Month(self.year, self.month + 2).last_day

    def __str__(self) -> str:
        return f"{self.year:04}-Q{self.number}"


@dataclass(frozen=True, order=True, slots=True)
class Year:
    year: int

    @property
    def month(self) -> int:
        """The one in which it begins."""
        return 1

    @property
    def first_day(self) -> date:
        return date(self.year, 1, 1)

    @property
    def last_day(self) -> date:
        return date(self.year, 12, 31)

    def __str__(self) -> str:
        return f"{self.year:04}"


Span = Month | Quarter | Year
Period = Span | date


def span_of(day: Period, months: int) -> Span:
    """The month (1), quarter (3) or year (12) that holds the day."""
    if months == 1:
        return Month(day.year, day.month)
    return Quarter(day.year, (day.month + 2) // 3) if months == 3 else Year(day.year)


def first_day(period: Period) -> date:
    """The database stores a period as this day."""
    return period if isinstance(period, date) else period.first_day


def last_day(period: Period) -> date:
    return period if isinstance(period, date) else period.last_day


def parse_period(text: str) -> Period:
    """Read `2026`, `2026-Q2`, `2026-05` or `2026-05-29`."""
    if found := re.fullmatch(r"([1-9][0-9]{3})(?:-Q([1-4]))?", text):
        return Quarter(int(found[1]), int(found[2])) if found[2] else Year(int(found[1]))
    return Month.parse(text) if len(text) <= len("2026-05") else date.fromisoformat(text)
