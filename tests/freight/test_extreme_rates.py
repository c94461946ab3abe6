"""Rates of a fraction of a cent, and amounts at the edge of their columns."""

from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from contracts.models import Rate
from core.imports.running import run_import
from core.steps import Forbidden
from freight import services
from freight.models import TransportOrder
from tests.support.contracts import make_contract, make_order
from tests.support.freight import LANE, enter_factor, enter_fuel, take_order, upload_invoice
from tests.support.prices import call

LANE = LANE | {"destination": "DE-20"}


def set_line(by, contract, rate):
    return services.set_card_line(contract=contract, basis="kg", rate=Decimal(rate), by=by, **LANE)


def exported(client, name, contract, kind):
    response = client.get(reverse(name, args=[contract.pk]), {"export": kind})
    return b"".join(response.streaming_content) if response.streaming else response.content


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_small_rate_is_multiplied_shown_and_exported_whole(client, officer, purchase, kind):
    client.force_login(officer)
    set_line(officer, purchase, "0.0042")
    carriage = take_order(officer, purchase, weight_kg=Decimal(23750), **LANE)
    # 23,750 × 0.0042 = 99.75; less 12.63 for −12.66%, plus 13.67 for 13.7%
    assert (carriage.base_price, carriage.real_price) == (Decimal("99.75"), Decimal("100.79"))
    card = exported(client, "freight:card", purchase, kind)
    assert run_import("freight-card", card, by=officer, target=purchase).already_there == 5

    contract = make_contract(officer, {"A": "0.0042"})
    order = make_order(officer, contract, "2021-07-01", quantity="23750")
    shown = call(officer, "get", f"orders/{order.pk}").json()
    assert (shown["rate"], shown["amount"]) == ("0.0042", "99.75")
    rates = exported(client, "contracts:rates", contract, kind)
    assert run_import("rates", rates, by=officer, target=contract).already_there == 1
    for row in (carriage, contract, order, order.item):
        assert "0.0042" in client.get(row.get_absolute_url()).text


def test_a_cards_rate_keeps_the_decimals_it_was_given_with(officer, purchase):
    assert Rate.objects.get(item=set_line(officer, purchase, "0.0100").item).places == 4


@pytest.mark.parametrize("rate", ["0.0000004", "1000000000", "-1"])
def test_a_cards_rate_that_its_column_cannot_hold_is_refused(officer, purchase, rate):
    with pytest.raises(ValidationError) as refusal:
        set_line(officer, purchase, rate)
    assert list(refusal.value.message_dict) == ["rate"]


def test_the_largest_order_fits_and_a_larger_is_refused(officer, purchase, shipper):
    set_line(officer, purchase, "999999999.99")
    enter_factor(officer, shipper, "2021-03", "100")
    enter_fuel(officer, shipper, "2021-04", "999")
    take_order(officer, purchase, "2021-04-01", weight_kg=Decimal(1), **LANE)
    with pytest.raises(Forbidden):
        take_order(officer, purchase, "2021-04-01", weight_kg=Decimal(2), **LANE)
    # 999,999,999.99 × 2 + 9,989,999,999.90
    assert TransportOrder.objects.get().real_price == Decimal("11989999999.88")
    invoice = upload_invoice(officer, purchase, "T-1,0.01")
    assert invoice.underbilled == Decimal("11989999999.87")
