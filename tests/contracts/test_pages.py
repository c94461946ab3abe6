import csv
import io
import re
from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from contracts import selectors, services
from contracts.models import Amendment, Contract, Order, Party
from contracts.selectors.domains import PANELS, Panel
from contracts.urls import urlpatterns
from tests.support.contracts import accept, amend, make_contract, make_order, make_party

NEW_CONTRACT = {
    "number": "PS-7",
    "buyer": "Miesto ligoninė",
    "seller": "UAB Švara",
    "our_side": "buyer",
    "concluded_on": "2021-06-14",
    "value": "12 345,60",
    "currency": "eur",
    "vat_percent": "21",
}


@pytest.fixture
def client(client, officer):
    client.force_login(officer)
    return client


@pytest.fixture
def contract(officer):
    return make_contract(officer, number="C-1", value="1000.00")


def url(name, *rows):
    return reverse(f"contracts:{name}", args=[row.pk for row in rows])


def attach(by, contract, name="signed.pdf"):
    return services.attach_file(contract=contract, file=SimpleUploadedFile(name, b"text"), by=by)


def every_page(by, contract):
    item = contract.items.get()
    rows = {
        "contract_id": contract,
        "party_id": contract.buyer,
        "rateitem_id": item,
        "rate_id": item.rates.first(),
        "order_id": make_order(by, contract, "2022-01-10"),
        "amendment_id": amend(by, contract, "2022-08-01", {"A": "120.54"}),
        "attachment_id": attach(by, contract),
        "acceptance_id": accept(by, make_contract(by, {}, value="10"), "2022-01-10", "5"),
    }
    return {
        url(route.name, *(rows[name] for name in route.pattern.converters)): route
        for route in urlpatterns
    }


def test_every_page_opens_for_an_approver(client, approver, contract):
    client.force_login(approver)
    statuses = {page: client.get(page).status_code for page in every_page(approver, contract)}
    assert statuses == dict.fromkeys(statuses, 200)


def test_another_organisation_finds_no_record(client, officer, outsider, contract):
    client.force_login(outsider)
    for page, route in every_page(officer, contract).items():
        if route.pattern.converters:
            assert (client.get(page).status_code, client.post(page).status_code) == (404, 404)
        else:
            text = client.get(page).text
            assert "C-1" not in text
            assert contract.buyer.name not in text


def test_a_contract_is_entered_with_parties_that_are_new(client):
    client.post(url("new"), NEW_CONTRACT)
    contract = Contract.objects.get()
    assert (contract.value, contract.currency) == (Decimal("12345.60"), "EUR")
    assert (contract.seller.name, contract.in_force_on) == ("UAB Švara", date(2021, 6, 14))


def test_a_party_is_found_by_its_code_or_its_name_in_any_case(client, officer):
    make_party(officer, "Ligoninė", company_code="190000001")
    make_party(officer, "UAB Švara")
    client.post(url("new"), NEW_CONTRACT | {"buyer": "190000001", "seller": "uab švara"})
    assert (Contract.objects.get().buyer.name, Party.objects.count()) == ("Ligoninė", 2)


def test_a_refused_contract_keeps_what_was_typed_and_adds_no_party(client, contract):
    page = client.post(url("new"), NEW_CONTRACT | {"number": "C-1"})
    assert page.context["form"].errors == {"number": ["Another contract has this number."]}
    assert "UAB Švara" in page.text
    assert Party.objects.count() == 2


def test_the_contract_page_opens_with_a_domains_panel(client, contract, monkeypatch):
    panel = Panel("core/timeline.html", lambda contract, user, today: {"events": []})
    monkeypatch.setitem(PANELS._all(), "test", panel)
    text = client.get(url("contract", contract)).text
    assert text.index("Nothing has happened yet.") < text.index('id="rates"')


def test_orders_show_the_rate_before_and_after_an_amendment(client, officer, contract):
    item = contract.items.get()
    client.post(
        url("new_amendment", contract),
        {
            "signed_on": "2022-08-01",
            "effective_on": "2022-08-01",
            f"rate_{item.pk}": "120,54",
            "rates_version": contract.rates_version,
        },
    )
    for day, amount in [("2022-07-31", "250.00"), ("2022-08-01", "301.35")]:
        typed = {"item": item.pk, "quantity": "2,5", "ordered_on": day}
        page = client.post(url("new_order", contract), typed, follow=True)
        assert f"It comes to {amount}" in page.text


