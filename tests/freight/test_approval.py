from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from core.imports.running import run_import
from core.tables import TableError
from freight import services
from freight.models import Scheme
from tests.support.contracts import make_contract
from tests.support.freight import (
    LANE,
    enter_factor,
    enter_fuel,
    factor_of,
    make_freight_contract,
    make_scheme,
    put_tables,
    set_fuel,
    take_order,
)
from tests.support.prices import approve_waiting, call, prices, require, upload


@pytest.fixture
def order(officer, purchase):
    """A full load at the card's 1,250.00, which March's percentages make 1,263.00."""
    return take_order(officer, purchase, full_load=True, **LANE)


def changes(officer, order):
    """What alters a price that stands."""
    contract, scheme, here = order.contract, order.scheme, f"freight/orders/{order.pk}"
    line = {"contract": contract.pk, **LANE, "basis": "full-load", "rate": "1400"}
    unused = make_freight_contract(officer, scheme)
    other = make_scheme(officer, side="shipper")
    enter_factor(officer, scheme, "2020-12", "-10")
    take_order(officer, contract, "2021-01-15")
    return [
        ("post", "freight/card-lines", line),
        ("patch", here, {}),
        ("post", "freight/card-lines", line | {"starts_on": "2021-02-01"}),
        ("post", "freight/card-lines", line | {"destination": "DE-20"}),
        ("post", "freight/card-lines", line | {"contract": unused.pk}),
        ("delete", f"freight/card-lines/{contract.card_lines.get(basis='pallet').pk}"),
        ("patch", here, {"ordered_on": "2021-02-15"}),
        ("patch", here, {"domestic": True}),
        ("patch", here, {"agreed_price": "2000"}),
        ("delete", here),
        ("post", "freight/fuel-rates", {"scheme": scheme.pk, "month": "2021-01", "percent": "50"}),
        ("patch", f"freight/schemes/{scheme.pk}/fuel-terms", {"fuel_from_month": "2021-01"}),
        ("post", "freight/tariffs", {"contract": unused.pk, "scheme": other.pk}),
        ("delete", f"freight/tariffs/{unused.tariff.pk}"),
    ]


def test_with_approval_required_only_an_approver_changes_a_price(
    organisation, officer, approver, order
):
    calls = changes(officer, order)
    require(organisation, "approval")
    for change in calls:
        before = prices()
        assert call(officer, *change).status_code == 403, change
        assert prices() == before, change
        assert call(approver, *change).status_code in (200, 201, 204), change
        assert prices() != before, change


def test_an_officer_still_sets_up_a_contract_and_enters_its_months(organisation, officer, march):
    require(organisation, "approval")
    scheme = make_scheme(officer, side="shipper")
    set_fuel(officer, scheme)
    order = take_order(officer, make_freight_contract(officer, scheme), full_load=True, **LANE)
    enter_factor(officer, scheme, "2021-02", "-12.66")
    enter_fuel(officer, scheme, "2021-03", "13.7")
    order = services.change_order(order=order, weight_kg=Decimal(9000), by=officer)
    assert order.real_price == Decimal("1263.00")


def test_with_two_people_required_no_role_changes_a_price_alone(
    organisation, officer, approver, administrator, order, carrier
):
    scheme, ours = {"scheme": order.scheme_id}, f"freight/schemes/{carrier.pk}"
    factor = scheme | {"currency": "EUR", "month": "2021-02", "caf_percent": "-5"}
    bands = [{"from_price": "2800", "percent": "3.5"}]
    stated = {"contract": order.contract_id, "reference": "T-9", "ordered_on": "2021-03-16"}
    second = make_scheme(officer)
    calls = [
        *changes(officer, order),
        ("post", "freight/orders", stated | {"agreed_price": "99"}),
        ("post", "freight/factors", factor | {"month": "2021-03"}),
        ("post", "freight/factors", factor | {"reason": "A slip"}),
        ("post", "freight/fuel-rates", scheme | {"month": "2021-04", "percent": "1"}),
        ("post", "freight/tariffs", scheme | {"contract": make_contract(officer).pk}),
        ("post", "freight/schemes", {"name": "New", "first_month": "2021-03"}),
        ("post", "freight/terms", scheme | {"currency": "EUR", "from_month": "2021-03"}),
        ("post", f"freight/factors/{factor_of(carrier).pk}/publish", {}),
        ("post", f"freight/schemes/{second.pk}/publish", {}),
        ("patch", ours, {"publishes_automatically": True}),
        ("patch", f"{ours}/fuel-terms", {"fuel_bands": bands}),
        ("delete", f"freight/terms/{carrier.terms.get().pk}"),
    ]
    require(organisation, "two_people")
    for change in calls:
        before = prices()
        assert call(administrator, *change).status_code == 202, change
        assert prices() == before, change
        assert approve_waiting(approver), change
        assert prices() != before, change


