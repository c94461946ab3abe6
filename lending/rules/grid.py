"""A business credit's payment dates, and the annuity's 30-day months (4.7, 7.1)."""

from calendar import isleap
from datetime import date
from functools import cache

from core.dates import EARLIEST_DAY, LATEST_DAY
from lending.rules.terms import Terms

_MONTH_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def month_number(day: date) -> int:
    return day.year * 12 + day.month - 1


def day_in(month: int, number: int) -> date:
    """That day of a month numbered by `month_number`, or its last day where it is shorter."""
    year, index = divmod(month, 12)
    if number > 28:
        number = min(number, _MONTH_DAYS[index] + (index == 1 and isleap(year)))
    return date(year, index + 1, number)


_EARLIEST_MONTH = month_number(EARLIEST_DAY)


@cache
def _each_month(number: int) -> list[date]:
    """That day of every month that terms can name, shared by all schedules."""
    return [day_in(month, number) for month in range(_EARLIEST_MONTH, month_number(LATEST_DAY) + 1)]


def month_end(day: date) -> date:
    return day_in(month_number(day), 31)


def monthly_after(day: date, number: int) -> date:
    """The first day after `day` that is day `number` of its month."""
    this_month = day_in(month_number(day), number)
    return this_month if this_month > day else day_in(month_number(day) + 1, number)


def days_30e(start: date, end: date) -> int:
    return 30 * (month_number(end) - month_number(start)) + min(end.day, 30) - min(start.day, 30)


class Grid:
    """The payment dates of an annuity or linear credit that ends on `last_on`, numbered from 0."""

    __slots__ = ("first_month", "first_on", "last_on", "months", "payment_day")

    def __init__(self, terms: Terms, last_on: date) -> None:
        self.first_on = terms.first_payment_on or last_on
        self.first_month = month_number(self.first_on)
        self.last_on = last_on
        self.payment_day = terms.payment_day or self.first_on.day
        self.months = terms.months_between_payments

    def _date(self, number: int) -> date:
        if not number:
            return self.first_on
        return day_in(self.first_month + number * self.months, self.payment_day)

    def number_from(self, day: date) -> int:
        """The number of the first payment on or after `day`."""
        number = max(0, (month_number(day) - self.first_month) // self.months)
        return number + (self._date(number) < day)

    def payment(self, number: int) -> date:
        return min(self._date(number), self.last_on)

    def payments(self, first: int, stop: int) -> list[date]:
        """The dates numbered from `first`, at least 1, up to but without `stop`."""
        month, step = self.first_month - _EARLIEST_MONTH, self.months
        return _each_month(self.payment_day)[month + first * step : month + stop * step : step]

    def after(self, day: date) -> date:
        """The next payment date. Past the last one, interest falls due monthly."""
        if day >= self.last_on:
            return monthly_after(day, self.payment_day)
        number = self.number_from(day)
        on = self.payment(number)
        return on if on > day else self.payment(number + 1)

    def count_from(self, day: date) -> int:
        """How many payment dates are left, from the one on `day`."""
        return self.number_from(self.last_on) - self.number_from(day) + 1

    def holds(self, day: date) -> bool:
        number = self.payment_day
        return day.day == number or (day.day < number and day == month_end(day))

    def length(self, start: date, end: date) -> int:
        """A period's days in 30-day months."""
        if self.holds(start) and self.holds(end):
            return 30 * (month_number(end) - month_number(start))
        return days_30e(start, end)

    def days_into(self, start: date, end: date, day: date) -> int:
        """How far `day` lies into the period from `start` to `end`."""
        length = self.length(start, end)
        return length if day >= end else min(days_30e(start, day), length)

    def lengths_after(self, day: date) -> list[tuple[int, int]]:
        """The periods after the payment on `day`: each length, and how many in a row have it.

        Only the period after the first payment and the last period can have an odd length.
        """
        first, last = self.number_from(day), self.number_from(self.last_on)
        head, tail = [], []
        if first == 0 < last and not self.holds(self.first_on):
            head = [(self.length(self.first_on, self.payment(1)), 1)]
            first += 1
        if first < last and self._date(last) != self.last_on:
            tail = [(self.length(self._date(last - 1), self.last_on), 1)]
            last -= 1
        return [*head, (30 * self.months, last - first), *tail]
