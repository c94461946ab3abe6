from decimal import Decimal as D
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.money import cents, percent_of, round_half_up, trimmed


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (D("0.005"), "0.01"),
        (D("0.00499999999999999999999999999999999"), "0.00"),
        (D("-0.005"), "-0.01"),
        (D("-0.004"), "0.00"),
        (D("2.675"), "2.68"),
        (D("0.125"), "0.13"),
        (Fraction(1, 3), "0.33"),
        (Fraction(2, 3), "0.67"),
        (D("1E+3"), "1000.00"),
    ],
)
def test_a_half_cent_goes_away_from_zero(value, expected):
    assert str(cents(value)) == expected


@given(st.fractions(), st.integers(0, 8))
def test_rounding_moves_a_value_by_at_most_half_a_unit(value, places):
    assert abs(Fraction(round_half_up(value, places)) - value) <= Fraction(1, 2 * 10**places)


def test_a_percentage_is_rounded_once():
    assert percent_of(D("10.50"), D("21")) == D("2.21")  # 2.205


@pytest.mark.parametrize(
    ("value", "keep", "expected"),
    [("100.000000", 0, "100"), ("100.000000", 2, "100.00"), ("1.234500", 2, "1.2345")],
)
def test_padding_is_dropped(value, keep, expected):
    assert str(trimmed(D(value), keep)) == expected
