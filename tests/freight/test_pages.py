import html
import re
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from core.imports.running import run_import
from freight import services
from freight.models import Invoice, Publication, Scheme, Tariff, TransportOrder
from tests.support.contracts import amend, make_contract
from tests.support.documents import body
from tests.support.figures import put
from tests.support.freight import (
    LANE,
    factor_of,
    make_freight_contract,
    make_scheme,
    put_tables,
    take_order,
    upload_invoice,
)

SCHEME = {"name": "New", "first_month": "2021-03", "rate": "ask", "averaging": "calendar-days"}


@pytest.fixture(autouse=True)
def _signed_in(march, client, officer):
    client.force_login(officer)


def url(name, *rows, **query):
    return reverse(f"freight:{name}", args=[row.pk for row in rows], query=query)


def words(response):
    assert response.status_code == 200
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


def save(client, address, **fields):
    """Gives the words of the page that follows."""
    response = client.post(address, fields, follow=True)
    assert response.redirect_chain, response.context["form"].errors
    return words(response)


def refusals(client, address, **fields):
    return client.post(address, fields).context["form"].errors


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("schemes", "Start here"),
        ("factors", "once you add a scheme"),
        ("tariffs", "Make it a freight contract"),
        ("orders", "No orders yet"),
        ("statements", "No order was taken"),
        ("invoices", "Upload a carrier's invoice"),
    ],
)
def test_an_empty_list_says_what_to_do(client, name, advice):
    assert advice in words(client.get(url(name)))


def test_a_scheme_is_added_changed_and_deleted(client):
    assert "BR 3.82, F 67%" in save(client, url("new_scheme"), side="shipper", **SCHEME)
    assert "Another scheme" in str(refusals(client, url("new_scheme"), side="carrier", **SCHEME))
    scheme = Scheme.objects.get()
    assert "Mid rate" in save(client, url("edit_scheme", scheme), **SCHEME | {"rate": "mid"})
    terms = {"currency": "chf", "from_month": "2021-02", "cost_share_percent": "55,5"}
    assert "CHF : BR (average of 2007), F 55.5%" in save(client, url("new_terms", scheme), **terms)
    save(client, url("delete_terms", scheme.terms.get(currency="CHF")))
    assert scheme.terms.count() == 2
    assert "Start here" in save(client, url("delete_scheme", scheme))


def test_an_officer_is_offered_nothing_that_takes_an_approver(client, carrier, shipper, approver):
    save(client, url("edit_scheme", carrier), is_public="on", **SCHEME)
    assert not Scheme.objects.filter(is_public=True).exists()
    for name in ("enter_factor", "enter_fuel_rate", "fuel_terms"):
        assert "Only to correct" not in words(client.get(url(name, shipper)))
    assert "An approver publishes" in words(client.get(url("factor", factor_of(carrier))))
    assert client.post(url("publish", factor_of(carrier))).status_code == 403
    services.change_scheme(scheme=carrier, publishes_automatically=True, by=approver)
    for name in ("edit_scheme", "new_terms", "enter_factor"):
        assert url(name, carrier) not in client.get(url("scheme", carrier)).text
        assert client.get(url(name, carrier)).status_code == 403


def test_the_approver_publishes_the_figure_that_was_shown(client, carrier, approver):
    client.force_login(approver)
    address = url("publish", factor_of(carrier))
    assert "has changed since you saw it" in save(client, address, caf_percent="-12.00")
    page = save(client, address, caf_percent="-12.66")
    assert "orders taken in March 2021 change by −12.66%" in page
    assert "2021-02-28 2021-02-26 4.5416" in page


def publishing_form(client, scheme):
    page = client.get(url("scheme", scheme)).text
    return dict(re.findall(r'name="(factor-[0-9]+)" value="(.*?)"', page))


def test_publishing_all_is_refused_if_a_figure_has_changed(client, carrier, approver):
    client.force_login(approver)
    shown, address = publishing_form(client, carrier), url("publish_ready", carrier)
    put("nbp-ask-eur", {"2021-02-10": "4.7"})
    for fields in (shown, {}, dict.fromkeys(shown, "much")):
        assert "has changed since you saw it" in save(client, address, **fields)
    assert not Publication.objects.exists()


