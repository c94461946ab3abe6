"""Prices are those of the procedure's worked case: a factor of -12.66% and fuel at 13.7%."""

from datetime import date
from decimal import Decimal

import pytest
import time_machine
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from core.dates import Month
from core.imports.running import run_import
from core.tables import TableError
from freight.importers.invoices import InvoiceImporter
from freight.importers.orders import OrderImporter
from freight.models import Factor, FuelRate, Invoice, InvoiceLine, Scheme, TransportOrder
from freight.selectors.cards import card_lines
from series.models import Kind
from series.services import create_series
from tests.support import freight as make
from tests.support.saved_ways import saved_ways

CARD = [
    ["Origin", "Destination", "Charged", "From kg or pallets", "Rate", "Minimum", "Applies from"],
    ["Šiauliai", "DE-10", "kg", Decimal(0), Decimal("0.0875"), Decimal("90.00"), date(2021, 3, 4)],
    ["Šiauliai", "DE-10", "100-kg", Decimal(1500), Decimal("21.40"), None, date(2021, 3, 4)],
    ["PL-61", "010", "full-load", Decimal(0), Decimal("1250.00"), None, date(2021, 2, 1)],
]
ORDERS = [
    ["Order number", "Taken on", "Origin", "Destination", "Weight, kg", "Agreed base price"],
    ["UŽS-1", date(2021, 3, 4), "Šiauliai", "DE-10", None, Decimal("1250.00")],
    ["002", date(2021, 3, 12), "PL-61", "DE-10", Decimal("1500"), None],
    ["T-3", date(2021, 2, 3), "PL-61", "DE-10", Decimal("120.5"), None],
]
INVOICE = [
    ["Invoice number", "Order number", "Billed", "Base price", "Taken on"],
    ["FV/01", "UŽS-1", Decimal("1263.00"), Decimal("1250.00"), date(2021, 3, 4)],
    ["FV/01", "002", Decimal("1241.32"), Decimal("1250.00"), date(2021, 3, 12)],
    ["FV/01", "T-3", Decimal("-1020.50"), None, None],
]
FACTORS = [
    ["Month", "Currency", "CAF, %", "Base rate (BR)", "Monthly rate (MR)"],
    [Month(2021, 2), "EUR", Decimal("-12.66"), Decimal("3.82"), Decimal("4.5416")],
    [Month(2021, 2), "GBP", Decimal("4.61"), Decimal("5.59"), Decimal("5.2055")],
    [Month(2021, 1), "EUR", Decimal("-12.5"), None, None],
]
FUEL = [["Month", "Fuel, %"], [Month(2021, 3), Decimal("13.7")], [Month(2021, 4), Decimal("-1.25")]]
BANDS = [
    ["Diesel from", "Fuel, %"],
    [Decimal("2799.50"), Decimal("-1.5")],
    [Decimal("3000.00"), Decimal("3.25")],
]


@pytest.fixture(autouse=True)
def _march():
    with time_machine.travel("2021-03-20"):
        yield


@pytest.fixture
def scheme(officer):
    return make.set_fuel(officer, make.make_scheme(officer, side="shipper"))


@pytest.fixture
def contract(officer, scheme):
    make.enter_factor(officer, scheme, "2021-02", "-12.66")
    make.enter_fuel(officer, scheme, "2021-03", "13.7")
    return make.make_freight_contract(officer, scheme, number="F-1")


@pytest.fixture
def load(officer):
    def load(key, text, target=None, **options):
        done = run_import(
            f"freight-{key}", text.encode(), by=officer, target=target, options=options
        )
        return done.added, done.updated, done.already_there

    return load


@pytest.fixture
def refused(load):
    def refused(*arguments, **options):
        with pytest.raises(TableError) as caught:
            load(*arguments, **options)
        return [(problem.row, problem.message) for problem in caught.value.problems]

    return refused


