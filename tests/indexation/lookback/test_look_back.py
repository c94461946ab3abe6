from datetime import date
from decimal import Decimal

import pytest
import time_machine
from django.urls import reverse

from core.dates import Month
from indexation.selectors import clause_of
from indexation.selectors.lookback import look_back
from tests.support.api import api_client
from tests.support.contracts import make_order
from tests.support.figures import put
from tests.support.indexation import make_indexed_contract, make_request, sign

TODAY = date(2022, 9, 20)


@pytest.fixture(autouse=True)
def _figures(db):
    """100 in June 2021, and each later figure out on the 10th of the next month."""
    levels = {Month(2021, 5) + n: "100" for n in range(12)}
    levels |= {Month(2022, 5): "110", Month(2022, 6): "112", Month(2022, 7): "115"}
    with time_machine.travel("2022-09-20T12:00+03:00"):
        for month, level in (levels | {Month(2022, 8): "120"}).items():
            put("lt-hicp", {month: level}, base=2015, published_on=(month + 1).day(10))
        yield


@pytest.fixture
def contract(officer):
    contract = make_indexed_contract(officer, our_side="seller")
    for day, quantity in (("07-10", "1000"), ("07-11", "1"), ("08-15", "10"), ("09-15", "100")):
        make_order(officer, contract, f"2022-{day}", quantity=quantity)
    return contract


def rows(contract, since="2022-05"):
    return [
        (str(row.on), row.outcome, row.orders, row.difference)
        for row in look_back(clause_of(contract), TODAY)
        if row.month >= Month.parse(since)
    ]


def test_each_month_has_its_first_qualifying_day_and_its_worth_on_later_orders(contract):
    assert rows(contract) == [
        ("2022-05-31", "too-early", 0, None),
        ("2022-06-30", "close", 0, None),  # exactly 10% is not enough
        ("2022-07-10", "eligible", 3, 111 * 12),
        ("2022-08-01", "eligible", 2, 110 * 12),
        ("2022-09-01", "eligible", 1, 100 * 15),
    ]


def test_a_real_recalculation_ends_the_worth_and_starts_a_new_wait(contract, officer):
    sign(officer, make_request(officer, contract, "2022-08-20"))
    assert rows(contract, "2022-07") == [
        ("2022-07-10", "eligible", 2, 11 * 12),
        ("2022-08-01", "eligible", 1, 10 * 12),
        ("2022-09-20", "too-early", 0, None),
    ]


def test_an_inflation_excess_counts_deliveries_from_the_day_itself(officer):
    for month, percent in ((6, "9.0"), (7, "12.5")):
        day = date(2022, month + 1, 10)
        put("lt-cpi-annual", {Month(2022, month): percent}, published_on=day)
    contract = make_indexed_contract(officer, {"A": "10.01"}, {"preset": "inflation-excess"})
    make_order(officer, contract, "2022-08-01", quantity="7", delivered_on="2022-08-31")
    make_order(officer, contract, "2022-08-01", quantity="2.5", delivered_on="2022-09-01")
    make_order(officer, contract, "2022-09-02")
    # 2.5 × 10.26 is 25.65; 2.5 × 10.01 was billed as 25.03.
    assert rows(contract, "2022-07") == [
        ("2022-07-31", "figure-missing", 0, None),
        ("2022-08-31", "close", 0, None),
        ("2022-09-01", "eligible", 1, Decimal("0.62")),
    ]


def test_it_runs_from_a_recalculation_made_elsewhere_to_the_last_day(officer):
    earlier = {"earlier_signed_on": "2022-06-20", "earlier_index_month": "2022-05"}
    contract = make_indexed_contract(officer, clause=earlier, ends_on="2022-07-15")
    assert [row[0] for row in rows(contract, "2021-01")] == ["2022-06-30", "2022-07-15"]


def test_the_page_its_download_and_the_api_agree(client, contract, viewer, outsider):
    page, route = (reverse(f"{app}:look-back", args=[contract.pk]) for app in ("indexation", "api"))
    client.force_login(viewer)
    text = client.get(page).text
    assert "would have qualified in 3 months" in text
    assert "3 orders by 1,332.00\u00a0EUR in all" in text
    assert b",3,1332.00" in b"".join(client.get(page, {"export": "csv"}))
    july = api_client(viewer).get(route).json()[-3]
    assert (july["month"], july["difference"], july["favours"]) == ("2022-07", "1332.00", "us")
    client.force_login(outsider)
    assert client.get(page).status_code == api_client(outsider).get(route).status_code == 404


def test_the_portfolio_totals_each_side_and_currency_apart(client, officer, outsider):
    term = {"value": "30000", "ends_on": "2024-06-13"}
    make_indexed_contract(officer, our_side="seller", **term)
    make_indexed_contract(officer, our_side="seller", **term)
    make_indexed_contract(officer, our_side="seller", currency="PLN", **term)
    make_indexed_contract(officer, our_side="buyer", number="UNPRICED")
    make_indexed_contract(officer, clause={"threshold_percent": "25"}, **term)
    make_indexed_contract(outsider, our_side="seller", **term)
    api = api_client(officer)
    # 20% of 10,000 a year for each contract.
    assert api.get("/api/v1/indexation/portfolio/").json() == {
        "us": {
            "contracts": 3,
            "without_amount": 0,
            "totals": [
                {"currency": "EUR", "yearly_amount": "4000.00"},
                {"currency": "PLN", "yearly_amount": "2000.00"},
            ],
        },
        "them": {"contracts": 1, "without_amount": 1, "totals": []},
    }
    theirs = api.get("/api/v1/indexation/portfolio/contracts/?favours=them").json()["results"]
    assert [row["contract_number"] for row in theirs] == ["UNPRICED"]
    client.force_login(officer)
    page = client.get(reverse("indexation:portfolio"))
    assert "4,000.00\u00a0EUR a year" in page.text
    assert [row.record.yearly_amount for row in page.context["table"].rows] == [2000] * 3 + [None]
    assert b"UNPRICED" in b"".join(client.get(reverse("indexation:portfolio"), {"export": "csv"}))
