"""A price of 10,000.00: either fixed, or a lump sum of 7,500.00 and 100 units at 25.00."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from contracts import selectors, services
from contracts.models import Acceptance, Order
from core import events
from core.imports.running import run_import
from core.sentences import worded
from core.tables import TableError
from indexation.services import set_clause
from tests.support.contracts import accept, amend, make_contract, make_line, make_order
from tests.support.documents import body
from tests.support.forms import Tab, signed_in, text_of
from tests.support.prices import approve_waiting, call, require


@pytest.fixture
def fixed(officer):
    return make_contract(officer, {}, value="10000")


@pytest.fixture
def estimate(officer):
    contract = make_contract(officer, {}, value="10000")
    make_line(officer, contract, "L", "7500.00", group="Wages")
    make_line(officer, contract, "U", "25.00", "100")
    return contract


def refusal(action, *args, **kwargs):
    before = list(Acceptance.objects.values_list())
    with pytest.raises(ValidationError) as caught:
        action(*args, **kwargs)
    assert list(Acceptance.objects.values_list()) == before
    return " ".join(caught.value.messages).replace("\xa0", " ")


def test_a_fixed_price_is_accepted_to_its_last_cent_and_no_further(officer, fixed):
    accept(officer, fixed, "2021-09-01", "6000")
    assert "0.01 EUR more" in refusal(accept, officer, fixed, "2021-10-01", "4000.01")
    assert accept(officer, fixed, "2021-10-01", "4000").reference == "2"
    assert selectors.accepted_value(fixed) == 10000
    assert "acceptance 2" in str(events.timeline(fixed).first())


def test_a_later_rise_does_not_make_room_for_an_earlier_act(officer, fixed):
    amend(officer, fixed, "2022-01-10", {}, new_value="11000")
    assert "price of 10,000.00" in refusal(accept, officer, fixed, "2022-01-09", "10500")
    accept(officer, fixed, "2022-01-10", "10500")


def test_a_quantity_is_priced_at_the_rate_of_its_day(officer, approver, estimate):
    accept(officer, estimate, "2022-01-09", code="U", quantity="10")
    accept(officer, estimate, "2022-01-10", code="U", quantity="3")
    amendment = amend(officer, estimate, "2022-01-10", {"U": "27.335"})
    assert selectors.accepted_value(estimate) == Decimal("250.00") + Decimal("82.01")
    services.reverse_amendment(amendment=amendment, reason="A slip.", by=approver)
    assert selectors.accepted_value(estimate) == Decimal("325.00")


@pytest.mark.parametrize(
    ("day", "given", "why"),
    [
        ("2021-09-01", {"code": "U", "quantity": "100.0001"}, "the estimate has only 100"),
        ("2021-09-01", {"code": "L", "amount": "7500.01"}, "price of 7,500.00"),
        ("2021-09-01", {"code": "U", "amount": "50"}, "only its quantity"),
        ("2021-09-01", {"code": "U", "quantity": "0"}, "above zero"),
        ("2021-09-01", {"code": "L", "quantity": "1"}, "priced by the unit"),
        ("2021-09-01", {"quantity": "1"}, "priced by the unit"),
        ("2021-09-01", {"amount": "-5"}, "above zero"),
        ("2021-09-01", {}, "above zero"),
        ("2021-06-13", {"amount": "5"}, "concluded only on"),
        ("2099-01-01", {"amount": "5"}, "has not come yet"),
    ],
)
def test_what_cannot_be_accepted(officer, estimate, day, given, why):
    assert why in refusal(accept, officer, estimate, day, **given)


def test_an_amount_needs_a_value_and_a_contract_without_orders(officer):
    contract = make_contract(officer)
    assert "needs the contract's value" in refusal(accept, officer, contract, "2021-09-01", "5")
    make_order(officer, contract, "2021-08-01")
    assert "There are orders" in refusal(accept, officer, contract, "2021-09-01", None, "A", "1")


def test_an_amount_is_for_the_only_line(officer, fixed):
    line = make_line(officer, fixed, "L", "10000")
    assert accept(officer, fixed, "2021-09-01", "5").item == line
    assert "not ordered" in refusal(make_order, officer, fixed, "2021-08-01", "L")


def test_nothing_is_cut_below_what_was_accepted(officer, approver, estimate):
    lump, units = estimate.items.all()
    accept(officer, estimate, "2021-09-01", "7000", "L")
    accept(officer, estimate, "2021-09-01", code="U", quantity="60")
    first_on = estimate.concluded_on
    cuts = [
        (services.set_rate, {"item": lump, "amount": Decimal(6999), "starts_on": first_on}),
        (services.change_item, {"item": units, "quantity": Decimal(59)}),
    ]
    for action, given in cuts:
        assert "accepted in all" in refusal(action, by=officer, **given)
    assert "accepted in all" in refusal(amend, officer, estimate, "2022-01-10", {"L": "6999"})
    assert "stays a lump" in refusal(services.change_item, item=lump, is_lump_sum=False, by=officer)
    raised = amend(officer, estimate, "2022-01-10", {"L": "8000"})
    accept(officer, estimate, "2022-02-01", "1000", "L")
    undo = {"amendment": raised, "reason": "A slip.", "by": approver}
    assert "500.00 EUR more" in refusal(services.reverse_amendment, **undo)


def test_deleting_one_is_a_change_of_price(officer, approver, fixed):
    act = accept(officer, fixed, "2021-09-01", "6000")
    require(officer.organisation, "two_people")
    assert call(officer, "delete", f"acceptances/{act.pk}").status_code == 202
    assert Acceptance.objects.exists()
    assert ("Amount", "6,000.00 EUR", "Deleted") in approve_waiting(approver)
    assert not Acceptance.objects.exists()


def test_a_viewer_records_none(viewer, fixed):
    with pytest.raises(PermissionDenied):
        accept(viewer, fixed, "2021-09-01", "5")


def test_the_page_records_an_act_line_by_line(officer, estimate):
    client, (lump, units) = signed_in(officer), estimate.items.all()
    tab = Tab(client, reverse("contracts:new_acceptance", args=[estimate.pk]), having="amount")
    first = tab.send(
        accepted_on="2021-09-01", item=lump.pk, amount="1000", reference="A-7", another=""
    )
    tab = Tab(client, first.url, having="amount")
    assert "the estimate has only 100" in text_of(tab.send(item=units.pk, quantity="101"))
    page = text_of(client.get(tab.send(item=units.pk, quantity="4").url))
    assert "Accepted so far1,100.00 EUR Not yet accepted8,900.00 EUR" in page
    acts = set(Acceptance.objects.values_list("reference", "accepted_on"))
    assert acts == {("A-7", date(2021, 9, 1))}


def test_beside_lump_sums_the_page_asks_for_a_line_and_shows_what_is_left(officer, estimate):
    client, (lump, units) = signed_in(officer), estimate.items.all()
    on = {"contract": estimate, "accepted_on": date(2021, 9, 1), "by": officer}
    services.record_acceptance(item=lump, amount=Decimal("1000.50"), **on)
    services.record_acceptance(item=units, quantity=Decimal("4.5"), **on)
    tab = Tab(client, reverse("contracts:new_acceptance", args=[estimate.pk]), having="amount")
    refused = tab.send(accepted_on="2021-09-02", amount="10")

    assert list(refused.context["form"].errors) == ["item"]
    assert ": 6,499.50 left" in text_of(refused)
    assert ": 95.5 left" in text_of(refused)


def test_the_api_prices_a_line(officer, estimate):
    line = {"contract": estimate.pk, "item": estimate.items.last().pk, "quantity": "4"}
    reply = call(officer, "post", "acceptances", line | {"accepted_on": "2021-09-01"})
    assert (reply.status_code, reply.json()["amount"]) == (201, "100.00")
    assert call(officer, "get", f"contracts/{estimate.pk}").json()["accepted_value"] == "100.00"


ACTS = "Akto nr;Akto data;Kodas;Kiekis;Suma be PVM\nA-1;2021-09-01;L;;1500,50\nA-1;2021-09-01;U;4;"


def test_an_import_and_its_export_come_in_once(officer, estimate):
    done = run_import("acceptances", f"{ACTS}100,00".encode(), by=officer, target=estimate)
    assert (done.added, selectors.accepted_value(estimate)) == (2, Decimal("1600.50"))
    address = reverse("contracts:acceptances", args=[estimate.pk])
    export = body(signed_in(officer).get(address, {"export": "csv"}))
    again = run_import("acceptances", export, by=officer, target=estimate)
    assert (again.added, again.already_there) == (0, 2)


def test_an_act_at_another_price_stops_the_import(officer, estimate):
    with pytest.raises(TableError, match=r"comes to 100\.00"):
        run_import("acceptances", f"{ACTS}110,00".encode(), by=officer, target=estimate)
    assert not Acceptance.objects.exists()


def test_an_estimate_comes_back_from_its_export(officer, estimate, fixed):
    address = reverse("contracts:rates", args=[estimate.pk])
    export = body(signed_in(officer).get(address, {"export": "csv"}))
    run_import("rates", export, by=officer, target=fixed)
    lines = fixed.items.values_list("group", "is_lump_sum", "quantity")
    assert list(lines) == [("Wages", True, None), ("", False, 100)]


def test_a_price_lists_quantities_are_no_estimate(officer, fixed):
    run_import("rates", b"Item;Quantity;Price\nPaper;500;4,35", by=officer, target=fixed)
    assert fixed.items.get().quantity is None


@pytest.mark.parametrize(
    ("new", "due_on", "rate"),
    [
        ("110", "2022-01-09", 100),
        ("110", "2022-01-10", 110),
        ("110", None, 110),
        ("90", "2022-01-09", 90),
    ],
)
def test_a_late_delivery_gets_no_rise_but_any_fall(officer, new, due_on, rate):
    contract = make_contract(officer)
    set_clause(contract=contract, preset="inflation-excess", by=officer)
    amend(officer, contract, "2022-01-10", {"A": new})
    make_order(officer, contract, "2021-12-01", delivered_on="2022-02-01", due_on=due_on)
    order = selectors.priced(Order.objects.all()).get()
    assert order.rate == selectors.ordered_value(contract) == rate
    said = " ".join(step["text"] for step in worded(selectors.why_order_price(order)))
    assert ("was late" in said) == bool(due_on)
