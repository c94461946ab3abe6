from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from core import errors
from core.jobs.execution import run_pending
from freight import services
from freight.models import TransportOrder
from freight.selectors.quotes import quote
from freight.services import pricing
from tests.support.freight import (
    LANE,
    enter_factor,
    enter_fuel,
    make_freight_contract,
    put_tables,
    take_order,
)


def amounts(order):
    order.refresh_from_db()
    parts = order.currency_adjustment, order.fuel_adjustment, order.real_price
    return [str(part) for part in parts]


@pytest.mark.parametrize(
    ("ordered_on", "expected"),
    [
        ("2021-02-28", ["-168.75", "150.00", "1231.25"]),
        ("2021-03-01", ["-158.25", "171.25", "1263.00"]),
        ("2021-03-31", ["-158.25", "171.25", "1263.00"]),
    ],
)
def test_an_order_is_priced_by_the_month_it_was_taken(ordered_on, expected, purchase, officer):
    assert amounts(take_order(officer, purchase, ordered_on)) == expected


def test_an_order_waits_for_its_factor_and_then_for_fuel(purchase, shipper, officer):
    order = take_order(officer, purchase, "2021-04-01")
    assert (order.state, order.real_price) == ("waits-for-factor", None)
    enter_factor(officer, shipper, "2021-03", "2")
    order.refresh_from_db()
    assert (order.state, order.real_price) == ("waits-for-fuel", None)
    enter_fuel(officer, shipper, "2021-04", "0")
    assert amounts(order) == ["25.00", "0.00", "1275.00"]


def test_more_orders_than_a_moment_allows_are_priced_in_the_background(
    sale, carrier, approver, monkeypatch
):
    monkeypatch.setattr(pricing, "BATCH", 1)
    for _ in range(6):
        take_order(approver, sale)
    services.publish_ready(scheme=carrier, by=approver)
    assert carrier.orders.filter(real_price=None).exists()
    run_pending()
    assert {order.real_price for order in carrier.orders.all()} == {Decimal("1091.75")}


def test_an_order_from_before_the_first_month_has_its_factor_worked_out(carrier, approver):
    put_tables("2020-12", "4.5840")
    order = take_order(approver, make_freight_contract(approver, carrier), "2021-01-05")
    services.publish_ready(scheme=carrier, by=approver)
    assert amounts(order) == ["-167.50", "0.00", "1082.50"]


def test_zloty_and_domestic_carriage_get_fuel_only(purchase, shipper, officer):
    orders = [
        take_order(officer, make_freight_contract(officer, shipper, currency="PLN")),
        take_order(officer, purchase, domestic=True),
        take_order(officer, purchase, price="1250", origin="PL-61", destination="PL-00"),
    ]
    assert [amounts(order) for order in orders] == [["0.00", "171.25", "1421.25"]] * 3


@pytest.mark.parametrize(
    ("fields", "field", "text"),
    [
        ({"reference": "T-1"}, "reference", "has an order with this number"),
        ({"ordered_on": "2021-01-03"}, "ordered_on", "concluded only on"),
        ({"origin": "PL-61", "destination": "FR-75", "pallets": 2}, "destination", "no lane"),
        (LANE, "weight_kg", "Give the weight"),
        ({"origin": ""}, "agreed_price", "Give a base price"),
        ({"price": "-1"}, "agreed_price", "greater than or equal to 0"),
    ],
)
def test_a_bad_order_is_refused_by_its_field(fields, field, text, purchase, officer):
    take_order(officer, purchase)
    with pytest.raises(errors.REFUSALS) as refusal:
        take_order(officer, purchase, **fields)
    assert text in errors.messages_by_field(refusal.value)[field][0]
    assert TransportOrder.objects.count() == 1


def test_viewers_and_outsiders_write_no_order(purchase, officer, viewer, outsider):
    order = take_order(officer, purchase)
    for user in (viewer, outsider):
        with pytest.raises(PermissionDenied):
            take_order(user, purchase)
        with pytest.raises(PermissionDenied):
            services.change_order(order=order, reference="X", by=user)
        with pytest.raises(PermissionDenied):
            services.delete_order(order=order, by=user)


def test_another_day_gives_an_order_that_months_price(purchase, officer):
    order = take_order(officer, purchase)
    services.change_order(order=order, ordered_on=date(2021, 2, 10), by=officer)
    assert amounts(order)[-1] == "1231.25"


def test_a_quote_needs_no_contract_and_saves_nothing(shipper):
    order = quote(
        scheme=shipper, currency="EUR", ordered_on=date(2021, 3, 9), agreed_price=Decimal(1250)
    )
    assert order.real_price == Decimal("1263.00")
    assert not TransportOrder.objects.exists()


def test_a_contract_with_orders_stays_in_its_scheme(purchase, carrier, officer):
    order = take_order(officer, purchase)
    with pytest.raises(ValidationError, match="has orders or invoices"):
        services.set_tariff(contract=purchase, scheme=carrier, by=officer)
    with pytest.raises(ValidationError, match="has orders or invoices"):
        services.remove_tariff(tariff=purchase.tariff, by=officer)
    services.delete_order(order=order, by=officer)
    assert services.set_tariff(contract=purchase, scheme=carrier, by=officer).scheme == carrier