def test_publishing_all_leaves_a_factor_that_was_not_shown(client, carrier, approver, march):
    client.force_login(approver)
    shown = publishing_form(client, carrier)
    march.move_to("2021-04-02 09:00Z")
    put_tables("2021-03", "4.5840")
    client.force_login(approver)
    for _ in range(2):
        assert "Published." in save(client, url("publish_ready", carrier), **shown)
    assert [one.caf_percent for one in Publication.objects.all()] == [Decimal("-12.66")]
    assert factor_of(carrier, "2021-03").state == "ready"


def test_a_factors_page_names_the_missing_day(client, officer):
    put_tables("2021-02", "4.5416", without=["2021-02-17"])
    page = words(client.get(url("factor", factor_of(make_scheme(officer)))))
    assert "tables are missing" in page
    assert "17 Feb 2021" in page


def test_the_home_page_shows_this_months_percentages_and_a_marked_forecast(
    client, sale, carrier, shipper, officer, outsider
):
    put_tables("2021-03", "4.5840", without=[f"2021-03-{day}" for day in range(22, 32)])
    take_order(officer, sale)
    page = words(client.get("/"))
    assert "Made-up Haulage EUR : −12.66% Fuel : 13.70%" in page
    assert "EUR : Ready to publish Next month: EUR −13.40% (forecast) 1 order waits" in page
    client.force_login(outsider)
    assert "Freight orders" not in words(client.get("/"))


def test_an_empty_home_page_leads_to_the_first_scheme(client, officer):
    assert url("new_scheme") in client.get("/").text
    make_scheme(officer)
    assert url("new_scheme") not in client.get("/").text


def test_a_shipper_enters_a_months_percentages(client, purchase, shipper, officer):
    order = take_order(officer, purchase, "2021-04-01")
    assert "March 2021 is not published yet" in words(client.get(url("order", order)))
    factor = {"currency": "eur", "month": "2021-03", "caf_percent": "2,00"}
    assert "change by 2.00%" in save(client, url("enter_factor", shipper), **factor)
    assert "10.00%" in save(client, url("enter_fuel_rate", shipper), month="2021-04", percent="10")
    assert "The real price is 1,400.00 EUR" in words(client.get(url("order", order)))
    again = refusals(client, url("enter_fuel_rate", shipper), month="2021-04", percent="11")
    assert "another figure already" in str(again)


def test_fuel_bands_are_pasted_and_shown_again(client, carrier):
    terms = {"fuel_method": "entered", "fuel_from_month": "2021-03", "fuel_lag_months": "1"}
    address = url("fuel_terms", carrier)
    assert "“2800”" in refusals(client, address, fuel_bands="2800", **terms)["fuel_bands"][0]
    assert "same price" in str(refusals(client, address, fuel_bands="1; 2\n1; 3", **terms))
    save(client, address, fuel_bands="2 950\t5%\n2800; 3,5", **terms)
    assert "2800; 3.5 2950; 5" in words(client.get(address))


def test_a_contract_joins_a_scheme_and_leaves_it(client, carrier, officer):
    contract = make_contract(officer, rates={})
    assert "Rate card (0)" in save(client, url("set_tariff", contract), scheme=carrier.pk)
    assert "Make it a freight contract" in save(client, url("remove_tariff", Tariff.objects.get()))


def test_the_card_shows_todays_rate_as_amended_and_its_export_imports(client, sale, approver):
    amend(approver, sale, "2021-03-10", {sale.card_lines.get(basis="full-load").item.code: "1400"})
    assert re.search(
        r"full load 0 1,400.00 EUR .* 1,250.00 EUR", words(client.get(url("card", sale)))
    )
    export = body(client.get(url("card", sale, export="csv")))
    assert run_import("freight-card", export, by=approver, target=sale).already_there == 4