def test_a_second_click_records_no_second_amendment(client, contract):
    typed = {"signed_on": "2022-08-01", "effective_on": "2022-08-01", "new_value": "2000"}
    for _click in range(2):
        client.post(
            url("new_amendment", contract), typed | {"rates_version": contract.rates_version}
        )
    assert Amendment.objects.count() == 1


def test_only_an_approver_reverses_and_the_item_says_why(client, officer, approver, contract):
    amendment = amend(officer, contract, "2022-08-01", {"A": "120.54"})
    assert client.post(url("reverse", amendment), {"reason": "Typo"}).status_code == 403
    client.force_login(approver)
    client.post(url("reverse", amendment), {"reason": "Wrong month"})
    text = client.get(url("item", contract.items.get()), {"on": "2022-09-01"}).text
    assert "the rate is 100.00" in text
    assert "does not count: Wrong month" in text


def test_a_rate_is_typed_in_and_given_a_later_one(client, contract):
    client.post(url("new_item", contract), {"name": "Cleaning", "amount": "1 234,5678"})
    item = contract.items.get(name="Cleaning")
    client.post(url("set_rate", item), {"amount": "1300", "starts_on": "2023-01-01"})
    days = [date(2022, 12, 31), date(2023, 1, 1)]
    assert [selectors.rate_in_force(item, day).amount for day in days] == [
        Decimal("1234.5678"),
        Decimal(1300),
    ]


def test_an_attached_page_is_downloaded_and_never_shown(client, contract):
    file = SimpleUploadedFile("sutartis ą.html", b"<script></script>")
    client.post(url("attach", contract), {"file": file})
    reply = client.get(url("attachment", contract.attachments.get()))
    assert reply["Content-Disposition"].startswith("attachment")
    assert reply.getvalue() == b"<script></script>"


def test_a_contract_with_orders_is_not_deleted(client, officer, contract):
    order = make_order(officer, contract, "2022-01-10")
    asked = client.get(url("delete", contract)).text
    assert "other records use it: orders" in asked
    assert "This cannot be undone" not in asked
    assert "other records use it: orders" in client.post(url("delete", contract)).text
    client.post(url("delete_order", order))
    client.post(url("delete", contract))
    assert not Contract.objects.exists()
    assert not Order.objects.exists()


@pytest.mark.parametrize("export", ["", "csv"])
def test_the_whole_timeline_says_who_did_what(client, contract, export):
    text = client.get(url("timeline", contract), {"export": export}).getvalue().decode()
    assert re.search(r"officer[^.]*Entered contract C-1", text)


def test_a_later_page_keeps_its_order_and_prices(client, officer, contract, monkeypatch):
    monkeypatch.setattr("core.lists.page.PAGE_SIZE", 2)
    for day in (3, 1, 5, 2, 4):
        make_order(officer, contract, f"2022-01-0{day}", quantity=str(day))
    rows = client.get(url("orders"), {"page": 2}).context["table"].paginated_rows
    assert [row.record.amount for row in rows] == [300, 200]


def test_a_search_is_exported_with_its_prices(client, officer, contract):
    make_order(officer, contract, "2022-01-10", quantity="3", reference="UŽS-1")
    make_order(officer, contract, "2022-01-11", reference="other")
    reply = client.get(url("orders"), {"q": "užs", "export": "csv"})
    rows = list(csv.DictReader(io.StringIO(reply.getvalue().decode("utf-8-sig"))))
    assert [(row["Order number"], row["Amount"]) for row in rows] == [("UŽS-1", "300.00")]


@pytest.mark.parametrize("name", ["contracts", "orders", "amendments", "parties"])
def test_a_list_needs_no_more_queries_for_more_rows(client, officer, name):
    def queries():
        contract = make_contract(officer, responsible=officer)
        make_order(officer, contract, "2022-01-10")
        amend(officer, contract, "2022-08-01", {"A": "110"})
        with CaptureQueriesContext(connection) as captured:
            client.get(url(name))
        return len(captured)

    queries()
    assert queries() == queries()
