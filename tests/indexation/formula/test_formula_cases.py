"""`calculate price-formula` and its API route."""

import pytest
from django.core.management import CommandError

from series.models import Frequency, Kind, Series
from tests.support.api import api_client
from tests.support.figures import load_real, put
from tests.support.shared import assert_has, calculate, cases

TYPED = {"components": [{"weight": "1", "start": "100", "end": "110"}], "rates": ["10.00"]}
CPI = {"series": "lt-cpi", "weight": "1"}
REQUEST = {"components": [CPI], "starts_on": "2022-01-20", "reviews": [{"on": "2022-07-25"}]}
PAYMENTS = {"applies_to": "payments"}


def reviews(request):
    return calculate("price-formula", request)["reviews"]


@pytest.mark.parametrize(
    "case", cases("price-formula.json") + cases("price-formula-published.json")
)
def test_reference_case(db, case):
    request = case["request"]
    codes = {one.get("series") for one in request["components"]}
    load_real(*(codes | {request["terms"].get("test_series")}) - {None})

    found = reviews(request)

    for review, expected in zip(found, case["expect"]["reviews"], strict=True):
        assert_has(review, expected)
        assert ("applied_percent" in review) == review["eligible"]
        assert ("factor" in review) != ("figure-missing" in review["reasons"])
        assert all(step["text"] for step in review["steps"])


def test_an_empty_series_is_an_answer_not_an_error(db):
    assert_has(reviews(REQUEST)[0], {"eligible": False, "reasons": ["figure-missing"]})


def test_the_api_takes_the_same_body(officer):
    reply = api_client(officer).post("/api/v1/calculations/price-formula/", TYPED)
    assert reply.json()["reviews"][0]["rates"] == ["11.00"]


def test_the_api_refuses_more_work_than_a_call_may_ask_for(officer):
    body = REQUEST | {
        "terms": PAYMENTS | {"follows_revisions": True},
        "reviews": [{"on": "2022-07-25", "amount": "1"}] * 600,
    }
    reply = api_client(officer).post("/api/v1/calculations/price-formula/", body)
    assert (reply.status_code, "more work" in reply.text) == (400, True)


def test_groups_show_their_own_ratios_and_move_their_own_rates(db):
    group = {"name": "Wages", "components": [{"weight": "0.5", "start": "80", "end": "120"}]}
    request = TYPED | {"groups": [group], "rates": ["10", "10"], "rate_groups": ["Wages", ""]}

    (review,) = reviews(request)

    assert review["rates"] == ["12.50", "11.00"]
    assert_has(review["groups"][0], {"name": "Wages", "applied_percent": "25"})
    assert_has(review["groups"][0]["components"][0], {"ratio": "1.5", "term": "0.75"})


def test_a_quarter_stands_for_each_of_its_months_once_it_is_out(db):
    put("lt-wage", {"2021-Q4": "1000", "2022-Q1": "1100", "2022-Q2": "1400"})
    request = {
        "components": [{"series": "lt-wage", "weight": "1"}],
        "starts_on": "2021-11-10",
        "terms": {"base": "first", "end": {"lag_months": 4, "average_months": 3}},
        "reviews": [{"on": "2022-08-28"}, {"on": "2022-08-29"}],
    }

    early, out = reviews(request)

    assert early["reasons"] == ["figure-missing"]
    assert_has(out, {"change_percent": "20"})  # (1100 + 1100 + 1400) / 3
    cited = [figure["period"] for step in out["steps"] for figure in step["figures"]]
    assert cited == ["2021-Q4", "2022-Q1", "2022-Q2"]