def test_a_card_line_is_added_changed_and_deleted(client, carrier, officer):
    contract = make_freight_contract(officer, carrier, card="")
    fields = {"basis": "kg", "from_quantity": "0", "starts_on": "2021-01-04", **LANE}
    assert "0.4125 EUR" in save(client, url("new_card_line", contract), rate="0.4125", **fields)
    line = contract.card_lines.get()
    assert "0.50 EUR 9.00 EUR" in save(client, url("edit_card_line", line), rate="0.5", minimum="9")
    assert "Import the rate card" in save(client, url("delete_card_line", line))


def test_an_order_is_typed_changed_and_deleted(client, purchase):
    fields = {"contract": "F-2", "reference": "<i>1</i>", "ordered_on": "2021-03-15", **LANE}
    assert "Give the weight" in refusals(client, url("new_order"), **fields)["weight_kg"][0]
    page = save(client, url("new_order"), full_load="on", **fields)
    assert "Order <i>1</i>" in page
    assert "1,263.00 EUR" in page
    order = TransportOrder.objects.get()
    assert "1,010.40 EUR" in save(client, url("edit_order", order), agreed_price="1000", **fields)
    assert "No orders yet" in save(client, url("delete_order", order))


def test_a_quote_can_be_carried_over_to_an_order(client, purchase):
    asked = {"contract": "F-2", "ordered_on": "2021-03-15", "weight_kg": "2000.5", **LANE}
    assert "Base price 400.10 EUR" in words(client.get(url("quote", **asked)))
    assert not TransportOrder.objects.exists()
    assert 'value="2000.5"' in client.get(url("new_order", **asked)).text


def test_a_quote_takes_a_scheme_in_place_of_a_contract(client, purchase, shipper, outsider):
    asked = {"ordered_on": "2021-03-15", "agreed_price": "1250"}
    assert "Choose a contract, or a scheme" in words(client.get(url("quote", **asked)))
    address = url("quote", scheme=shipper.pk, currency="eur", **asked)
    assert "1,263.00 EUR" in words(client.get(address))
    client.force_login(outsider)
    assert "1,263.00" not in words(client.get(address))
    assert "No freight contract" in words(client.get(url("quote", contract="F-2", **asked)))


def test_orders_are_filtered_and_exported(client, purchase, officer):
    take_order(officer, purchase)
    take_order(officer, purchase, "2021-04-01")
    exported = body(client.get(url("orders", month="2021-03", export="csv"))).decode()
    assert "1263.00" in exported
    assert "T-2" not in exported
    assert "T-1" not in words(client.get(url("orders", state="waiting")))


def test_statements_sum_only_our_own_priced_orders(client, purchase, officer, outsider):
    take_order(officer, purchase)
    take_order(officer, purchase, price="1000")
    address = url("statements", month="2021-03")
    assert "2 0 2,250.00 EUR −284.85 EUR 308.25 EUR 2,273.40 EUR" in words(client.get(address))
    assert client.get(url("statements", month="soon")).context["form"].errors
    client.force_login(outsider)
    assert "No order was taken" in words(client.get(address))


def test_an_invoice_is_checked_again_and_deleted(client, purchase, officer):
    take_order(officer, purchase)
    invoice = upload_invoice(officer, purchase, "T-1,1264.00")
    assert "1 line differs: 1.00 EUR billed too much" in words(client.get(url("invoice", invoice)))
    assert "The invoice agrees" in save(client, url("check_again", invoice), tolerance="1")
    assert Invoice.objects.get().tolerance == Decimal(1)
    assert "Upload a carrier's" in save(client, url("delete_invoice", invoice))


def test_lists_take_no_more_queries_for_more_rows(client, shipper, officer):
    def add(count):
        contract = make_freight_contract(officer, shipper)
        orders = [take_order(officer, contract) for _ in range(count)]
        invoice = upload_invoice(officer, contract, *(f"{one.reference},1" for one in orders))
        make_scheme(officer)
        names = ("schemes", "factors", "tariffs", "orders", "statements", "invoices")
        counts = []
        for address in (*map(url, names), url("invoice", invoice), url("card", contract)):
            with CaptureQueriesContext(connection) as queries:
                client.get(address)
            counts.append(len(queries))
        return counts

    assert add(1) == add(3)
