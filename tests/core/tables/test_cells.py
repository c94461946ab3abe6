from datetime import date
from decimal import Decimal

import pytest

from core import tables
from core.dates import Month
from core.tables import BadCell

NUMBER = tables.NumberColumn("", "", places=2)
PERCENT = tables.PercentColumn("", "")
DAY, MONTH = tables.DayColumn("", ""), tables.MonthColumn("", "")


@pytest.mark.parametrize(
    "text",
    [
        *("1234.5", "1234,5", "1 234,50", "1\u202f234,5", "1.234,50", "1,234.50", "1'234.5"),
        *("+1234.5", "€1,234.50", "1 234,50 zł", "1234,5 Eur", "1.2345E+03", "1234.500000"),
    ],
)
def test_ways_to_write_a_number(text):
    assert NUMBER.read(text) == Decimal("1234.5")


@pytest.mark.parametrize("text", ["-12.5", "−12,5", "(12.50)", "12.50-", "-€12.50", "- 12,5"])
def test_ways_to_write_a_negative_number(text):
    assert NUMBER.read(text) == Decimal("-12.5")


@pytest.mark.parametrize(
    "text",
    [
        *("2024-03-31", "2024.03.31", "2024 03 31", "31.03.2024", "31/03/2024", "3/31/2024"),
        *("31 March 2024", "Mar 31, 2024", "31-Mar-24", "2024 m. kovo 31 d.", "31 marca 2024 r."),
        *("31 III 2024", "20240331", "45382", "2024-03-31T00:00:00", "3/31/2024 12:00 AM"),
    ],
)
def test_ways_to_write_a_day(text):
    assert DAY.read(text) == date(2024, 3, 31)


@pytest.mark.parametrize(
    "text",
    [
        *("2022-01", "2022M01", "01.2022", "1/2022", "202201", "2022 m. sausis", "styczeń 2022"),
        *("2022 m. sausio mėn.", "January 2022", "Jan-22", "sty.22", "2022-01-01", "44562"),
    ],
)
def test_ways_to_write_a_month(text):
    assert MONTH.read(text) == Month(2022, 1)


@pytest.mark.parametrize(
    ("column", "text", "cause"),
    [
        (NUMBER, "", "value is needed"),
        (NUMBER, "1,234", "more than one way"),
        (NUMBER, "12,34,56", "not a number"),
        (NUMBER, "1e999", "not a number"),
        (NUMBER, "NaN", "value is needed"),
        (NUMBER, "5%", "not a number"),
        (NUMBER, "0.125", "too many decimals"),
        (NUMBER, "9" * 14, "too many digits"),
        (PERCENT, "1000", "too large"),
        (tables.IntegerColumn("", ""), "1.5", "not a whole number"),
        (DAY, "2023-02-29", "not a date"),
        (DAY, "03/04/2024", "more than one way"),
        (DAY, "9999-12-31", "not between the years"),
        (MONTH, "2022M13", "not a month"),
        (MONTH, "2022.1", "not a month"),
        (MONTH, "2022", "not a month"),
        (MONTH, "2022-Q1", "not a month"),
        (tables.TextColumn("", ""), "1.23457E+11", "shortened a long number"),
        (tables.TextColumn("", "", max_length=2), "abc", "too long"),
        (tables.YesNoColumn("", ""), "maybe", "neither yes nor no"),
        (tables.CurrencyColumn("", ""), "$", "not a currency code"),
        (tables.ChoiceColumn("", "", choices=[("a", "Buyer")]), "b", "not one of: Buyer"),
    ],
)
def test_a_bad_cell_is_refused_with_its_cause(column, text, cause):
    with pytest.raises(BadCell, match=cause):
        column.read(text)
