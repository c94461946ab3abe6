from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from contracts import selectors
from contracts.importers.records import RecordImporter
from contracts.models import Contract, Order, Party, Rate
from core import events
from core.imports.running import run_import
from core.tables import TableError
from tests.support.contracts import amend, make_contract, make_order, make_party
from tests.support.saved_ways import saved_ways

PARTIES = [
    ["Name", "Company code", "VAT number", "Address"],
    ["UAB „Švara“", "012345678", "LT100000000011", "Ąžuolų g. 1, Vilnius"],
    ["Miesto ligoninė", "190000001", "", "Liepų g. 2"],
]
CONTRACTS = [
    ["Contract number", "Seller", "Concluded on", "Last day", "Value without VAT"],
    ["PS-1", "UAB Švara", date(2021, 6, 14), date(2024, 6, 13), Decimal("1234567.80")],
    ["007", "AB Šiluma", date(2022, 3, 4), None, Decimal("950.00")],
]
RATES = [
    ["Item code", "Item", "Unit", "Rate without VAT", "Applies from"],
    ["01", "Patalpų valymas", "h", Decimal("1234.50"), date(2021, 6, 14)],
    ["01", "Patalpų valymas", "h", Decimal("1300.00"), date(2022, 3, 4)],
    ["A-2", "Šiluma", "kWh", Decimal("0.0875"), date(2021, 7, 1)],
]
ORDERS = [
    ["Order number", "Item code", "Quantity", "Ordered on", "Delivered on"],
    ["UŽS-1", "A", Decimal("1250.5"), date(2022, 1, 20), date(2022, 2, 3)],
    ["002", "A", Decimal("2"), date(2022, 3, 4), None],
]


@pytest.fixture
def contract(officer):
    return make_contract(officer, number="C-1")


@pytest.fixture
def load(officer):
    def load(key, text, target=None):
        done = run_import(key, text.encode(), by=officer, target=target)
        return done.added, done.updated, done.already_there

    return load


@pytest.fixture
def refused(load):
    def refused(*arguments):
        with pytest.raises(TableError) as caught:
            load(*arguments)
        return [(problem.row, problem.message) for problem in caught.value.problems]

    return refused


def ways(sample, *headers):
    saved = saved_ways(sample, headers=[header.split(";") for header in headers])
    return pytest.mark.parametrize("way", saved, ids=str)


def import_twice(way, key, **arguments):
    first, second = (way.run_import(key, **arguments) for _time in range(2))
    assert (second.added, second.updated, second.already_there) == (0, 0, first.added)


def stored(rows, *fields):
    return [list(row) for row in rows.order_by("pk").values_list(*fields)]


@ways(PARTIES, "Pavadinimas;Įmonės kodas;PVM mokėtojo kodas;Adresas", "Nazwa;REGON;NIP;Adres")
def test_parties_import_however_they_were_saved(way, officer):
    import_twice(way, "parties", by=officer)
    assert stored(Party.objects, "name", "company_code", "vat_number", "address") == PARTIES[1:]


@ways(
    CONTRACTS,
    "Sutarties Nr.;Tiekėjas;Sudarymo data;Galioja iki;Vertė be PVM, Eur",
    "Numer umowy;Wykonawca;Data zawarcia;Obowiązuje do;Wartość netto",
)
def test_contracts_import_however_they_were_saved(way, officer):
    import_twice(way, "contracts", by=officer)
    fields = ("number", "seller__name", "concluded_on", "ends_on", "value")
    assert stored(Contract.objects, *fields) == CONTRACTS[1:]


@ways(
    RATES,
    "Eil. Nr.;Pavadinimas;Mato vnt.;Įkainis, Eur be PVM;Galioja nuo",
    "Lp.;Nazwa;J.m.;Cena netto;Obowiązuje od",
)
def test_rates_import_however_they_were_saved(way, officer):
    import_twice(way, "rates", by=officer, target=make_contract(officer, rates={}))
    fields = ("item__code", "item__name", "item__unit", "amount", "starts_on")
    assert stored(Rate.objects, *fields) == RATES[1:]


@ways(
    ORDERS,
    "Užsakymo Nr.;Kodas;Kiekis;Užsakymo data;Pristatymo data",
    "Nr zamówienia;Kod;Ilość;Data zamówienia;Data dostawy",
)
def test_orders_import_however_they_were_saved(way, officer, contract):
    import_twice(way, "orders", by=officer, target=contract)
    fields = ("reference", "item__code", "quantity", "ordered_on", "delivered_on")
    assert stored(Order.objects, *fields) == ORDERS[1:]


