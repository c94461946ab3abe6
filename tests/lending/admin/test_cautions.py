"""The notes on a preview. 12,000 at 6% is 2.00 a day."""

import pytest

from tests.support.lending import enter, make_facility, record
from tests.support.lending_api import Api


@pytest.fixture(autouse=True)
def _on_20_may(db, time_machine):
    time_machine.move_to("2024-05-20 10:00Z")


def warnings(by, facility, type, on, **fields):
    entry = enter(facility, type, on, **fields)
    effect = Api(by).call("get", f"events/{entry.pk}/effect/", 200)
    return " ".join(" ".join(effect["warnings"]).split())


def test_a_repayment_says_that_it_leaves_the_months_interest_unpaid(officer):
    limit = make_facility(officer, "credit-limit")
    record(limit, "drawdown", "2024-01-15", "12000")
    assert warnings(officer, limit, "repayment", "2024-01-30", amount="6000") == ""
    # 16 days on 12,000 and one on 6,000.
    said = warnings(officer, limit, "repayment", "2024-01-31", amount="6000")
    assert "33.00 EUR of interest and fees stays unpaid" in said


def test_a_back_dated_extension_names_what_stayed_due_on_its_day(officer):
    loan = make_facility(officer, last_granting_on="2024-01-31", maturity_on="2024-02-15")
    record(loan, "drawdown", "2024-01-15", "12000")
    said = warnings(officer, loan, "amendment", "2024-02-15", maturity_on="2024-12-15", fee="0")
    assert said.endswith(" 62.00 EUR does not move, and stays due: Interest.")


@pytest.mark.parametrize(
    ("change", "is_cut"),
    [
        ({"amount": "5000"}, True),
        ({"last_granting_on": "2024-02-01"}, True),
        ({"limit_schedule": [{"on": "2024-03-01", "amount": "5000"}]}, True),
        ({"amount": "500000"}, False),
    ],
)
def test_an_amendment_that_cuts_a_limit_names_the_fee_of_a_refusal(officer, change, is_cut):
    limit = make_facility(officer, "credit-limit", reservation_fee_percent="1")
    said = warnings(officer, limit, "amendment", "2024-01-20", fee="0", **change)
    assert ("clause 6.5" in said) is is_cut


def test_an_event_that_is_entered_already(officer):
    loan = make_facility(officer, last_granting_on="2024-01-31")
    assert warnings(officer, loan, "drawdown", "2024-01-15", amount="5000") == ""
    assert "no repeat" not in warnings(officer, loan, "drawdown", "2024-01-16", amount="5000")
    assert "no repeat" in warnings(officer, loan, "drawdown", "2024-01-15", amount="5000")
