import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from contracts import services
from contracts.models import Amendment, Order
from tests.support.api import api_client
from tests.support.contracts import amend, make_contract, make_order, make_party

V1 = "/api/v1"
KEY = {"Idempotency-Key": "first"}


@pytest.fixture
def api(officer):
    return api_client(officer)


@pytest.fixture
def contract(officer):
    return make_contract(officer, number="C-1", value="1000.00")


def added(api, route, **fields):
    reply = api.post(f"{V1}/{route}/", fields, headers={"Idempotency-Key": str(hash(str(fields)))})
    assert reply.status_code == 201, reply.json()
    return reply.json()


def faults(reply):
    assert reply.status_code == 400
    return {fault["field"]: fault["message"] for fault in reply.json()["error"]["fields"]}


def test_a_contract_is_entered_and_its_order_priced(api):
    buyer, seller = (added(api, "parties", name=name)["id"] for name in ("Hospital", "Cleaner"))
    contract = added(
        api, "contracts", number="PS-1", buyer=buyer, seller=seller, concluded_on="2021-06-14"
    )["id"]
    item = added(api, "rate-items", contract=contract, name="Cleaning", amount="10.005")["id"]
    added(api, "rates", item=item, amount="11", starts_on="2023-01-01")
    order = added(api, "orders", item=item, quantity="3", ordered_on="2022-12-31")["id"]
    priced = api.get(f"{V1}/orders/{order}/").json()
    assert [priced[name] for name in ("amount", "vat", "total")] == ["30.02", "6.30", "36.32"]
    assert priced["steps"][-1]["text"] == "3 × 10.005 = 30.02 EUR without VAT, rounded to cents."
    assert (
        api.patch(f"{V1}/orders/{order}/", {"ordered_on": "2023-01-01"}).json()["rate"] == "11.00"
    )
    assert api.get(f"{V1}/contracts/{contract}/").json()["ordered_value"] == "33.00"
    timeline = api.get(f"{V1}/contracts/{contract}/timeline/").json()["results"]
    assert timeline[-1]["text"] == "Entered contract PS-1."


@pytest.mark.parametrize(
    ("on", "amount", "codes"),
    [
        ("2021-06-13", None, ["no-rate", "next-rate"]),
        ("2022-07-31", "100.00", ["agreed-rate", "next-rate"]),
        ("2022-08-01", "120.54", ["agreed-rate", "amended-rate"]),
    ],
)
def test_the_rate_on_a_day_comes_with_its_reasons(api, officer, contract, on, amount, codes):
    amend(officer, contract, "2022-08-01", {"A": "120.54"})
    query = {"contract_number": "C-1", "item_code": "A", "on": on}
    answer = api.get(f"{V1}/rates/in-force/", query).json()
    assert (answer["amount"], answer["currency"]) == (amount, "EUR")
    assert [step["code"].removeprefix("contracts.") for step in answer["steps"]] == codes
    assert api.get(f"{V1}/rate-items/{answer['item']}/rate/", {"on": on}).json() == answer
    listed = api.get(f"{V1}/rate-items/", {"contract": contract.pk, "on": on}).json()
    assert [item["rate"] for item in listed["results"]] == [amount]


@pytest.mark.parametrize("extra", [{"on": "2022-13-01"}, {"date": "2022-01-01"}])
def test_a_wrong_or_misnamed_day_is_not_taken_for_today(api, contract, extra):
    query = {"contract_number": "C-1", "item_code": "A"} | extra
    assert faults(api.get(f"{V1}/rates/in-force/", query)).keys() == extra.keys()


def test_an_amendment_sent_twice_is_recorded_once_and_can_be_reversed(api, approver, contract):
    body = {
        "contract": contract.pk,
        "signed_on": "2022-08-01",
        "effective_on": "2022-08-01",
        "new_value": "1200",
        "rates": [{"item": contract.items.get().pk, "amount": "120.54"}],
    }
    first, second = (api.post(f"{V1}/amendments/", body, headers=KEY).json() for _ in range(2))
    assert (first, Amendment.objects.count()) == (second, 1)
    assert api.get(f"{V1}/contracts/{contract.pk}/").json()["value_now"] == "1200.00"

    url, reason = f"{V1}/amendments/{first['id']}/reverse/", {"reason": "Typo"}
    key = {"Idempotency-Key": "second"}
    assert api.post(url, reason, headers=key).status_code == 403
    assert api_client(approver).post(url, reason, headers=key).json()["reversal_reason"] == "Typo"
    rates = api.get(f"{V1}/rates/", {"contract": contract.pk}).json()["results"]
    assert [rate["is_reversed"] for rate in rates] == [False, True]


def test_refusals_name_their_field(api, officer, outsider, contract):
    other = make_contract(officer)
    url = f"{V1}/contracts/{other.pk}/"
    assert faults(api.patch(url, {"number": "C-1"})) == {
        "number": "Another contract has this number."
    }
    assert list(faults(api.patch(url, {"seller": make_party(outsider).pk}))) == ["seller"]
    assert list(faults(api.patch(url, {"value": "1e999"}))) == ["value"]
    order = make_order(officer, contract, "2022-01-10")
    moved = api.patch(f"{V1}/orders/{order.pk}/", {"item": other.items.get().pk})
    assert faults(moved) == {"item": "This item belongs to another contract."}


def test_a_file_is_attached_downloaded_and_removed(api, contract):
    body = {"contract": contract.pk, "file": SimpleUploadedFile("signed.pdf", b"text")}
    url = f"{V1}/attachments/{api.post(f'{V1}/attachments/', body, 'multipart').json()['id']}/"
    assert api.get(f"{url}file/").getvalue() == b"text"
    assert (api.delete(url).status_code, api.get(f"{url}file/").status_code) == (204, 404)


def test_outsiders_see_nothing_and_viewers_change_nothing(officer, viewer, outsider, contract):
    file = SimpleUploadedFile("signed.pdf", b"text")
    rows = {
        "parties": contract.buyer,
        "contracts": contract,
        "attachments": services.attach_file(contract=contract, file=file, by=officer),
        "rate-items": contract.items.get(),
        "rates": contract.items.get().rates.get(),
        "orders": make_order(officer, contract, "2022-01-10"),
        "amendments": amend(officer, contract, "2022-08-01", {"A": "120.54"}),
    }
    stranger, reader = api_client(outsider), api_client(viewer)
    for route, row in rows.items():
        url = f"{V1}/{route}/{row.pk}/"
        assert stranger.get(f"{V1}/{route}/").json()["count"] == 0
        assert (stranger.get(url).status_code, reader.get(url).status_code) == (404, 200)
        assert reader.post(f"{V1}/{route}/").status_code == reader.delete(url).status_code == 403
    query = {"contract_number": "C-1", "item_code": "A"}
    assert stranger.get(f"{V1}/rates/in-force/", query).status_code == 404
    assert Order.objects.exists()
