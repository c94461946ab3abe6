"""Two people add one number, code or name, and the second starts before the first has committed."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from contracts import services
from contracts.models import Amendment, Contract, Order, Party, RateItem, RateTable
from core.imports.running import run_import
from freight import services as freight
from freight.models import CardLine, CurrencyTerms, Invoice, Scheme, Tariff, TransportOrder
from tests.support.contracts import amend, make_contract, make_order, make_party
from tests.support.freight import (
    LANE,
    make_freight_contract,
    make_scheme,
    take_order,
    upload_invoice,
)
from tests.support.racing import while_uncommitted

pytestmark = [pytest.mark.postgres, pytest.mark.django_db(transaction=True)]


def race(first, second=None):
    """The second's refusal, if it met one."""
    try:
        while_uncommitted(first, second or first)
    except ValidationError as error:
        return " ".join(error.messages)
    return ""


def test_contracts(officer):
    contract = make_contract(officer)
    parties = {"buyer": contract.buyer, "seller": contract.seller}
    item = {"contract": contract, "name": "Paper", "amount": Decimal(1), "by": officer}
    assert "has this company code" in race(lambda: make_party(officer, company_code="1"))
    assert "has this number" in race(lambda: make_contract(officer, {}, number="N", **parties))
    assert "has this number" in race(
        lambda: make_contract(officer, {}, number="M", **parties),
        lambda: services.change_contract(contract=contract, number="M", by=officer),
    )
    assert "has this code" in race(lambda: services.add_item(code="P", **item))
    assert not race(lambda: services.add_item(table="Annex", **item))
    assert "already has a line" in race(
        lambda: make_order(officer, contract, "2021-07-01", reference="R")
    )
    assert not race(lambda: make_order(officer, contract, "2021-07-01"))
    assert not race(lambda: amend(officer, contract, "2022-01-01", {"A": "5"}))
    models = Party, Contract, RateItem, RateTable, Order, Amendment
    assert [model.objects.count() for model in models] == [3, 3, 4, 2, 3, 2]


def test_a_file_meets_a_record_typed_in(officer):
    contract = make_contract(officer, number="C-1")
    parties = {"buyer": contract.buyer, "seller": contract.seller}
    assert "has just added a record" in race(
        lambda: make_party(officer, company_code="1"),
        lambda: run_import("parties", b"name,company_code\nMade-up twin,1", by=officer),
    )
    assert "has just added a record" in race(
        lambda: make_contract(officer, {}, number="N", **parties),
        lambda: run_import("contracts", b"number,seller,concluded_on\nN,S,2021-01-01", by=officer),
    )
    orders = b"reference,quantity,date\nR,1,2021-07-01"
    assert not race(
        lambda: make_order(officer, contract, "2021-07-01", reference="R"),
        lambda: run_import("orders", orders, by=officer, target=contract),
    )
    assert [model.objects.count() for model in (Party, Contract, Order)] == [3, 2, 1]


def test_freight(officer):
    usual = {"first_month": date(2099, 1, 1), "side": "shipper", "by": officer}
    assert "has this name" in race(lambda: freight.create_scheme(name="S", **usual))
    scheme = make_scheme(officer, side="shipper", first_month="2099-01")
    contract, bare = make_freight_contract(officer, scheme, card=""), make_contract(officer)
    assert "has an order with this number" in race(
        lambda: take_order(officer, contract, reference="T")
    )
    terms = {"currency": "USD", "from_month": date(2021, 1, 1)}
    line = {"basis": "kg", "rate": Decimal(1), **LANE}
    for twice in [
        lambda: freight.set_tariff(contract=bare, scheme=scheme, by=officer),
        lambda: freight.set_terms(scheme=scheme, by=officer, **terms),
        lambda: freight.set_card_line(contract=contract, by=officer, **line),
        lambda: upload_invoice(officer, contract, "T,100"),
    ]:
        assert not race(twice)
    models = Scheme, Tariff, TransportOrder, CardLine, Invoice
    assert [model.objects.count() for model in models] == [2, 2, 1, 1, 1]
    assert CurrencyTerms.objects.filter(currency="USD").count() == 1
