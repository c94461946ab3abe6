from datetime import date

import pytest
from django.core.management import CommandError

from core.calendars import POLAND
from tests.support.api import api_client
from tests.support.figures import load_real, put
from tests.support.shared import assert_has, calculate, cases

pytestmark = pytest.mark.django_db

ORDER = {"currency": "EUR", "ordered_on": "2021-03-15", "base_price": "1000.00"}


def every_working_day(code, first, last, value):
    days = POLAND.working_days(date.fromisoformat(first), date.fromisoformat(last))
    put(code, dict.fromkeys(days, value))


@pytest.mark.parametrize("case", cases("freight.json"))
def test_reference_cases(case):
    load_real("nbp-ask")
    assert_has(calculate("caf", case["request"]), case["expect"])


def test_the_monthly_averages_that_nbp_published():
    load_real("nbp-mid")
    published = [param.values[0] for param in cases("freight-published.json")]
    results = calculate("caf", [case["request"] for case in published])
    assert len(results) == 20
    for case, result in zip(published, results, strict=True):
        assert_has(result, case["expect"])


@pytest.mark.parametrize(
    ("ordered_on", "reasons"), [("2008-05-01", ["not-in-force"]), ("2008-05-02", [])]
)
def test_only_orders_taken_after_the_first_of_may_2008_are_adjusted(ordered_on, reasons):
    every_working_day("nbp-ask-eur", "2008-04-01", "2008-04-30", "3.4380")
    result = calculate("caf", ORDER | {"ordered_on": ordered_on})
    # A tenth below 3.82, times 67%.
    assert_has(result, {"reasons": reasons, "real_price": "1000" if reasons else "1067"})


def test_a_price_in_zloty_gets_fuel_only():
    result = calculate("caf", ORDER | {"currency": "PLN", "fuel_percent": "10"})
    expected = {"reasons": ["not-in-force"], "currency_adjustment": "0", "real_price": "1100"}
    assert_has(result, expected)


def test_a_missing_table_is_listed_and_nothing_is_priced():
    every_working_day("nbp-ask-eur", "2021-02-01", "2021-02-25", "4.5")
    result = calculate("caf", ORDER | {"fuel_percent": "10"})
    assert_has(result, {"reasons": ["figure-missing"], "missing_days": ["2021-02-26"]})
    assert {result[name] for name in ("monthly_rate", "caf_percent", "real_price")} == {None}


def test_a_month_that_opens_on_a_day_off_needs_the_table_before_it():
    every_working_day("nbp-ask-eur", "2021-05-04", "2021-05-31", "4.5")
    june = ORDER | {"ordered_on": "2021-06-01"}
    assert calculate("caf", june)["missing_days"] == ["2021-04-30"]
    assert_has(calculate("caf", june | {"terms": {"averaging": "tables"}}), {"monthly_rate": "4.5"})
    put("nbp-ask-eur", {"2021-04-30": "4.81"})
    assert_has(calculate("caf", june), {"monthly_rate": "4.53"})  # (3 × 4.81 + 28 × 4.5) / 31


def test_another_currency_takes_its_base_rate_from_2007():
    every_working_day("nbp-ask-usd", "2021-02-01", "2021-02-28", "3.0")
    dollars = ORDER | {"currency": "usd"}
    assert calculate("caf", dollars)["reasons"] == ["figure-missing"]
    every_working_day("nbp-ask-usd", "2006-12-29", "2007-12-31", "2.5")
    assert_has(calculate("caf", dollars), {"base_rate": "2.5", "caf_percent": "-13.40"})


def test_a_scheme_may_never_go_below_zero():
    every_working_day("nbp-ask-eur", "2021-02-01", "2021-02-28", "4.5")
    result = calculate("caf", ORDER | {"terms": {"never_negative": True}})
    assert_has(result, {"caf_percent": "0", "real_price": "1000"})


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"base_price": "1e999"}, "base_price"),
        ({"base_price": "-1"}, "base_price"),
        ({"currency": "euro"}, "currency"),
        ({"ordered_on": "9999-01-01"}, "ordered_on"),
        ({"terms": {"base_rate": "0"}}, "terms.base_rate"),
        ({"terms": {"cost_share_percent": "101"}}, "terms.cost_share_percent"),
        ({"terms": {"averagin": "tables"}}, "terms.averagin"),
    ],
)
def test_a_malformed_request_names_its_field(change, field):
    with pytest.raises(CommandError, match=field) as refusal:
        calculate("caf", ORDER | change)
    assert refusal.value.returncode == 2


def test_the_api_explains_with_clauses_and_readings(viewer):
    every_working_day("nbp-ask-eur", "2021-02-01", "2021-02-28", "4.202")
    steps = api_client(viewer).post("/api/v1/calculations/caf/", ORDER).json()["steps"]
    formula = next(step for step in steps if step["code"] == "freight.caf")
    assert formula["text"].endswith("(3.82 − 4.2020) × 67% ÷ 3.82 = −6.70%.")
    assert (formula["clause"], len(formula["reading_texts"])) == ("4", 1)
