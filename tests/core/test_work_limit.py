"""How much one API call may ask for."""

from dataclasses import replace

import pytest
from django.core.exceptions import ValidationError

from core.calculations import CALCULATIONS, MOST_WORK
from tests.support.api import api_client
from tests.support.shared import calculate

CAF = {"currency": "EUR", "ordered_on": "2021-03-15", "base_price": "1250.00"}
RATIO = {
    "series": "lt-hicp",
    "concluded_on": "2021-06-14",
    "requested_on": "2022-07-25",
    "rates": ["100.00"],
}


def loan(years, **terms):
    return {
        "product": "business-credit",
        "method": "annuity",
        "amount": "100000",
        "in_force_on": "2024-01-15",
        "last_granting_on": "2024-01-15",
        "first_payment_on": "2024-02-15",
        "maturity_on": f"{2024 + years}-01-15",
        "interest": {"fixed_percent": "6"},
        "events": [{"on": "2024-01-15", "type": "drawdown", "amount": "100000"}],
    } | terms


def admits(kind, body, most_work=MOST_WORK):
    """Without the work itself."""
    ran = []
    idle = replace(CALCULATIONS[kind], run=lambda request, _: ran.append(request) or {})
    try:
        idle.answer(body, None, most_work=most_work)
    except ValidationError as error:
        if ran or "more work than one call" not in str(error):
            raise
    return bool(ran)


@pytest.mark.parametrize("count", [7000, 300])
def test_a_long_list_of_long_loans_is_refused_with_the_limit(viewer, count):
    error = api_client(viewer).post("/api/v1/calculations/loan/", [loan(50)] * count).json()
    assert "the limit is 60,000 units" in error["error"]["message"]


def test_the_refusal_says_how_much_of_the_list_fits(viewer):
    reply = api_client(viewer).post("/api/v1/calculations/loan/", [loan(50)] * 300)
    fitting = int(reply.json()["error"]["message"].split()[-1].rstrip("."))
    assert reply.status_code == 400
    assert admits("loan", [loan(50)] * fitting)
    assert not admits("loan", [loan(50)] * (fitting + 1))


@pytest.mark.parametrize(
    ("kind", "request_", "count"),
    [("loan", loan(5), 1000), ("loan", loan(30), 200), ("index-ratio", RATIO, 2000)],
)
def test_ordinary_lists_are_taken(kind, request_, count):
    assert admits(kind, [request_] * count)


@pytest.mark.parametrize("kind", ["loan", "caf", "index-ratio", "inflation-excess"])
def test_every_kind_has_the_limit(kind):
    assert not admits(kind, [{}] * 6001)


@pytest.mark.parametrize(
    "terms",
    [
        {"until": "2099-01-01"},
        {"events": [{"on": "2099-01-01", "type": "payment", "amount": "1"}]},
        {"events": [{"on": "2024-02-01", "type": "payment", "amount": "1"}] * 200},
        {"events": [{"on": "2024-02-01", "type": "amendment", "maturity_on": "2074-01-15"}]},
        {"interest": {"series": "estr", "margin_percent": "1", "period_months": 0}},
    ],
)
def test_a_short_loan_that_is_much_work_counts_as_much(terms):
    assert admits("loan", loan(1), most_work=100)
    assert not admits("loan", loan(1, **terms), most_work=100)


def test_a_request_s_own_lists_count():
    assert not admits("index-ratio", RATIO | {"rates": ["1"] * 5000}, most_work=100)


def test_the_command_has_no_limit(db, monkeypatch):
    monkeypatch.setattr("core.calculations._WORK_OF_A_REQUEST", MOST_WORK + 1)
    assert not admits("caf", CAF)
    assert len(calculate("caf", [CAF] * 3)) == 3


@pytest.mark.parametrize(
    ("route", "body", "most"),
    [
        ("calculations/index-ratio", RATIO | {"rates": ["x"] * 20_001}, 20_000),
        ("amendments", {"rates": [{}] * 50_001}, 50_000),
    ],
)
def test_a_list_that_is_too_long_is_refused_before_its_entries_are_read(officer, route, body, most):
    reply = api_client(officer).post(f"/api/v1/{route}/", body, headers={"Idempotency-Key": "a"})
    assert reply.json()["error"]["fields"] == [
        {"field": "rates", "message": f"Ensure this field has no more than {most} elements."}
    ]
