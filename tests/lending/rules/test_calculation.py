"""`calculate loan`: its result, and requests that are malformed, absurd or forbidden."""

import pytest
from django.core.management import CommandError

from tests.support.figures import put
from tests.support.loans import credit, dated, event, limit, refused
from tests.support.shared import calculate

DRAWN = {"on": "2024-01-15", "type": "drawdown", "amount": "36000"}
REQUEST = {
    "product": "business-credit",
    "method": "linear",
    "amount": "36000",
    "in_force_on": "2024-01-15",
    "last_granting_on": "2024-01-15",
    "first_payment_on": "2024-02-15",
    "maturity_on": "2024-07-15",
    "interest": {"fixed_percent": "10"},
    "events": [DRAWN],
}
EURIBOR = {"series": "euribor-3m", "margin_percent": "2", "period_months": 3}
LIMIT = {"product": "credit-limit", "method": None, "first_payment_on": None}


def loan(**changes):
    return calculate("loan", REQUEST | changes)


@pytest.mark.django_db
def test_the_working_is_worded_with_its_clauses():
    steps = {step["text"].replace("\u00a0", " "): step["clause"] for step in loan()["steps"]}
    assert steps["Principal is the equal share: 6,000.00."] == "1.13"
    assert any(text.endswith("36,000.00 × 10% × 31 / 360.") for text in steps)


@pytest.mark.django_db
def test_a_missing_figure_is_a_result_with_only_the_dues_before_it():
    put("euribor-3m", {"2024-01-12": "3", "2024-04-15": "4"})
    result = loan(interest=EURIBOR)
    assert result["reasons"] == ["figure-missing"]
    assert result["missing"] == [{"series": "euribor-3m", "period": "2024-04-12"}]
    assert [row["on"] for row in result["dues"]] == ["2024-02-15", "2024-03-15", "2024-04-15"]
    assert result["outstanding"] is None


@pytest.mark.django_db
def test_fixings_after_the_last_figure_are_marked_projected():
    put("euribor-3m", {"2024-01-12": "3"})
    result = loan(interest=EURIBOR)
    assert (result["reasons"], result["projected_from"]) == ([], "2024-04-15")
    assert [fixing["projected"] for fixing in result["fixings"]] == [False, True]


@pytest.mark.django_db
def test_the_requests_exchange_rates_price_the_fee_and_warn_of_a_rise():
    guarantee = DRAWN | {"type": "guarantee", "amount": "18000", "currency": "USD"}
    guarantee |= {"ends_on": "2024-01-24", "fee_percent": "2"}
    rates = [
        {"on": on, "currency": "USD", "rate": rate}
        for on, rate in (("2024-01-15", "0.9"), ("2024-01-24", "1"))
    ]
    result = loan(**LIMIT, events=[guarantee], exchange_rates=rates)
    assert result["dues"] == [{"on": "2024-01-24", "guarantee_fee": "10.00"}]
    assert [warning["clause"] for warning in result["warnings"]] == ["2.7.2"]


@pytest.mark.django_db
def test_a_fee_in_another_currency_than_the_credits_is_listed_apart():
    assert loan(currency="USD", administration_fee="50")["other_currency_dues"] == [
        {"on": "2024-01-15", "kind": "administration_fee", "amount": "50.00", "currency": "EUR"}
    ]


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"events": [DRAWN, DRAWN]}, r"events\[1\].amount: .*clause 2.2"),
        ({"events": [DRAWN | {"type": "gift"}]}, r"events\[0\].type"),
        ({"events": [DRAWN | {"amount": "-1"}]}, r"events\[0\].amount"),
        ({"events": [DRAWN | {"amount": "1.001"}]}, r"events\[0\].amount"),
        ({"events": [DRAWN | {"amonut": "1"}]}, r"events\[0\].amonut"),
        ({"events": [[]]}, r"events\[0\]"),
        ({"events": [DRAWN, DRAWN | {"on": "2024-08-01"}]}, r"events\[1\].on: .*clause 1.21"),
        ({"maturity_on": "9999-12-31"}, "maturity_on"),
        ({"maturity_on": "12024-07-15"}, "maturity_on"),
        ({"until": "9999-12-31"}, "until"),
        ({"amount": "NaN"}, "amount"),
        ({"amount": "1e999"}, "amount"),
        ({"interest": {"fixed_percent": "1e999"}}, "interest.fixed_percent"),
        ({"interest": EURIBOR | {"series": "nothing"}}, "interest.series"),
        ({"interest": EURIBOR | {"series": "lt-hicp"}}, "interest.series"),
        ({"months_between_payments": 10**30}, "months_between_payments"),
        ({"method": None}, "method"),
    ],
)
def test_a_bad_request_exits_with_2_and_names_its_field(changes, named):
    with pytest.raises(CommandError, match=named) as caught:
        loan(**changes)
    assert caught.value.returncode == 2