@pytest.mark.parametrize(("inclusive", "eligible"), [(True, True), (False, False)])
def test_means_of_dated_prices_are_compared_exactly(db, inclusive, eligible):
    """January's mean is 3101 / 31, and March's is exactly 5% more."""
    diesel = Series.objects.create(
        code="diesel", name="Diesel", kind=Kind.PRICE, frequency=Frequency.DAILY
    )
    prices = {"2022-01-01": "100", "2022-01-31": "101", "2022-03-01": "105", "2022-03-31": "106.05"}
    put(diesel, prices)
    request = {
        "components": [{"series": "diesel", "weight": "1"}],
        "starts_on": "2022-01-10",
        "terms": {"threshold_percent": "5", "threshold_inclusive": inclusive},
        "reviews": [{"on": "2022-04-20"}],
    }
    assert_has(reviews(request)[0], {"eligible": eligible, "change_percent": "5"})

    base_price = {"components": [{"series": "diesel", "weight": "1", "start": "100"}]}
    rounded = request | base_price | {"terms": {"average_decimals": 0}}
    assert_has(reviews(rounded)[0], {"factor": "1.05"})


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"components": []}, "components"),
        ({"components": [CPI, CPI]}, "components"),
        ({"components": [CPI | {"series": "nothing"}]}, "components[0].series"),
        ({"components": [CPI | {"series": "lt-cpi-annual"}]}, "components[0].series"),
        ({"components": [CPI | {"start": "100"}]}, "components[0].start"),
        ({"starts_on": None}, "starts_on"),
        ({"ends_on": "2022-01-19"}, "ends_on"),
        ({"reviews": []}, "reviews"),
        ({"reviews": [{}]}, "reviews[0].on"),
        ({"reviews": [{"on": "2022-07-25"}, {"on": "2022-07-24"}]}, "reviews[1].on"),
        ({"reviews": [{"on": "2022-07-25", "amount": "1"}]}, "reviews[0].amount"),
        ({"until": "2023-01-01"}, "until"),
        ({"rates": ["1"], "rate_groups": ["Wages"]}, "rate_groups"),
        ({"rates": ["1"], "rate_groups": ["", ""]}, "rate_groups"),
        ({"terms": {"trigger": "crossing"}}, "until"),
        ({"terms": {"trigger": "schedule"}}, "terms.interval_months"),
        ({"terms": {"treshold_percent": "5"}}, "terms.treshold_percent"),
        ({"terms": {"end": {"lag_months": 7}}}, "terms.end"),
        ({"terms": {"start": {"month": "2023-01"}}}, "terms.end"),
        ({"terms": PAYMENTS}, "reviews[0].amount"),
        (
            {
                "terms": PAYMENTS | {"total_cap_percent": "5"},
                "reviews": [{"on": "2022-07-25", "amount": "1"}],
            },
            "contract_value",
        ),
    ],
)
def test_a_malformed_request_names_its_field(db, change, field):
    with pytest.raises(CommandError) as refusal:
        reviews(REQUEST | change)
    assert (refusal.value.returncode, str(refusal.value).partition(": ")[0]) == (2, field)


GIVEN = {
    "components": [{"series": "mine", "weight": "0.85"}],
    "starts_on": "2021-01-20",
    "terms": {"trigger": "schedule", "interval_months": 12},
    "rates": ["100.00"],
    "reviews": [{"on": "2023-01-20"}],
    "past": {
        "reviews": 1,
        "on": "2022-01-20",
        "end": {"month": "2021-12"},
        "next_start": {"month": "2021-12"},
    },
    "base_rates": ["117.00"],
    "figures": [
        {
            "series": "mine",
            "values": [
                {"period": "2021-01", "value": "100"},
                {"period": "2021-12", "value": "120"},
                {"period": "2022-12", "value": "144"},
            ],
        }
    ],
    "latest": [{"by": "2023-01-20", "month": "2022-12"}],
}


def test_a_later_review_is_redone_from_given_figures_and_its_past(db):
    """The rule text's example: 136.89 chained, and 137.40 from the first rates."""
    assert reviews(GIVEN)[0]["rates"] == ["136.89"]
    assert reviews(GIVEN | {"terms": {"base": "first"}, "base_rates": []})[0]["rates"] == ["137.40"]
    spent = GIVEN | {"terms": {"most_reviews": 1}}
    assert reviews(spent)[0]["reasons"] == ["no-reviews-left"]


def test_no_given_month_stands_in_for_one_that_is_not_given(db):
    (review,) = reviews(GIVEN | {"latest": [{"by": "2023-01-20", "month": "2022-11"}]})
    assert review["reasons"] == ["figure-missing"]
    assert "November 2022 is not among those given" in review["steps"][-1]["text"]


def given_values(*periods):
    return [{"series": "mine", "values": [{"period": one, "value": "1"} for one in periods]}]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"latest": []}, "latest"),
        ({"figures": []}, "figures"),
        ({"figures": given_values("2021-01", "2021-01")}, "figures[0]"),
        ({"figures": given_values("2021-01", "2021-Q2")}, "figures[0]"),
        ({"figures": given_values("2021-13")}, "figures[0].values[0].period"),
        ({"until": "2024-01-01"}, "until"),
        ({"rate_codes": ["A", "B"]}, "rate_codes"),
        ({"base_rates": []}, "base_rates"),
        ({"reviews": GIVEN["reviews"] * 2}, "base_rates"),
        ({"past": GIVEN["past"] | {"applied": [{"percent": "1/0"}]}}, "past.applied[0].percent"),
        ({"past": GIVEN["past"] | {"applied": [{"group": "x", "percent": "1"}]}}, "past.applied"),
        ({"terms": PAYMENTS}, "past"),
    ],
)
def test_malformed_figures_or_a_malformed_past_name_their_field(db, change, field):
    with pytest.raises(CommandError) as refusal:
        reviews(GIVEN | change)
    assert (refusal.value.returncode, str(refusal.value).partition(": ")[0]) == (2, field)
