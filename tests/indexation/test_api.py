import pytest

from contracts.models import Amendment
from tests.support.api import api_client
from tests.support.contracts import amend, make_contract

ROOT = "/api/v1/indexation"


@pytest.fixture
def api(officer):
    return api_client(officer)


def faults(reply):
    assert reply.status_code == 400
    return [problem["field"] for problem in reply.json()["error"]["fields"]]


def test_a_clause_is_added_changed_asked_and_removed(api, officer, contract):
    body = {"contract": make_contract(officer).pk, "cap_percent": "15", "start_month": "2021-06"}
    clause = api.post(f"{ROOT}/clauses/", body).json()
    assert (clause["series"], clause["start_month"]) == ("lt-hicp", "2021-06")
    assert "One recalculation moves the rates by 15% at most." in clause["plain_words"]
    assert api.post(f"{ROOT}/clauses/", body).status_code == 409

    url = f"{ROOT}/clauses/{clause['id']}/"
    assert api.patch(url, {"wait_months": 6}).json()["cap_percent"] == "15.00"
    verdict = api.get(f"{url}verdict/?on=2022-07-25").json()
    assert (verdict["change_percent"], verdict["rates"]) == ("20.5421", ["115.00"])
    assert verdict["earliest_on"] == "2021-12-14"
    assert faults(api.get(f"{url}verdict/?on=9999-01-01")) == ["on"]
    assert (api.delete(url).status_code, api.get(url).status_code) == (204, 404)


@pytest.mark.parametrize(
    "body",
    [
        {"series": "nothing"},
        {"series": "lt-cpi-annual"},
        {"wait_months": 120_000},
        {"share_percent": "101"},
        {"treshold_percent": "5"},
        {"indexed_item_ids": [10**9]},
    ],
)
def test_a_bad_term_is_named(api, contract, body):
    assert faults(api.patch(f"{ROOT}/clauses/{contract.clause.pk}/", body)) == list(body)


def test_verdicts_are_listed_and_filtered(in_july_2022, api, contract):
    (verdict,) = api.get(f"{ROOT}/verdicts/?outcome=eligible").json()["results"]
    assert (verdict["measured_percent"], verdict["end_month"]) == ("20.5421", "2022-06")
    assert api.get(f"{ROOT}/verdicts/?outcome=close").json()["results"] == []


def test_a_request_is_drafted_sent_approved_and_signed_once(api, organisation, approver, contract):
    organisation.requires_approval = True
    organisation.save()
    request = api.post(f"{ROOT}/requests/", {"contract": contract.pk, "requested_on": "2022-07-25"})
    assert [line["new_rate"] for line in request.json()["lines"]] == ["120.54", "14.89"]
    url, version = f"{ROOT}/requests/{request.json()['id']}/", request.json()["version"]
    assert api.post(f"{url}send/").json()["progress"]["next_step"] == "approve"
    assert api.post(f"{url}approve/").status_code == 403
    assert api_client(approver).post(f"{url}approve/", {"version": version}).status_code == 200

    def sign(key):
        headers = {"Idempotency-Key": key}
        return api.post(f"{url}sign/", {"signed_on": "2022-08-01"}, headers=headers)

    first = sign("one").json()
    assert (first["status"], first["amendment"]) == ("agreed", Amendment.objects.get().pk)
    assert sign("one").json() == first
    assert "already been signed" in sign("two").json()["error"]["message"]


def test_a_received_claim_is_compared_confirmed_and_rejected(api, contract):
    claim = {"item": contract.items.get(code="A").pk, "rate": "120.54"}
    body = {"contract": contract.pk, "requested_on": "2022-07-11", "initiator": "seller"}
    twice = api.post(f"{ROOT}/requests/", body | {"claimed_rates": [claim, claim]})
    assert faults(twice) == ["claimed_rates"]
    request = api.post(f"{ROOT}/requests/", body | {"claimed_rates": [claim]}).json()
    assert request["claim"][0]["code"] == "indexation.claimed-rates-differ"
    url = f"{ROOT}/requests/{request['id']}/"
    request = api.post(f"{url}publication-day/", {"published_on": "2022-07-11"}).json()
    assert request["claim"][0]["text"] == "Every claimed rate is right."
    assert faults(api.post(f"{url}reject/")) == ["reason"]
    assert api.post(f"{url}reject/", {"reason": "No"}).json()["status"] == "rejected"


def test_an_overtaken_request_is_worked_out_again_or_withdrawn(api, officer, contract, draft):
    amend(officer, contract, "2022-07-20", {"A": "200"})
    url = f"{ROOT}/requests/{draft.pk}/"
    assert api.get(url).json()["progress"]["out_of_date"]["code"] == "indexation.rates-changed"
    assert api.patch(url, {}).json()["result"]["rates"] == ["241.08", "14.89"]
    assert api.post(f"{url}withdraw/").json()["status"] == "withdrawn"


def test_another_organisations_contract_cannot_be_named(outsider, contract, draft):
    api = api_client(outsider)
    body = {"contract": contract.pk}
    assert faults(api.post(f"{ROOT}/clauses/", body)) == ["contract"]
    assert faults(api.post(f"{ROOT}/requests/", body | {"requested_on": "2022-07-25"})) == [
        "contract"
    ]
    assert api.get(f"{ROOT}/requests/").json()["results"] == []
