"""Working days in Lithuania, in Poland and on the euro interbank market."""

from collections.abc import Callable, Iterable
from datetime import date
from functools import cache

import holidays

from core.dates import DAY, Month, days_through


class Calendar:
    def __init__(self, holidays_in: Callable[[int], Iterable[date]]) -> None:
        self._holidays_in = cache(lambda year: frozenset(holidays_in(year)))

    def is_working_day(self, day: date) -> bool:
        return day.weekday() < 5 and day not in self._holidays_in(day.year)

    def on_or_before(self, day: date) -> date:
        while not self.is_working_day(day):
            day -= DAY
        return day

    def on_or_after(self, day: date) -> date:
        while not self.is_working_day(day):
            day += DAY
        return day

    def add_working_days(self, day: date, count: int) -> date:
        """The `count`th working day after `day`, or before it for a negative count."""
        for _ in range(abs(count)):
            day = self.on_or_after(day + DAY) if count > 0 else self.on_or_before(day - DAY)
        return day

    def nth_working_day(self, month: Month, number: int) -> date:
        return self.add_working_days(month.first_day - DAY, number)

    def working_days(self, first: date, last: date) -> list[date]:
        return [day for day in days_through(first, last) if self.is_working_day(day)]


LITHUANIA = Calendar(lambda year: holidays.country_holidays("LT", years=year))
POLAND = Calendar(lambda year: holidays.country_holidays("PL", years=year))
TARGET = Calendar(lambda year: holidays.financial_holidays("ECB", years=year))
