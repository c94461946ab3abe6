from datetime import date
from decimal import Decimal

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from contracts import demo, selectors
from contracts.models import Attachment, Contract, Order, Rate, RateItem
from core import events
from core.demonstration import Demo
from tests.support.contracts import amend, make_contract, make_party


@pytest.fixture
def client(client, officer):
    client.force_login(officer)
    return client


@pytest.fixture
def contract(officer):
    return make_contract(officer, number="C-1")


def url(model, screen, *rows):
    name = f"admin:contracts_{model._meta.model_name}_{screen}"
    return reverse(name, args=[row.pk for row in rows])


def errors(page):
    return page.context["adminform"].form.errors


def test_the_demo_fills_every_screen_for_its_organisation_only(
    client, viewer, officer, approver, administrator, outsider
):
    for _start in range(2):
        people = (viewer, officer, approver, administrator)
        demo.build(Demo(officer.organisation, date(2025, 3, 31), *people))
    assert Contract.objects.count() == 2
    for model in apps.get_app_config("contracts").get_models():
        row = model.objects.first()
        client.force_login(officer)
        assert client.get(url(model, "change", row)).status_code == 200
        assert client.get(url(model, "add")).status_code in (200, 403)
        assert row in client.get(url(model, "changelist")).context["cl"].result_list
        client.force_login(outsider)
        assert not client.get(url(model, "changelist")).context["cl"].result_list
        assert client.get(url(model, "change", row)).status_code == 302


def test_records_are_added_through_the_services(client, officer):
    buyer, seller = make_party(officer), make_party(officer)
    client.post(
        url(Contract, "add"),
        {"number": "PS-1", "buyer": buyer.pk, "seller": seller.pk, "our_side": "buyer"}
        | {"concluded_on": "2021-06-14", "currency": "EUR", "vat_percent": "21"},
    )
    contract = Contract.objects.get()
    client.post(url(RateItem, "add"), {"contract": contract.pk, "name": "Sand", "amount": "12,5"})
    item = {"contract_number": "PS-1", "code": "1"}
    client.post(url(Rate, "add"), item | {"starts_on": "2022-01-01", "amount": "13"})
    client.post(url(Order, "add"), item | {"ordered_on": "2022-01-01", "quantity": "2"})
    file = SimpleUploadedFile("signed.pdf", b"text")
    client.post(url(Attachment, "add"), {"contract": contract.pk, "file": file})
    assert selectors.priced(Order.objects.all()).get().amount == Decimal("26.00")
    assert [event.code.removeprefix("contracts.") for event in events.timeline(contract)] == [
        *("file-attached", "order-recorded", "rate-set", "item-added", "created")
    ]


def test_an_item_is_moved_to_another_table(client, contract):
    item = contract.items.get()
    client.post(url(RateItem, "change", item), {"name": "Sand", "code": "A", "table_name": "Annex"})
    assert list(contract.items.values_list("name", "table__name")) == [("Sand", "Annex")]


def test_what_an_amendment_rests_on_cannot_be_changed(client, officer, contract):
    first = Rate.objects.get()
    amended = amend(officer, contract, "2022-08-01", {"A": "120.54"}).rates.get()
    page = client.post(url(Rate, "change", first), {"amount": "1"})
    assert "An amendment has set" in errors(page)["amount"][0]
    assert client.post(url(Rate, "change", amended), {"amount": "1"}).status_code == 403
    page = client.post(url(Rate, "delete", first), {"post": "yes"}, follow=True)
    assert "An amendment has set" in page.text
    assert [rate.amount for rate in Rate.objects.all()] == [Decimal(100), Decimal("120.54")]


def test_another_organisations_item_is_not_found(client, outsider):
    make_contract(outsider, number="THEIRS")
    typed = {"contract_number": "THEIRS", "code": "A", "ordered_on": "2022-01-01", "quantity": "2"}
    assert list(errors(client.post(url(Order, "add"), typed))) == ["code"]


def test_a_contract_entered_by_mistake_goes_with_its_rates(client, contract):
    client.post(url(Contract, "delete", contract), {"post": "yes"})
    assert (Contract.objects.count(), Rate.objects.count()) == (0, 0)
