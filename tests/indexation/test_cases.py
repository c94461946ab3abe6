"""The `calculate` command on the real Lithuanian figures."""

import pytest
from django.core.management import CommandError

from tests.support.figures import load_real
from tests.support.shared import assert_has, calculate, cases

RATIO = {
    "series": "lt-hicp",
    "concluded_on": "2021-06-14",
    "requested_on": "2022-07-25",
    "rates": ["100.00"],
}


@pytest.mark.parametrize("case", cases("indexation.json"))
def test_reference_case(db, case):
    load_real(case["request"]["series"])
    result = calculate(case["kind"], case["request"])
    assert_has(result, case["expect"])
    assert ("rates" in result) == result["eligible"]
    assert all(step["text"] and "%(" not in step["text"] for step in result["steps"])


def test_an_empty_series_is_an_answer_not_an_error(db):
    result = calculate("index-ratio", RATIO)
    assert_has(result, {"eligible": False, "reasons": ["figure-missing"], "end": None})


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"series": "lt-cpi-annual"}, "series"),
        ({"series": "nothing"}, "series"),
        ({"concluded_on": "2021-02-30"}, "concluded_on"),
        ({"requested_on": "9999-01-01"}, "requested_on"),
        ({"ends_on": "2021-06-13"}, "ends_on"),
        ({"rates": ["1e999"]}, "rates"),
        ({"rates": ["-1"]}, "rates"),
        ({"contract_value": "10", "ordered_value": "10.01"}, "ordered_value"),
        ({"previous": {"signed_on": "2022-06-20"}}, "index_month"),
        ({"previous": {"signed_on": "2021-01-01", "index_month": "2020-11"}}, "signed_on"),
        ({"previous": {"signed_on": "2022-06-20", "index_month": "2022-07"}}, "index_month"),
        ({"terms": {"wait_months": 120_000}}, "wait_months"),
        ({"terms": {"share_percent": "101"}}, "share_percent"),
        ({"terms": {"treshold_percent": "5"}}, "treshold_percent"),
        ({"confirmed": {"month": "2022-06", "on": "2022-06-30"}}, "confirmed"),
    ],
)
def test_a_malformed_request_names_its_field(db, change, field):
    with pytest.raises(CommandError, match=field) as refusal:
        calculate("index-ratio", RATIO | change)
    assert refusal.value.returncode == 2
