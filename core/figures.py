"""Published figures as the rules see them. The series app fills these from its store."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cache

from core.calendars import LITHUANIA
from core.dates import Month, months_through
from core.periods import Period, Span, span_of


@dataclass(frozen=True, slots=True)
class Figure:
    series: str
    period: Period
    value: Decimal
    base: int | None = None
    published_on: date | None = None
    published_known: bool = False  # False: published_on is an estimate
    source: str = ""  # a publisher's code, or how else the figure came in
    id: int | None = None  # the stored row, so that a revision can be traced to its users


@dataclass(frozen=True, slots=True)
class MonthlyHistory:
    """Every version of every month's figure, a revision after what it revises.

    A quarterly or yearly figure is here once for each of its months, and a dated price as each
    month's mean.
    """

    series: str
    figures: tuple[Figure, ...]
    release_working_day: int
    release_day: int | None = None  # where set, it takes the place of the working day
    span_months: int = 1  # 3 for a quarterly series and 12 for a yearly one
    is_relative: bool = False  # each figure is against the period before it, as 100
    is_mean: bool = False  # each figure is a month's mean of dated prices

    def period_of(self, month: Month) -> Span:
        """The period under which the month's figure is published."""
        return span_of(month, self.span_months)

    def estimated_on(self, month: Month) -> date:
        return usual_release_on(self.period_of(month), self.release_working_day, self.release_day)

    def links(self, start: Month, end: Month) -> list[Month]:
        """The months whose relatives multiply up from `start` to `end`: one for each period."""
        months = months_through(start + 1, end)
        return [month for month in months if self.period_of(month) != self.period_of(month - 1)]


@cache
def estimated_release_on(month: Month, release_working_day: int) -> date:
    """When a month's figure usually comes out: that Lithuanian working day of the next month."""
    return LITHUANIA.nth_working_day(month + 1, release_working_day)


def usual_release_on(period: Span, working_day: int, day: int | None = None) -> date:
    """So many days after the period's end or, without `day`, so many Lithuanian working days."""
    if day:
        return period.last_day + timedelta(days=day)
    return estimated_release_on(Month.of(period.last_day), working_day)
