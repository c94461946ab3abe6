from decimal import Decimal

import pytest
import time_machine
from django.apps import apps
from django.urls import reverse

from freight.models import (
    CardLine,
    CurrencyTerms,
    Factor,
    FuelRate,
    Invoice,
    InvoiceLine,
    Publication,
    Scheme,
    Tariff,
    TransportOrder,
)
from freight.selectors.cards import card_lines
from tests.support import freight as make
from tests.support.contracts import make_contract


@pytest.fixture(autouse=True)
def _march():
    with time_machine.travel("2021-03-20"):
        yield


@pytest.fixture
def client(client, officer):
    client.force_login(officer)
    return client


@pytest.fixture
def scheme(officer):
    scheme = make.make_scheme(officer, side="shipper")
    make.set_fuel(officer, scheme)
    make.enter_factor(officer, scheme, "2021-02", "-12.66")
    make.enter_fuel(officer, scheme, "2021-03", "13.7")
    return scheme


@pytest.fixture
def contract(officer, scheme):
    return make.make_freight_contract(officer, scheme)


@pytest.fixture
def invoice(officer, contract):
    make.take_order(officer, contract)
    return make.upload_invoice(officer, contract, "T-1,1241.32")


def url(model, screen, *rows):
    name = f"admin:freight_{model._meta.model_name}_{screen}"
    return reverse(name, args=[row.pk for row in rows])


def save(client, model, *rows, **typed):
    """Submits the form as it opens, with `typed` changed. Gives the fields that were refused."""
    address = url(model, "change" if rows else "add", *rows)
    shown = {field.name: field.value() for field in client.get(address).context["adminform"].form}
    sent = {name: value for name, value in (shown | typed).items() if value is not None}
    page = client.post(address, sent, follow=True)
    assert page.status_code == 200
    return [] if page.redirect_chain else list(page.context["adminform"].form.errors)


def delete(client, row):
    client.post(url(type(row), "delete", row), {"post": "yes"})
    return not type(row).objects.filter(pk=row.pk).exists()


def test_every_screen_shows_only_its_organisation(client, officer, viewer, outsider, invoice):
    for model in apps.get_app_config("freight").get_models():
        row = model.objects.first()
        for user in (officer, viewer):
            client.force_login(user)
            assert client.get(url(model, "change", row)).status_code == 200
            assert row in client.get(url(model, "changelist")).context["cl"].result_list
        assert client.post(url(model, "change", row)).status_code == 403
        client.force_login(outsider)
        assert not client.get(url(model, "changelist")).context["cl"].result_list
        assert client.get(url(model, "change", row)).status_code == 302


def test_what_was_published_or_found_is_never_written(client, administrator, invoice):
    client.force_login(administrator)
    for model in (Factor, Publication, FuelRate, InvoiceLine):
        row = model.objects.first()
        screens = [url(model, "add"), url(model, "change", row), url(model, "delete", row)]
        assert {client.post(screen).status_code for screen in screens} == {403}


def test_a_scheme_starts_with_the_procedures_terms_which_can_be_changed(client):
    make.put_tables("2021-02", "4.5416")
    assert save(client, Scheme, name="Road", first_month="2021-03") == []
    scheme = Scheme.objects.get()
    assert make.factor_of(scheme).caf_percent == Decimal("-12.66")
    key = {"scheme": scheme.pk, "from_month": "2021-02"}
    assert save(client, CurrencyTerms, currency="PLN", **key) == ["currency"]
    assert save(client, CurrencyTerms, currency="eur", base_rate="4", **key) == []
    terms = CurrencyTerms.objects.latest("pk")
    assert save(client, CurrencyTerms, terms, cost_share_percent="50") == []
    assert make.factor_of(scheme).caf_percent == Decimal("-6.77")  # -0.5416 × 50 / 4
    assert delete(client, terms)
    assert delete(client, scheme)


def test_an_officer_sets_fuel_but_not_what_publishes(client, officer, approver):
    scheme = make.make_scheme(approver, publishes_automatically=True)
    assert save(client, Scheme, scheme, fuel_method="entered") == ["fuel_from_month"]
    fuel = {"fuel_method": "entered", "fuel_from_month": "2021-03", "fuel_bands": "2800; 3.5"}
    assert save(client, Scheme, scheme, **fuel) == []
    assert save(client, Scheme, scheme) == []
    assert Scheme.objects.get().bands == ((2800, Decimal("3.5")),)
    typed = {"name": "Other", "first_month": "2021-03", "rate": "mid", "averaging": "tables"}
    typed |= {"fuel_method": "none", "fuel_lag_months": 1}
    assert client.post(url(Scheme, "change", scheme), typed).status_code == 403


def test_a_contract_gets_a_scheme_a_card_and_a_priced_order(client, officer, scheme):
    of = {"contract": make_contract(officer, rates={}, concluded_on="2021-01-04").pk}
    line = {"basis": "full-load", "rate": "1000", "starts_on": "2021-01-04", **make.LANE, **of}
    assert save(client, CardLine, **line) == ["contract"]
    assert save(client, Tariff, scheme=scheme.pk, **of) == []
    assert save(client, CardLine, **line) == []
    assert save(client, CardLine, CardLine.objects.get(), rate="1250") == []
    assert save(client, CardLine, CardLine.objects.get(), minimum="50") == []
    assert list(card_lines().values_list("rate", "minimum")) == [(1250, 50)]

    taken = {"reference": "T-1", "ordered_on": "2021-03-15", "full_load": True, **make.LANE, **of}
    assert save(client, TransportOrder, **taken) == []
    order = TransportOrder.objects.get()
    assert order.real_price == Decimal("1263.00")
    assert save(client, TransportOrder, order, destination="FR-75") == ["destination"]
    assert save(client, TransportOrder, order, agreed_price="100") == []
    assert TransportOrder.objects.get().real_price == Decimal("101.04")

    assert not delete(client, Tariff.objects.get())
    assert all(delete(client, model.objects.get()) for model in (TransportOrder, CardLine, Tariff))
    assert not delete(client, scheme)


def test_another_organisations_rows_cannot_be_chosen(client, outsider, scheme, contract):
    client.force_login(outsider)
    assert save(client, Tariff, contract=contract.pk, scheme=scheme.pk) == ["contract", "scheme"]


def test_a_new_tolerance_checks_the_invoice_again(client, invoice):
    assert invoice.differing_count == 1
    assert save(client, Invoice, invoice, tolerance="25") == []
    assert Invoice.objects.get().differing_count == 0
    assert delete(client, invoice)
