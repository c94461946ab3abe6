"""Both sides of each limit of the index ratio clause. A figure comes out on the next 10th."""

from datetime import date
from decimal import Decimal

import pytest

from core.dates import Month
from indexation.rules.terms import Previous, Release
from tests.support.indexation import figure, on_the_tenth, published, run_rule


def ask(end, requested_on="2022-07-25", **more):
    figures = on_the_tenth({"2021-06": "100.00", "2022-05": end, "2022-06": end})
    return run_rule(figures, "2021-06-14", requested_on, **more)


def codes(steps):
    return [step.code.removeprefix("indexation.") for step in steps]


@pytest.mark.parametrize(
    ("end", "inclusive", "rate"),
    [
        ("110.01", False, "110.01"),
        ("110.00", False, None),
        ("110.00", True, "110.00"),
        ("109.99", True, None),
        ("89.99", False, "89.99"),
        ("90.00", False, None),
        ("90.00", True, "90.00"),
        ("90.01", True, None),
    ],
)
def test_the_threshold_is_exceeded_or_reached_in_a_rise_and_in_deflation(end, inclusive, rate):
    result = ask(end, threshold_inclusive=inclusive)
    assert result.rates == ((Decimal(rate),) if rate else ())
    assert result.reasons == (() if rate else ("below-threshold",))


def test_a_change_shown_as_ten_percent_qualifies_if_it_is_more():
    result = ask("110.00001")
    assert (result.change_percent, result.eligible) == (Decimal("10.0000"), True)


@pytest.mark.parametrize(("day", "reasons"), [("13", ("too-early",)), ("14", ())])
def test_the_wait_ends_on_the_anniversary(day, reasons):
    result = ask("120", f"2022-06-{day}")
    assert (result.reasons, result.earliest_on) == (reasons, date(2022, 6, 14))


def test_a_wait_from_a_leap_day_ends_on_the_last_of_february():
    figures = on_the_tenth({"2020-02": "100", "2021-01": "120"})
    assert not run_rule(figures, "2020-02-29", "2021-02-27").eligible
    assert run_rule(figures, "2020-02-29", "2021-02-28").eligible


@pytest.mark.parametrize(("last_day", "reasons"), [("25", ()), ("24", ("not-in-force",))])
def test_a_request_on_the_contracts_last_day_is_in_time(last_day, reasons):
    assert ask("120", ends_on=f"2022-07-{last_day}").reasons == reasons


def test_every_reason_is_given_in_order():
    result = ask("105", "2022-06-13", ends_on="2022-06-01")
    assert result.reasons == ("not-in-force", "too-early", "below-threshold")


@pytest.mark.parametrize(("day", "eligible"), [("24", False), ("25", True)])
def test_a_later_request_waits_from_the_signing_and_starts_at_the_last_end_month(day, eligible):
    figures = on_the_tenth({"2020-01": "50", "2021-06": "100", "2022-06": "111"})
    previous = Previous(date(2021, 7, 25), Month(2021, 6))
    result = run_rule(figures, "2020-01-01", f"2022-07-{day}", previous=previous)
    assert (result.eligible, result.change_percent) == (eligible, 11)


def test_an_agreed_start_month_replaces_that_of_conclusion():
    figures = on_the_tenth({"2021-03": "80", "2021-06": "100", "2022-06": "104"})
    result = run_rule(figures, "2021-06-14", "2022-07-25", start_month=Month(2021, 3))
    assert result.rates == (Decimal("130.00"),)


@pytest.mark.parametrize(("day", "change"), [("09", 15), ("10", 20)])
def test_a_figure_counts_from_the_day_it_is_published(day, change):
    figures = on_the_tenth({"2021-06": "100", "2022-05": "115", "2022-06": "120"})
    assert run_rule(figures, "2021-06-14", f"2022-07-{day}").change_percent == change


@pytest.mark.parametrize(("day", "change"), [("19", 20), ("20", 25)])
def test_a_revision_counts_from_its_own_day(day, change):
    figures = published(
        figure("2021-06", "100", None, "2021-07-10"),
        figure("2022-06", "120", None, "2022-07-10"),
        figure("2022-06", "125", None, "2022-07-20"),
    )
    assert run_rule(figures, "2021-06-14", f"2022-07-{day}").change_percent == change


# With 6 July a holiday, the 7th working day of July 2022 is the 12th.
@pytest.mark.parametrize(("day", "doubted"), [("04", False), ("05", True), ("19", True)])
def test_within_a_week_of_an_estimated_day_the_month_is_in_doubt(day, doubted):
    figures = on_the_tenth({"2021-06": "100", "2022-05": "115"})
    result = run_rule(figures, "2021-06-14", f"2022-07-{day}")
    assert result.change_percent == 15
    assert result.doubt == (Release(Month(2022, 6), date(2022, 7, 12)) if doubted else None)


def test_a_month_over_a_week_late_is_missing_and_no_older_one_stands_in():
    figures = on_the_tenth({"2021-06": "100", "2022-05": "115"})
    result = run_rule(figures, "2021-06-14", "2022-07-20")
    assert (result.reasons, result.missing_month) == (("figure-missing",), Month(2022, 6))


def test_indices_on_different_bases_are_never_divided():
    figures = published(figure("2025-01", "150", 2015), figure("2026-02", "104", 2025))
    assert run_rule(figures, "2025-01-14", "2026-03-25").reasons == ("figure-missing",)


def test_the_end_months_first_base_is_used_and_one_that_disagrees_is_named():
    figures = published(
        *(figure("2021-06", "100", 2015), figure("2022-06", "110.01", 2015)),
        *(figure("2021-06", "70", 2025), figure("2022-06", "77", 2025)),
    )
    result = run_rule(figures, "2021-06-14", "2022-07-25")
    assert (result.end.base, result.eligible) == (2015, True)
    assert codes(result.warnings) == ["base-decides"]


@pytest.mark.parametrize(
    ("end", "rates", "warnings"),
    [("110.04", (), ["rounding-decides"]), ("110.05", (Decimal("110.10"),), [])],
)
def test_a_rounded_change_is_both_tested_and_applied(end, rates, warnings):
    result = ask(end, change_decimals=1)
    assert (result.rates, codes(result.warnings)) == (rates, warnings)


@pytest.mark.parametrize(
    ("end", "cap", "rate"),
    [("130", "15.01", "115"), ("130", "14.99", "114.99"), ("70", "14", "86"), ("112", "9", "106")],
)
def test_the_whole_change_is_tested_then_shared_then_capped(end, cap, rate):
    assert ask(end, share_percent="50", cap_percent=cap).rates == (Decimal(rate),)


def test_half_a_cent_goes_up():
    assert ask("115", rates=("0.10", "0.09")).rates == (Decimal("0.12"), Decimal("0.10"))
    assert ask("115", rates=("0.10",), rate_decimals=3).rates == (Decimal("0.115"),)


@pytest.mark.parametrize(("end", "value"), [("120", "1120.00"), ("80", "880.00")])
def test_only_the_value_not_yet_ordered_moves(end, value):
    result = ask(end, contract_value="1000", ordered_value="400")
    assert result.contract_value == Decimal(value)
