"""Published figures as the rules see them. The series app fills these from its store."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache

from core.calendars import LITHUANIA
from core.dates import Month


@dataclass(frozen=True, slots=True)
class Figure:
    series: str
    period: Month | date
    value: Decimal
    base: int | None = None
    published_on: date | None = None
    published_known: bool = False  # False: published_on is an estimate
    source: str = ""  # a publisher's code, or how else the figure came in
    id: int | None = None  # the stored row, so that a revision can be traced to its users


@dataclass(frozen=True, slots=True)
class MonthlyHistory:
    """Every version of every figure of a monthly series, a revision after what it revises."""

    series: str
    figures: tuple[Figure, ...]
    release_working_day: int


@cache
def estimated_release_on(month: Month, release_working_day: int) -> date:
    """When a month's figure usually comes out: that Lithuanian working day of the next month."""
    return LITHUANIA.nth_working_day(month + 1, release_working_day)