@pytest.mark.parametrize(
    ("terms", "field"),
    [
        (credit(maturity_on="9999-01-15"), "maturity_on"),
        (credit(maturity_on="2075-01-15"), "maturity_on"),
        (credit(amount="1e999"), "amount"),
        (credit(amount="0"), "amount"),
        (credit(currency="euro"), "currency"),
        (credit(interest={"fixed_percent": "1e999"}), "interest.fixed_percent"),
        (credit(interest={"fixed_percent": "1e-999"}), "interest.fixed_percent"),
        (credit(interest={"fixed_percent": "NaN"}), "interest.fixed_percent"),
        (credit(interest={}), "interest"),
        (credit(interest=EURIBOR | {"fixed_percent": "1"}), "interest"),
        (credit(interest=EURIBOR | {"period_months": None}), "interest.period_months"),
        (credit(payment_day=32), "payment_day"),
        (credit(first_payment_on="2024-01-15"), "first_payment_on"),
        (credit(first_payment_on="2024-07-16"), "first_payment_on"),
        (credit(last_granting_on="2024-07-16"), "last_granting_on"),
        (credit(allocation=["fees"] * 4), "allocation"),
        (credit(method="flexible", repayments=dated({"2024-07-15": "35999"})), "repayments"),
        (credit(method="flexible", repayments=dated({"2024-07-15": "-1"})), "repayments[0].amount"),
        (limit(method="linear"), "method"),
        (limit(limit_schedule=dated({"2024-03-01": "2", "2024-02-01": "1"})), "limit_schedule"),
    ],
)
def test_the_rules_refuse_absurd_terms_themselves(terms, field):
    assert refused(terms)[0] == field


@pytest.mark.parametrize(
    ("kind", "fields", "field"),
    [
        ("guarantee", {"amount": "1", "ends_on": "9999-12-31"}, "ends_on"),
        (
            "guarantee",
            {"amount": "1", "ends_on": "2024-03-01", "fee_percent": "1e999"},
            "fee_percent",
        ),
        ("drawdown", {"amount": "1", "currency": "USD", "exchange_rate": "1e999"}, "exchange_rate"),
        ("charge", {"amount": "1", "kind": "costs", "due_on": "9999-12-31"}, "due_on"),
        ("amendment", {"maturity_on": "9999-12-31"}, "maturity_on"),
        ("amendment", {"maturity_on": "2075-01-15"}, "maturity_on"),
        ("amendment", {"interest": {"fixed_percent": "1e999"}}, "interest.fixed_percent"),
        ("payment", {"amount": "Infinity"}, "amount"),
    ],
)
def test_no_event_brings_absurd_terms_in(kind, fields, field):
    assert refused(limit(), event(kind, "2024-02-01", **fields))[0] == field


def test_a_facility_with_endless_dues_is_refused():
    terms = limit(maturity_on="2074-01-15")
    fields = {"ends_on": "2074-01-15", "fee_percent": "5"}
    many = [event("guarantee", "2024-01-15", "500", id=str(one), **fields) for one in range(40)]
    assert refused(terms, *many) == (None, "")
