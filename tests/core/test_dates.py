from datetime import date

import pytest

from core.calendars import LITHUANIA, POLAND, TARGET
from core.dates import Month, add_months


@pytest.mark.parametrize(
    ("day", "months", "expected"),
    [
        (date(2021, 8, 31), 6, date(2022, 2, 28)),
        (date(2023, 8, 31), 6, date(2024, 2, 29)),
        (date(2024, 2, 29), 12, date(2025, 2, 28)),
        (date(2022, 1, 15), -1, date(2021, 12, 15)),
    ],
)
def test_adding_months_stops_at_a_short_months_end(day, months, expected):
    assert add_months(day, months) == expected


@pytest.mark.parametrize("text", ["2022-13", "2022-1", "22-01", "2022-01-01", "２０２２-01", ""])
def test_what_is_no_month_is_refused(text):
    with pytest.raises(ValueError, match="not a month"):
        Month.parse(text)


def test_each_calendar_has_its_own_holidays():
    statehood_day, constitution_day, good_friday = (
        date(2022, 7, 6),
        date(2022, 5, 3),
        date(2022, 4, 15),
    )
    days = (statehood_day, constitution_day, good_friday)
    assert [LITHUANIA.is_working_day(day) for day in days] == [False, True, True]
    assert [POLAND.is_working_day(day) for day in days] == [True, False, True]
    assert [TARGET.is_working_day(day) for day in days] == [True, True, False]


def test_working_days_are_counted_across_easter():
    assert TARGET.add_working_days(date(2022, 4, 19), -2) == date(2022, 4, 13)
    assert LITHUANIA.add_working_days(date(2022, 4, 14), 2) == date(2022, 4, 19)
