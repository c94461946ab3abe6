"""Collateral, deadlines and exposure through the API."""

import pytest

from lending.models import FacilityEvent
from tests.support.collateral import firm, insure, loss, night, pledge, start, value
from tests.support.lending import make_facility, record
from tests.support.lending_api import Api


@pytest.fixture
def facility(officer, time_machine):
    time_machine.move_to("2024-03-08 10:00 +0000")
    return make_facility(officer, "credit-limit", default_interest_daily_percent="0.05")


@pytest.fixture
def api(officer, facility):
    return Api(officer)


@pytest.fixture
def item(officer, facility):
    item = pledge(officer, facility.agreement)
    value(officer, item)
    return item


def test_an_item_is_pledged_valued_insured_and_released(api, approver, facility):
    insurer = api.call("post", "firms/", 201, name="Insurer", trade="insurer")["id"]
    facts = {"name": "Lorry", "asset": "vehicle", "pledged_on": "2024-03-01"}
    item = api.call("post", "collateral/", 201, agreement=facility.agreement_id, **facts)["id"]
    api.call("post", "valuations/", 201, collateral=item, on="2024-03-01", market_value="9000")
    days = {"concluded_on": "2024-03-01", "starts_on": "2024-03-01", "ends_on": "2025-02-28"}
    cover = {"insurer": insurer, "number": "P", "sum_insured": "8999.99", **days}
    policy = api.call("post", "policies/", 201, collateral=item, **cover)["id"]

    def insurance():
        return api.call("get", f"collateral/{item}/", 200)["today"]["insurance"]

    assert (insurance()["state"], insurance()["required"]) == ("underinsured", "9000.00")
    api.call("patch", f"policies/{policy}/", 200, sum_insured="9000")
    assert (insurance()["state"], insurance()["steps"][0]["clause"]) == ("insured", "5.8")
    found = api.call("get", f"customers/{facility.customer_id}/exposure/", 200)
    assert (found["exposure"], found["unsecured"]) == ("12000.00", "3000.00")
    assert found["agreements"][0]["coverage"]["percent"] == "75.0"
    (customer,) = api.call("get", "customers/", 200)["results"]
    assert customer["exposures"][0]["unused"] == "12000.00"

    api.call("delete", f"firms/{insurer}/", 400)
    api.call("post", f"collateral/{item}/release/", 403, released_on="2024-03-08")
    Api(approver).call("post", f"collateral/{item}/release/", 200, released_on="2024-03-08")
    assert insurance() is None


def test_a_missed_report_is_bought_and_its_penalty_entered_once(
    api, officer, facility, item, time_machine
):
    asked = {"duty": "valuation", "start_on": "2024-03-08", "collateral": item.pk}
    made = api.call("post", "deadlines/", 201, agreement=item.agreement_id, **asked)
    path, money = f"deadlines/{made['id']}/", {"facility": facility.pk, "amount": "150"}
    assert (made["due_on"], made["remedies"]) == ("2024-04-02", [])
    api.call("post", f"{path}penalty/", 400, **money)
    night(time_machine, "2024-04-03")
    for _ in range(2):
        assert api.call("post", f"{path}penalty/", 200, "same", **money)["remedies"] == [
            "valuation"
        ]
    report = {"on": "2024-04-03", "valuer": firm(officer, "valuer").pk, "market_value": "1"}
    assert api.call("post", f"{path}valuation/", 200, **money, **report)["status"] == "met"
    assert [one.data["kind"] for one in FacilityEvent.objects.order_by("pk")] == [
        "penalty",
        "costs",
    ]
    assert api.call("get", path, 200)["steps"][0]["text"].startswith("15 Lithuanian working days")


def test_the_other_actions_on_a_deadline(api, officer, approver, facility, item):
    def do(deadline, name, by=api, **body):
        return by.call("post", f"deadlines/{deadline.pk}/{name}/", 200, **body)

    money = {"facility": facility.pk, "amount": "90"}
    days = {"concluded_on": "2024-03-08", "starts_on": "2024-03-08", "ends_on": "2025-03-07"}
    cover = {"insurer": firm(officer, "insurer").pk, "number": "B", "sum_insured": "20000"}
    assert do(item.deadlines.get(), "insurance", **money, **days, **cover)["status"] == "met"

    agreement = facility.agreement
    premium = start(
        officer, agreement, "premium", "2024-03-01", due_on="2024-03-05", collateral=item
    )
    assert do(premium, "premium", **money)["costs"]
    asked = start(officer, agreement, "additional-security", "2024-03-08", due_on="2024-04-02")
    assert do(asked, "extend", due_on="2024-05-01", reason="Asked")["due_on"] == "2024-05-01"
    assert do(asked, "met", on="2024-03-08")["status"] == "met"
    assert do(asked, "reopen")["status"] == "open"
    assert do(asked, "waive", Api(approver), reason="Repaid")["status"] == "waived"
    record(facility, "drawdown", "2024-03-08", "90")
    order = start(officer, agreement, "payout", "2024-03-01", facility=facility, amount="90")
    assert do(order, "default-interest", amount="90")["sanction"]


def test_a_benefit_is_put_towards_the_credit(api, officer, facility, item):
    record(facility, "drawdown", "2024-03-01", "900")
    event = loss(officer, insure(officer, item), "2024-03-01", benefit="500")
    use = {"facility": facility.pk, "amount": "200", "on": "2024-03-08"}
    found = api.call("post", f"insured-events/{event.pk}/use-benefit/", 200, **use)
    assert (found["benefit_left"], len(found["uses"])) == ("300.00", 1)


def test_another_organisation_can_neither_see_nor_name_the_rows(outsider, facility, item):
    api = Api(outsider)
    for path in ("customers/", "collateral/", "valuations/", "firms/", "deadlines/"):
        assert api.call("get", path, 200)["results"] == []
    api.call("patch", f"collateral/{item.pk}/", 404, name="Mine")
    api.call("post", "valuations/", 400, collateral=item.pk, on="2024-03-01", book_value="1")