@pytest.fixture
def misread(officer):
    """The ways of saving `sample` after which `read` does not give its rows, or `wanted`.

    The clean file is then imported twice, and must add nothing the second time.
    """

    def misread(key, target, sample, headers, read, wanted=None):
        def load(way):
            return way.run_import(f"freight-{key}", by=officer, target=target)

        ways, wrong = saved_ways(sample, headers=[header.split(";") for header in headers]), {}
        for way in ways:
            with transaction.atomic():
                try:
                    load(way)
                    if read() != (wanted or sample[1:]):
                        wrong[way.name] = read()
                except TableError as error:
                    wrong[way.name] = error.messages
                transaction.set_rollback(True)
        first, second, count = load(ways[0]), load(ways[0]), len(sample) - 1
        assert (first.added, second.already_there) == (count, count)
        assert (second.added, second.updated, read()) == (0, 0, wanted or sample[1:])
        return wrong

    return misread


def stored(rows, *fields):
    return [list(row) for row in rows.order_by("pk").values_list(*fields)]


def by_month(rows):
    return [[Month.of(day), *rest] for day, *rest in rows]


def test_a_rate_card_imports_however_it_was_saved(misread, officer, scheme):
    contract = make.make_freight_contract(officer, scheme, card=None)
    headers = [
        "Iš;Į;Vienetas;Nuo, kg;Įkainis, Eur;Minimalus mokestis;Galioja nuo",
        "Skąd;Dokąd;Jednostka;Od kg;Stawka;Opłata minimalna;Obowiązuje od",
        "From;To;Per;From (kg);Price (EUR);Min.;Valid from",
    ]
    fields = ("origin", "destination", "basis", "from_quantity", "rate", "minimum", "starts_on")
    assert misread("card", contract, CARD, headers, lambda: stored(card_lines(), *fields)) == {}


def test_orders_import_and_are_priced_however_they_were_saved(misread, contract):
    headers = [
        "Užsakymo Nr.;Užsakymo data;Pakrovimas;Iškrovimas;Svoris, kg;Bazinė kaina",
        "Nr zlecenia;Data zlecenia;Załadunek;Rozładunek;Waga [kg];Fracht",
    ]
    fields = ("reference", "ordered_on", "origin", "destination", "weight_kg", "agreed_price")
    # 15 × 20.00, less 37.98, plus 41.10. The last is at the minimum, and has no factor yet.
    prices = [[1250, Decimal("1263.00")], [300, Decimal("303.12")], [90, None]]
    wanted = [[*row, *price] for row, price in zip(ORDERS[1:], prices, strict=True)]

    def read():
        return stored(TransportOrder.objects, *fields, "base_price", "real_price")

    assert misread("orders", None, ORDERS, headers, read, wanted) == {}


def test_an_invoice_is_checked_however_it_was_saved(misread, contract):
    headers = [
        "Sąskaitos Nr.;Užsakymas;Suma be PVM;Bazinė kaina;Užsakymo data",
        "Nr faktury;Zlecenie;Netto;Cena bazowa;Data zlecenia",
    ]
    fields = ("invoice__number", "reference", "billed", "billed_base", "stated_on")
    found = [["correct", ""], ["underbilled", "compounded"], ["credit", ""]]
    wanted = [[*row, *finding] for row, finding in zip(INVOICE[1:], found, strict=True)]

    def read():
        return stored(InvoiceLine.objects, *fields, "verdict", "cause")

    assert misread("invoice", contract, INVOICE, headers, read, wanted) == {}


def test_factors_import_however_they_were_saved(misread, scheme):
    headers = ["Mėnuo;Valiuta;Koeficientas, %;BR;MR", "Miesiąc;Waluta;Korekta walutowa;BR;MR"]
    fields = ("month", "currency", "caf_percent", "base_rate", "monthly_rate")

    def read():
        return by_month(
            Factor.objects.exclude(publication=None).order_by("publication_id").values_list(*fields)
        )

    assert misread("factors", scheme, FACTORS, headers, read) == {}


def test_fuel_percentages_import_however_they_were_saved(misread, scheme):
    def read():
        return by_month(stored(FuelRate.objects, "month", "percent"))

    headers = ["Mėnuo;Kuro priemoka, %", "Miesiąc;Korekta paliwowa"]
    assert misread("fuel", scheme, FUEL, headers, read) == {}