def test_a_known_party_is_updated_and_an_empty_cell_erases_nothing(officer, load):
    make_party(officer, "UAB Švara", address="Old street", email="a@example.org")
    text = "Name,Company code,Address,Email\nUAB ŠVARA,300,New street,"
    assert load("parties", text) == (0, 1, 0)
    assert stored(Party.objects, "company_code", "address", "email") == [
        ["300", "New street", "a@example.org"]
    ]


def test_the_party_left_out_is_our_own(load):
    load("contracts", "Number,Buyer,Seller,Concluded on\n1,,Maker,2022-01-01\n2,Shop,,2022-01-01")
    assert stored(Contract.objects, "buyer__name", "seller__name", "our_side") == [
        ["Test buyer", "Maker", "buyer"],
        ["Shop", "Test buyer", "seller"],
    ]
    assert Party.objects.count() == 3


def test_parties_are_shared_across_batches_but_not_organisations(outsider, load, monkeypatch):
    monkeypatch.setattr(RecordImporter, "batch_size", 1)
    theirs = make_party(outsider, "Švara", company_code="300")
    rows = "1,Švara,,2022-01-01\n2,ŠVARA,300,2022-01-01\n3,UAB Švara,300,2022-01-01"
    load("contracts", f"Number,Seller,Seller code,Concluded on\n{rows}")
    (seller,) = {contract.seller for contract in Contract.objects.all()}
    assert (seller.company_code, seller == theirs) == ("300", False)


def test_every_faulty_contract_is_named_and_nothing_is_saved(outsider, refused):
    problems = refused(
        "contracts",
        "Number,Seller,Concluded on,Last day,Responsible\n"
        "1,Maker,2022-01-01,,officer@example.org\n"
        "1,Other,2022-01-01,,\n"
        "2,Maker,2022-01-01,2021-12-31,\n"
        "3,,2022-01-01,,\n"
        "4,Maker,2022-01-01,,outsider\n"
        "5,Test buyer,2022-01-01,,\n",
    )
    assert problems == [
        (3, "Row 2 is about the same record. Keep one of the two."),
        (4, "A contract cannot end before it is in force."),
        (5, "Name the other party to the contract."),
        (6, "“outsider” does not name one user. Give a login, or leave it empty."),
        (7, "The buyer and the seller must be different parties."),
    ]
    assert not Party.objects.exists()


def test_a_file_changes_a_contract_but_not_what_was_signed(officer, contract, load, refused):
    amend(officer, contract, "2022-08-01", {"A": "120.54"})
    assert load("contracts", "Number,Concluded on,Subject\nC-1,2021-06-14,Heat") == (0, 1, 0)
    assert refused("contracts", "Number,Concluded on\nC-1,2021-06-01") == [
        (2, "A signed amendment rests on this. Reverse the amendment first.")
    ]


def test_items_without_codes_are_numbered_and_known_by_name(contract, load, monkeypatch):
    monkeypatch.setattr(RecordImporter, "batch_size", 1)
    text = "Item,Unit,Rate,Indexed\nSand,t,12.5,no\nSand,m3,20,"
    assert [load("rates", text, contract) for _time in range(2)] == [(2, 0, 0), (0, 0, 2)]
    assert stored(contract.items, "code", "is_indexed")[1:] == [["2", False], ["3", True]]
    log = [str(event) for event in events.timeline(contract)]
    assert log.count("Imported rates from a file.") == 1


def test_new_rates_overtake_work_on_the_old_ones(contract, load):
    load("rates", "Item,Rate\nSand,12.5", contract)
    assert Contract.objects.get().rates_version > contract.rates_version


def test_a_file_corrects_a_rate_only_until_it_has_orders(officer, contract, load, refused):
    assert load("rates", "Code,Item,Rate\nA,Item A,101", contract) == (0, 1, 0)
    make_order(officer, contract, "2022-01-10")
    ((_row, message),) = refused("rates", "Code,Item,Rate\nA,Item A,102", contract)
    assert "has orders, and its rate is 101.00" in message
    assert load("rates", "Code,Item,Rate,From\nA,Item A,102,2022-02-01", contract) == (1, 0, 0)
    assert selectors.priced(Order.objects.all()).get().rate == Decimal(101)


def test_a_file_never_replaces_an_amended_rate_or_another_item(officer, contract, refused):
    amend(officer, contract, "2022-08-01", {"A": "120.54"})
    text = "Code,Item,Rate,From,Contract\nA,Item A,130,2023-01-01,\nA,Sand,1,,\nB,Clay,1,,C-2"
    assert refused("rates", text, contract) == [
        (2, "An amendment has set this item's rate. Record another amendment, or reverse it."),
        (3, "In this contract, that is the code of “Item A”."),
        (4, "This row is for another contract, C-2."),
    ]