def test_the_approver_sees_an_orders_price_before_and_after(organisation, officer, approver, order):
    require(organisation, "two_people")
    call(officer, "patch", f"freight/orders/{order.pk}", {"ordered_on": "2021-02-15"})
    # 1,250.00 − 13.5% + 12%
    assert ("Real price", "1,263.00 EUR", "1,231.25 EUR") in approve_waiting(approver)


def test_a_factor_revised_after_it_was_proposed_is_not_published(
    organisation, approver, administrator, carrier
):
    require(organisation, "two_people")
    call(administrator, "post", f"freight/schemes/{carrier.pk}/publish", {})
    put_tables("2021-02", "4.6000")
    with pytest.raises(ValidationError, match="has changed since this was proposed"):
        approve_waiting(approver)


def test_an_order_at_the_cards_price_takes_one_person(organisation, officer, purchase):
    require(organisation, "two_people")
    assert take_order(officer, purchase, full_load=True, **LANE).real_price == Decimal("1263.00")
    text = b"reference,ordered_on,origin,destination,pallets\nT-2,2021-03-16,PL-61,DE-10,2"
    assert run_import("freight-orders", text, by=officer).added == 1


def test_the_admin_proposes_a_schemes_terms_and_fuel_together(
    client, organisation, officer, approver, carrier
):
    require(organisation, "two_people")
    client.force_login(officer)
    form = {"name": carrier.name, "first_month": "2021-03", "rate": "mid", "averaging": "tables"}
    form |= {"fuel_method": "entered", "fuel_from_month": "2021-03", "fuel_lag_months": "1"}
    client.post(reverse("admin:freight_scheme_change", args=[carrier.pk]), form)
    assert Scheme.objects.values_list("rate", "fuel_method").get() == ("ask", "none")
    approve_waiting(approver)
    assert Scheme.objects.values_list("rate", "fuel_method").get() == ("mid", "entered")


def test_a_file_is_no_way_round(organisation, officer, approver, order):
    contract, scheme, before = order.contract, order.scheme, prices()
    repricing = [
        ("freight-card", "origin,destination,basis,rate\nPL-61,DE-10,full-load,1400", contract),
        ("freight-orders", "reference,ordered_on,price\nT-1,2021-03-15,2000", None),
    ]
    require(organisation, "approval")
    for kind, text, target in repricing:
        with pytest.raises(TableError, match="leaves that to an approver"):
            run_import(kind, text.encode(), by=officer, target=target)
    require(organisation, "two_people")
    for kind, text, target in [
        *repricing,
        ("freight-orders", "reference,ordered_on,price\nT-2,2021-03-15,2000", None),
        ("freight-fuel", "month,percent\n2021-04,9", scheme),
        ("freight-factors", "month,currency,caf\n2021-03,EUR,9", scheme),
    ]:
        with pytest.raises(TableError, match="a second person must approve"):
            run_import(kind, text.encode(), by=approver, target=target)
    assert prices() == before


def test_the_approver_sees_the_card_beside_an_agreed_price(organisation, officer, approver, order):
    require(organisation, "two_people")
    new = {"contract": order.contract_id, "ordered_on": "2021-03-15", "agreed_price": "1900"}
    call(officer, "post", "freight/orders", new | LANE | {"reference": "A", "full_load": True})
    assert ("By the rate card", "", "1,250.00 EUR") in approve_waiting(approver)
    call(officer, "post", "freight/orders", new | {"reference": "B"})
    assert "By the rate card" not in dict(line[:2] for line in approve_waiting(approver))


def test_the_approver_sees_which_orders_a_factor_prices(
    organisation, approver, administrator, order
):
    require(organisation, "two_people")
    factor = {"scheme": order.scheme_id, "currency": "EUR", "month": "2021-02"}
    call(administrator, "post", "freight/factors", factor | {"caf_percent": "-5", "reason": "Typo"})
    shown = approve_waiting(approver)
    assert ("Month of the rates", "", "February 2021") in shown
    assert ("Month of the orders", "", "March 2021") in shown
    assert ("Priced orders are priced again", "", "Yes") in shown


def test_the_approver_of_a_file_sees_the_prices_that_it_replaces(
    organisation, officer, approver, order
):
    require(organisation, "two_people")
    lane = f"{LANE['origin']},{LANE['destination']}"
    for kind, text, old, new in [
        (
            "freight-contract-orders",
            f"reference,ordered_on,agreed_price\n{order.reference},2021-03-15,99",
            "1,250.00 EUR",
            "99.00 EUR",
        ),
        (
            "freight-card",
            f"origin,destination,basis,rate\n{lane},full-load,1400",
            "1,250.00 EUR",
            "1,400.00 EUR",
        ),
        (
            "freight-card",
            f"origin,destination,basis,rate,starts_on\n{lane},full-load,1500,2021-06-01",
            "1,400.00 EUR",
            "1,500.00 EUR",
        ),
    ]:
        file = upload(officer, kind, text, order.contract)
        call(officer, "post", f"imports/{file.pk}/confirm")
        assert (old, new) in [line[1:] for line in approve_waiting(approver)], kind