def test_fuel_bands_import_however_they_were_saved(misread, officer, scheme):
    diesel = create_series(code="diesel", name="Diesel", kind=Kind.PRICE, by=officer)
    make.set_fuel(officer, scheme, "bands", diesel=diesel)

    def read():
        return [list(band) for band in Scheme.objects.get().bands]

    assert misread("bands", scheme, BANDS, ["Kaina nuo;Kuras", "Cena od;Paliwo"], read) == {}


@pytest.mark.parametrize("heading", ["Weight (t)", "Waga [t]", "Svoris, t", "Weight (tonnes)"])
def test_a_weight_in_tonnes_is_not_read_as_kilograms(load, contract, heading):
    text = f"Order;Date;From;To;{heading}\nT-1;2021-03-15;PL-61;DE-10;2,4"
    assert [load("orders", text), load("orders", text)] == [(1, 0, 0), (0, 0, 1)]
    assert stored(TransportOrder.objects, "weight_kg", "base_price") == [[2400, 480]]


def test_a_weight_that_reads_two_ways_is_asked_about(refused, contract):
    text = "Order;Date;From;To;Weight\nT-1;2021-03-15;PL-61;DE-10;1,500"
    ((_row, question),) = refused("orders", text)
    assert "=comma" in question


def test_every_faulty_order_is_named_and_nothing_is_saved(outsider, refused, contract):
    make.make_freight_contract(outsider, make.make_scheme(outsider), number="THEIRS")
    problems = refused(
        "orders",
        "Contract,Order,Date,From,To,Weight,Currency\n"
        "F-1,T-1,2021-03-15,PL-61,DE-10,500,EUR\n"
        "F-1,T-1,2021-03-15,PL-61,DE-10,600,EUR\n"
        "THEIRS,T-2,2021-03-15,PL-61,DE-10,500,EUR\n"
        "F-1,T-3,2020-03-15,PL-61,DE-10,500,EUR\n"
        "F-1,T-4,2021-03-15,PL-61,FR-75,500,EUR\n"
        "F-1,T-5,2021-03-15,PL-61,DE-10,500,GBP\n"
        "F-1,T-6,2021-03-15,PL-61,DE-10,heavy,EUR\n",
    )
    causes = ["twice", "No freight contract", "2021", "FR-75", "in EUR", "not a number"]
    assert [row for row, _message in problems] == [3, 4, 5, 6, 7, 8]
    assert all(cause in message for cause, (_row, message) in zip(causes, problems, strict=True))
    assert not TransportOrder.objects.exists()


def test_an_order_is_known_again_in_a_later_batch(load, refused, contract, monkeypatch):
    monkeypatch.setattr(OrderImporter, "batch_size", 1)
    text = "Order,Date,Price\nT-1,2021-03-15,100\nT-1,2021-03-15,{}"
    assert [row for row, _message in refused("orders", text.format(200))] == [3]
    assert load("orders", text.format(100)) == (1, 0, 1)


def test_a_changed_order_is_priced_again_and_so_is_its_invoice(officer, load, contract):
    text = "Order,Date,Price\nT-1,2021-03-15,{}"
    load("orders", text.format(1000))
    assert make.upload_invoice(officer, contract, "T-1,1263.00").differing_count == 1
    assert load("orders", text.format(1250)) == (0, 1, 0)
    assert TransportOrder.objects.get().real_price == Decimal("1263.00")
    assert Invoice.objects.get().differing_count == 0


def test_with_several_contracts_a_file_names_its_own(officer, scheme, load, refused, contract):
    other = make.make_freight_contract(officer, scheme, card=None, number="F-2")
    text = "Order,Date,Price,Contract\nT-1,2021-03-15,100,"
    assert "contract's number" in refused("orders", text)[0][1]
    assert "another contract" in refused("contract-orders", f"{text}F-1", other)[0][1]
    assert load("contract-orders", text, other) == load("orders", f"{text}F-1") == (1, 0, 0)
    assert stored(TransportOrder.objects, "contract__number") == [["F-2"], ["F-1"]]


