"""Item A costs 100.00, and 110.00 from 2022. Ten were ordered in September 2021, for 1,000.00."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from contracts import selectors, services
from contracts.models import Contract, Order, Party
from core.approvals.models import Proposal
from core.imports.running import run_import
from core.tables import TableError
from indexation.services import set_clause
from tests.support.contracts import amend, make_contract, make_order
from tests.support.prices import approve_waiting, call, prices, require

ASK_AN_APPROVER = "leaves that to an approver"


@pytest.fixture
def contract(officer):
    contract = make_contract(officer, {"A": "100.00", "B": "50.00"}, number="C-1", value="9000")
    item = contract.items.get(code="A")
    services.set_rate(item=item, amount=Decimal(110), starts_on=date(2022, 1, 1), by=officer)
    make_order(officer, contract, "2021-09-01", quantity="10", reference="O-1")
    return contract


def amount():
    return selectors.priced(Order.objects.filter(reference="O-1")).get().amount


def changes(contract, unused):
    a, b = contract.items.all()
    order, here = f"orders/{contract.orders.get().pk}", f"contracts/{contract.pk}"
    day = "2021-08-01"
    return [
        ("post", "rates", {"item": a.pk, "amount": "150", "starts_on": day}),
        ("post", "rates", {"item": b.pk, "amount": "0.0042", "starts_on": "2021-06-14"}),
        ("patch", order, {"ordered_on": "2022-02-01"}),
        ("delete", f"rates/{a.rates.get(amount=110).pk}"),
        ("post", "rate-items", {"contract": contract.pk, "name": "Item A", "amount": "200"}),
        ("patch", f"rate-items/{a.pk}", {"code": "old"}),
        ("patch", f"rate-items/{a.pk}", {"unit": "min"}),
        ("patch", order, {"item": b.pk}),
        ("patch", order, {"item": a.pk}),
        ("delete", order),
        ("delete", f"rate-items/{b.pk}"),
        ("patch", here, {"concluded_on": "2021-06-01"}),
        ("patch", here, {"in_force_on": day}),
        ("patch", here, {"ends_on": "2030-01-01"}),
        ("patch", here, {"value": "1"}),
        ("patch", here, {"currency": "USD"}),
        ("patch", here, {"vat_percent": "0"}),
        ("patch", here, {"number": "old"}),
        ("patch", f"contracts/{unused.pk}", {"currency": "USD"}),
        ("delete", f"contracts/{unused.pk}"),
        (
            "post",
            "amendments",
            {"contract": contract.pk, "signed_on": day, "effective_on": day}
            | {"rates": [{"item": a.pk, "amount": "1"}], "new_value": "5"},
        ),
    ]


def test_with_approval_required_only_an_approver_changes_a_price(
    organisation, officer, approver, contract
):
    calls = changes(contract, make_contract(officer))
    require(organisation, "approval")
    for change in calls:
        before = prices()
        assert call(officer, *change).status_code == 403, change
        assert prices() == before, change
        assert call(approver, *change).status_code in (200, 201, 204), change
        assert prices() != before, change


def test_with_two_people_required_no_role_changes_a_price_alone(
    organisation, officer, approver, administrator, contract
):
    calls = changes(contract, make_contract(officer))
    require(organisation, "two_people")
    for number, change in enumerate(calls):
        before = prices()
        assert call([administrator, officer][number % 2], *change).status_code == 202, change
        assert prices() == before, change
        assert approve_waiting(approver), change
        assert prices() != before, change


def test_the_approver_sees_what_a_back_dated_rate_does(
    client, organisation, officer, approver, contract
):
    require(organisation, "two_people")
    client.force_login(officer)
    url = reverse("contracts:set_rate", args=[contract.items.get(code="A").pk])
    response = client.post(url, {"amount": "150", "starts_on": "2021-08-01"})
    assert (response.url, amount()) == (Proposal.objects.get().get_absolute_url(), 1000)
    shown = approve_waiting(approver)
    assert ("Rate without VAT", "100.00 EUR", "150.00 EUR") in shown
    assert ("Orders priced on or after that day", "", "1") in shown
    assert amount() == 1500


def test_a_reversal_takes_two_people(organisation, approver, administrator, contract):
    amendment = amend(approver, contract, "2022-03-01", {"A": "120"})
    require(organisation, "two_people")
    response = call(approver, "post", f"amendments/{amendment.pk}/reverse", {"reason": "A slip"})
    assert (response.status_code, selectors.last_amendment(contract)) == (202, amendment)
    assert ("A. Item A", "120.00 EUR", "110.00 EUR") in approve_waiting(administrator)
    assert selectors.last_amendment(contract) is None


def test_an_officer_is_refused_on_pages_and_in_the_admin(client, organisation, officer, contract):
    require(organisation, "approval")
    client.force_login(officer)
    item, order, before = contract.items.get(code="A"), contract.orders.get(), prices()
    rate = {"amount": "150", "starts_on": "2021-08-01"}
    assert client.post(reverse("contracts:set_rate", args=[item.pk]), rate).status_code == 403
    assert "an approver corrects or adds a rate" in client.get(item.get_absolute_url()).text
    moved = {"item": item.pk, "reference": "O-1", "quantity": "10", "ordered_on": "2022-02-01"}
    for url, data in [
        (reverse("contracts:edit_order", args=[order.pk]), moved),
        (reverse("admin:contracts_order_change", args=[order.pk]), moved),
        (reverse("admin:contracts_rate_add"), rate | {"contract_number": "C-1", "code": "A"}),
        (reverse("admin:contracts_rate_delete", args=[item.rates.last().pk]), {"post": "yes"}),
    ]:
        assert ASK_AN_APPROVER in client.post(url, data, follow=True).text, url
    assert prices() == before


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("rates-of-contracts", "contract,code,name,rate,starts_on\nC-1,A,Item A,150,2021-08-01"),
        ("rates-of-contracts", "contract,code,name,rate\nC-1,B,Item B,60"),
        ("rates-of-contracts", "contract,code,name,rate\nC-1,C,Item A,200"),
        ("orders-of-contracts", "contract,reference,code,quantity,date\nC-1,O-1,A,10,2022-02-01"),
        ("contracts", "number,concluded_on,value\nC-1,2021-06-14,1"),
        ("register", "number,concluded_on,currency\nC-1,2021-06-14,USD"),
    ],
)
def test_a_file_is_no_way_round(organisation, officer, approver, contract, kind, text):
    before = prices()
    require(organisation, "approval")
    with pytest.raises(TableError, match=ASK_AN_APPROVER):
        run_import(kind, text.encode(), by=officer)
    require(organisation, "two_people")
    with pytest.raises(TableError, match="a second person must approve"):
        run_import(kind, text.encode(), by=approver)
    assert prices() == before


def test_an_officer_still_enters_a_contract_with_its_first_rates(organisation, officer):
    require(organisation, "approval")
    contract = make_contract(officer, rates={})
    services.change_contract(contract=contract, value=Decimal(5), by=officer)
    services.add_item(contract=contract, name="Paper", amount=Decimal(4), by=officer)
    steps = b"name,rate,starts_on\nToner,60,2021-06-14\nToner,65,2022-01-01"
    assert run_import("rates", steps, by=officer, target=contract).added == 2


@pytest.mark.parametrize("setting", ["approval", "two_people"])
def test_what_changes_no_price_takes_one_officer(organisation, officer, contract, setting):
    require(organisation, setting)
    order = contract.orders.get()
    services.change_order(order=order, ordered_on=date(2021, 12, 31), quantity=11, by=officer)
    services.change_order(order=order, delivered_on=date(2022, 2, 1), by=officer)
    services.change_item(item=order.item, table="Annex 2", by=officer)
    services.change_contract(contract=contract, title="Cleaning", value=Decimal(9000), by=officer)
    services.delete_order(order=make_order(officer, contract, "2021-09-01", "B"), by=officer)
    new = b"reference,code,quantity,date\nO-9,A,1,2022-02-01"
    assert run_import("orders", new, by=officer, target=contract).added == 1
    assert amount() == 1100


def test_a_delivery_that_decides_the_rate_is_recorded_once(organisation, officer, contract):
    set_clause(contract=contract, preset="inflation-excess", by=officer)
    require(organisation, "approval")
    order = contract.orders.get()
    services.change_order(order=order, delivered_on=date(2022, 1, 10), by=officer)
    services.change_order(order=order, delivered_on=date(2022, 1, 11), by=officer)
    for day in (date(2021, 12, 31), None):
        with pytest.raises(PermissionDenied):
            services.change_order(order=order, delivered_on=day, by=officer)
    assert amount() == 1100


def test_a_new_party_waits_with_the_change_that_names_it(
    client, organisation, officer, approver, contract
):
    require(organisation, "two_people")
    client.force_login(officer)
    form = {"number": "C-1", "buyer": contract.buyer.name, "seller": "Made-up newcomer"}
    form |= {"our_side": "buyer", "concluded_on": "2021-06-14", "value": "12000"}
    form |= {"currency": "EUR", "vat_percent": "21"}
    client.post(reverse("contracts:edit", args=[contract.pk]), form)
    assert not Party.objects.filter(name="Made-up newcomer").exists()
    assert sorted(approve_waiting(approver)) == [
        ("Seller", contract.seller.name, "Made-up newcomer"),
        ("Value without VAT", "9,000.00 EUR", "12,000.00 EUR"),
    ]
    assert Contract.objects.get(value=12000).seller.name == "Made-up newcomer"


def test_with_approval_required_an_officer_still_renames_an_item(organisation, officer, contract):
    require(organisation, "approval")
    assert services.change_item(item=contract.items.first(), name="Mop", by=officer).name == "Mop"


def test_no_single_person_gives_a_price_to_another_item_or_party(
    organisation, officer, approver, contract
):
    item, here = f"rate-items/{contract.items.get(code='B').pk}", f"contracts/{contract.pk}"
    other = services.create_party(name="Another supplier", by=officer)
    empty = make_contract(officer, {})
    require(organisation, "two_people")
    for path, fields in [
        (item, {"name": "Item A"}),
        (item, {"is_indexed": False}),
        (here, {"seller": other.pk}),
        (here, {"buyer": contract.seller_id}),
    ]:
        before = prices()
        assert call(officer, "patch", path, fields).status_code == 202, fields
        assert prices() == before
        assert approve_waiting(approver)
        assert prices() != before
    assert call(officer, "patch", f"contracts/{empty.pk}", {"seller": other.pk}).status_code == 200


@pytest.mark.parametrize(("day", "reprices"), [("2021-09-01", True), ("2021-09-02", False)])
def test_the_approver_is_told_if_an_amendment_or_its_reversal_reprices_orders(
    organisation, officer, approver, administrator, day, reprices
):
    contract = make_contract(officer, {"A": "100.00"})
    make_order(officer, contract, "2021-09-01")
    require(organisation, "two_people")
    warning = ("Priced orders are priced again", "", "Yes")
    terms = {"contract": contract.pk, "signed_on": day, "effective_on": day}
    rates = [{"item": contract.items.get().pk, "amount": "120"}]
    call(officer, "post", "amendments", terms | {"rates": rates})
    assert (warning in approve_waiting(approver)) == reprices
    path = f"amendments/{contract.amendments.get().pk}/reverse"
    call(administrator, "post", path, {"reason": "Wrong"})
    assert (warning in approve_waiting(approver)) == reprices


def test_rates_are_proposed_one_after_another_and_approved_so(
    client, organisation, officer, approver, contract
):
    require(organisation, "two_people")
    client.force_login(officer)
    form = f"{contract.get_absolute_url()}rates/new/"
    for name in ("Sand", "Gravel"):
        answer = client.post(form, {"name": name, "amount": "12", "another": ""}, follow=True)
        assert answer.redirect_chain == [(form, 302)]
        assert "waits for a second person" in answer.text
    second, first = (one.get_absolute_url() for one in Proposal.objects.all())
    page = client.get(contract.get_absolute_url()).text
    assert first in page
    assert second in page
    client.force_login(approver)
    assert second in client.post(f"{first}approve/", follow=True).text
    assert first not in client.get(contract.get_absolute_url()).text