@pytest.mark.parametrize("heading", ["Įkainis (Eur su PVM)", "Price (incl. VAT)", "Cena [brutto]"])
def test_prices_with_vat_are_not_taken_for_rates(contract, refused, heading):
    ((_row, message),) = refused("rates", f"Item,{heading}\nSand,121", contract)
    assert message == f"The column “{heading}” includes VAT. Use one without it."


def test_a_later_file_brings_the_delivery(contract, load):
    head = "Contract,Order,Quantity,Ordered on,Delivered on\nC-1,U-1,2,2022-01-10,"
    assert load("orders-of-contracts", head) == (1, 0, 0)
    assert load("orders-of-contracts", f"{head}2022-02-01") == (0, 1, 0)
    assert Order.objects.get().delivered_on == date(2022, 2, 1)


def test_faulty_orders_are_named(contract, outsider, refused):
    make_contract(outsider, number="THEIRS")
    assert refused(
        "orders-of-contracts",
        "Contract,Order,Item,Quantity,Ordered on\n"
        "C-1,U-1,item a,2,2022-01-10\n"
        "C-1,U-1,item a,2,2022-01-10\n"
        "C-1,U-2,Sand,2,2022-01-10\n"
        "C-1,U-3,Item A,0,2022-01-10\n"
        "THEIRS,U-4,Item A,1,2022-01-10\n",
    ) == [
        (3, "Row 2 is about the same record. Keep one of the two."),
        (4, "The contract has no item “Sand”."),
        (5, "The quantity must be above zero."),
        (6, "No contract has the number THEIRS."),
    ]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_exported_list_imports_as_already_there(client, officer, kind):
    contract = make_contract(officer, responsible=officer, value="10.00", our_side="seller")
    make_order(officer, contract, "2022-01-10", delivered_on="2022-01-11")
    amend(officer, contract, "2022-08-01", {"A": "120.54"}, new_value="12.00")
    client.force_login(officer)
    for page, key, target in [
        ("parties", "parties", None),
        ("contracts", "contracts", None),
        ("orders", "orders-of-contracts", None),
        ("rates", "rates", contract),
    ]:
        url = reverse(f"contracts:{page}", args=[target.pk] if target else [])
        done = run_import(
            key, client.get(url, {"export": kind}).getvalue(), by=officer, target=target
        )
        assert (page, done.added, done.updated, done.already_there > 0) == (page, 0, 0, True)


def test_more_rows_in_a_batch_need_no_more_queries(load):
    def queries(numbers):
        files = {
            "contracts": ("Number,Seller,Concluded on", "C-{0},Maker {0},2022-01-01"),
            "rates-of-contracts": ("Contract,Item,Rate", "C-{0},Sand,5"),
            "orders-of-contracts": ("Contract,Order,Quantity,Date", "C-{0},U-1,2,2022-02-01"),
        }
        with CaptureQueriesContext(connection) as captured:
            for key, (head, row) in files.items():
                assert load(key, "\n".join([head, *map(row.format, numbers)]))[0] == len(numbers)
        return len(captured)

    queries(range(1))
    assert queries(range(1, 3)) == queries(range(3, 30))


def test_an_amount_must_carry_the_sign_of_its_contracts_currency(contract, load, refused):
    assert refused("rates", "Item;Rate\nSand;12 zł", contract) == [(2, "“12 zł” is not in EUR.")]
    assert load("rates", "Item;Rate\nSand;12 Eur.", contract) == (1, 0, 0)
    text = "Contract number;Seller;Concluded on;Contract value;Currency\nN-1;Co;2021-06-14;$900;"
    assert refused("contracts", text) == [(2, "“$900” is not in EUR.")]
    assert load("contracts", text + "CAD") == (1, 0, 0)
    assert load("contracts", text) == (0, 0, 1)


def test_a_file_gives_a_stored_rate_its_closing_zeros(officer):
    contract = make_contract(officer, {})
    results = [
        run_import("rates", f"Item,Rate\nPower,{rate}\n".encode(), by=officer, target=contract)
        for rate in ("0.01", "0.0100", "0.0100", "0.01")
    ]
    assert [result.updated for result in results] == [0, 1, 0, 0]
    assert list(Rate.objects.values_list("amount", "places")) == [(Decimal("0.01"), 4)]
