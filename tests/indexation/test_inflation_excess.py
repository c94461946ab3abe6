"""Both sides of each limit of the inflation excess clause. A figure comes out on the next 10th."""

from datetime import date
from decimal import Decimal

import pytest

from core.dates import Month
from indexation.rules.terms import INFLATION_EXCESS, Previous
from tests.support.indexation import on_the_tenth, run_rule


def ask(values, requested_on="2022-12-20", in_force_on="2022-01-15", **more):
    return run_rule(on_the_tenth(values), in_force_on, requested_on, INFLATION_EXCESS, **more)


@pytest.mark.parametrize(
    ("inflation", "rate"),
    [
        *(("9.9", None), ("10.0", "100.00"), ("10.1", "100.10")),
        *(("-9.9", None), ("-10.0", "100.00"), ("-12.5", "97.50")),
    ],
)
def test_only_the_part_beyond_ten_percent_counts_in_inflation_and_deflation(inflation, rate):
    result = ask({"2022-10": inflation})
    assert result.rates == ((Decimal(rate),) if rate else ())
    said = [step.code for step in result.warnings] == ["indexation.exactly-at-threshold"]
    assert said == (rate == "100.00")


@pytest.mark.parametrize(
    ("day", "rate"), [("2022-11-30", 111), ("2022-12-01", 112), ("2022-12-31", 112)]
)
def test_a_december_request_takes_octobers_figure_even_when_novembers_is_out(day, rate):
    assert ask({"2022-09": "21", "2022-10": "22", "2022-11": "23"}, day).rates == (rate,)


@pytest.mark.parametrize(
    ("day", "reasons"),
    [
        ("2022-07-14", ("too-early", "figure-too-early")),
        ("2022-07-15", ("figure-too-early",)),
        ("2022-08-31", ("figure-too-early",)),
        ("2022-09-01", ()),
    ],
)
def test_in_force_in_january_means_julys_figure_and_so_september(day, reasons):
    result = ask(dict.fromkeys(["2022-05", "2022-06", "2022-07"], "20"), day)
    assert (result.reasons, result.earliest_on) == (reasons, date(2022, 9, 1))


@pytest.mark.parametrize(("signed_on", "eligible"), [((4, 30), True), ((5, 1), False)])
def test_the_seventh_month_is_counted_again_from_the_last_recalculation(signed_on, eligible):
    previous = Previous(date(2022, *signed_on))
    assert ask({"2022-10": "20"}, in_force_on="2021-01-01", previous=previous).eligible == eligible


def test_neither_neighbour_stands_in_for_a_missing_month():
    result = ask({"2022-09": "21", "2022-11": "23"})
    assert (result.reasons, result.missing_month) == (("figure-missing",), Month(2022, 10))


def test_x_follows_the_contracts_own_threshold():
    assert ask({"2022-10": "8"}, threshold_percent="5").rates == (103,)
    assert not ask({"2022-10": "5"}, threshold_percent="5", threshold_inclusive=False).eligible