@pytest.mark.parametrize("key", ["contract-orders", "invoice"])
def test_reads_grow_by_batch_and_not_by_row(load, contract, key):
    def reads(count):
        rows = [f"{count}-{n},2021-03-15,PL-61,DE-10,{n + 1},5" for n in range(count)]
        text = "\n".join(["Order,Order date,From,To,Weight,Billed", *rows])
        with CaptureQueriesContext(connection) as queries:
            load(key, text, contract, number=str(count))
        # SQLite takes so few values in a statement that Django splits a batch's INSERT.
        assert len(queries) < 60 + count / 10
        return sum(query["sql"].startswith("SELECT") for query in queries)

    reads(1)
    assert reads(300) == reads(3)


@pytest.mark.parametrize("lines", ["T-1,5\nT-2,7", "T-1,5", "T-1,5\nT-2,6\nT-3,7"])
def test_a_stored_invoice_is_not_overwritten(load, refused, contract, lines, monkeypatch):
    monkeypatch.setattr(InvoiceImporter, "batch_size", 1)
    load("invoice", "Order,Billed\nT-1,5\nT-2,6", contract, number="FV/1")
    ((_row, message),) = refused("invoice", f"Order,Billed\n{lines}", contract, number="FV/1")
    assert "stored with other lines" in message
    assert stored(InvoiceLine.objects, "billed") == [[5], [6]]


def test_a_file_may_hold_several_invoices_but_needs_their_numbers(load, refused, contract):
    assert refused("invoice", "Order,Billed\nT-1,5", contract) == [
        (2, "Give the invoice's number.")
    ]
    load("invoice", "Invoice,Order,Billed\nA,T-1,5\nB,T-2,6\nA,T-3,7", contract)
    assert stored(Invoice.objects, "number", "line_count", "billed") == [["A", 2, 12], ["B", 1, 6]]


@pytest.mark.parametrize(
    ("key", "header"),
    [("card", "From,To,Per,Rate"), ("invoice", "Order,Billed"), ("contract-orders", "Order,Date")],
)
def test_a_file_of_headings_alone_is_refused(refused, contract, key, header):
    ((_row, message),) = refused(key, header, contract)
    assert "no rows" in message


def test_a_file_never_corrects_a_published_percentage(refused, scheme, contract):
    factors = refused("factors", "Month,Currency,CAF\n2021-01,EUR,1\n2021-02,EUR,-10", scheme)
    fuel = refused("fuel", "Month,Fuel\n2021-04,1\n2021-03,10", scheme)
    assert factors == fuel
    assert [(row, "another figure" in message) for row, message in fuel] == [(3, True)]
    assert Factor.objects.exclude(publication=None).count() == FuelRate.objects.count() == 1


def test_factors_listed_by_the_month_of_the_orders_go_to_the_month_before(load, scheme):
    load("factors", "Month,Currency,CAF\n2021-03,EUR,-12.66%", scheme, by_orders=True)
    assert make.factor_of(scheme, "2021-02").caf_percent == Decimal("-12.66")


@pytest.mark.parametrize("language", ["en", "lt", "pl"])
def test_a_shipper_imports_the_carriers_public_table(client, officer, outsider, scheme, language):
    make.put_tables("2021-02", "4.5416")
    theirs = make.make_scheme(outsider, is_public=True, publishes_automatically=True)
    reply = client.get(theirs.public_path, {"export": "csv"}, headers={"Accept-Language": language})
    run_import("freight-factors", b"".join(reply.streaming_content), by=officer, target=scheme)
    factor = make.factor_of(scheme)
    figures = factor.base_rate, factor.monthly_rate, factor.cost_share_percent, factor.caf_percent
    assert figures == tuple(map(Decimal, ["3.82", "4.5416", "67", "-12.66"]))
    assert factor.state == "published"


@pytest.mark.parametrize("amount", ["1 250,00 zł", "$1250", "GBP 1250", "€1250 PLN"])
@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("card", "From;To;Per;Rate\nA;B;full-load;{}"),
        ("contract-orders", "Order;Date;Base price\nT-1;2021-03-04;{}"),
        ("invoice", "Invoice no;Order;Billed\nFV/1;T-1;{}"),
    ],
)
def test_an_amount_in_another_currency_is_refused(key, text, amount, contract, load, refused):
    assert refused(key, text.format(amount), contract) == [(2, f"“{amount}” is not in EUR.")]
    assert load(key, text.format("1 250,00 €"), contract) == (1, 0, 0)
