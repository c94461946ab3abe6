from datetime import date
from decimal import Decimal as D

import pytest
from django.core.exceptions import ValidationError
from django.utils import translation

from core import display
from core.forms import DayField, MonthField, NumberField


@pytest.mark.parametrize("language", ["en", "lt", "pl"])
@pytest.mark.parametrize(
    "typed", ["1234.56", "1 234,56", "1\u00a0234,56", "1,234.56", "1.234,56", " 1234,560 "]
)
def test_an_amount_is_read_in_any_usual_form(typed, language):
    with translation.override(language):
        assert NumberField(decimal_places=2).clean(typed) == D("1234.56")


@pytest.mark.parametrize("language", ["en", "lt", "pl"])
def test_a_point_before_three_digits_is_never_a_thousand(language):
    with translation.override(language):
        assert NumberField().clean("102.345") == D("102.345")


def test_a_comma_before_three_digits_is_asked_about_in_english_only():
    with pytest.raises(ValidationError, match=r"Write 1234 or 1\.234"):
        NumberField().clean("1,234")
    with translation.override("lt"):
        assert NumberField().clean("1,234") == D("1.234")


@pytest.mark.parametrize("typed", ["1e999", "NaN", "Infinity", "1,23,4", "12 34", "9" * 40, "-"])
def test_what_is_no_ordinary_number_is_refused(typed):
    with pytest.raises(ValidationError):
        NumberField().clean(typed)


def test_a_third_decimal_is_refused_and_not_rounded():
    with pytest.raises(ValidationError, match="2 decimal places"):
        NumberField(decimal_places=2).clean("1.005")


def test_days_and_months():
    assert MonthField().clean("03.2022") == date(2022, 3, 1)
    with pytest.raises(ValidationError, match="Enter a date between"):
        DayField().clean("9999-12-31")


@pytest.mark.parametrize(
    ("language", "money", "percent", "day"),
    [
        ("en", "−1,234.50 EUR", "20.5%", "25 Jul 2022"),
        ("lt", "−1 234,50 EUR", "20,5 %", "2022-07-25"),
        ("pl", "−1 234,50 EUR", "20,5%", "25.07.2022"),
    ],
)
def test_figures_are_shown_in_the_readers_format(language, money, percent, day):
    with translation.override(language):
        shown = [
            display.money("-1234.5", "EUR"),
            display.percent("20.5"),
            display.day("2022-07-25"),
        ]
    assert [text.replace("\u00a0", " ") for text in shown] == [money, percent, day]


@pytest.mark.parametrize("language", ["en", "lt", "pl"])
@pytest.mark.parametrize("typed", ["150.000", "150,000"])
def test_an_amount_with_three_digits_after_its_only_mark_is_asked_about(language, typed):
    with translation.override(language), pytest.raises(ValidationError, match=r"150000 .+ 150\.00"):
        NumberField(decimal_places=2).clean(typed)
