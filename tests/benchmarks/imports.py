"""The other imports, each at two sizes ten times apart. Freight's are in `orders`."""

from datetime import date, timedelta

from django.urls import reverse
from django.utils import timezone

from core.imports.running import run_import
from core.models import Organisation, Role
from series.models import Frequency, Kind, Series
from tests.benchmarks.measuring import analyse, measure, report, report_growth
from tests.support.people import make_user
from tests.support.saved_ways import as_text

FIRST_DAY = date(1995, 1, 1)


def _contracts(count):
    yield ["Contract number", "Seller", "Concluded on", "Price clause"]
    for n in range(count):
        yield [f"C-{n}", f"Made-up seller {n // 10}", date(2021, 1 + n % 12, 14), "index-ratio"]


def _rates(count):
    yield ["Contract number", "Item", "Rate"]
    for n in range(count):
        yield [f"C-{n // 10}", f"Item {n % 10}", f"{10 + n % 90}.50"]


def _orders(count):
    yield ["Contract number", "Order number", "Item", "Quantity", "Ordered on"]
    for n in range(count):
        yield [f"C-{n // 10}", f"O-{n}", f"Item {n % 10}", 1 + n % 50, date(2022, 3, 1 + n % 28)]


def _figures(count):
    yield ["Period", "Value"]
    for n in range(count):
        yield [FIRST_DAY + timedelta(days=n), f"{100 + n % 7}.25"]


def _loans(count):
    yield [
        *("Facility number", "Customer", "Credit", "In force from", "Maturity", "Repayment method"),
        *("First payment on", "Fixed rate, %", "Balance on", "Principal not yet due"),
        "Payment reference",
    ]
    today = timezone.localdate()
    start = today.replace(year=today.year - 1, day=15)
    for n in range(count):
        yield [
            *(f"K-{n}", f"Made-up firm {n}", 12000, start, start.replace(year=start.year + 5)),
            *("Linear", start + timedelta(days=30), 6, today - timedelta(days=45), 9000),
            f"PAY{n:07}",
        ]


def _payments(count):
    yield ["Date", "Amount", "Details"]
    for n in range(count):
        yield [timezone.localdate() - timedelta(days=1), 100, f"PAY{n:07}"]


# The importer, its rows, and how many times fewer they are than the benchmark's size.
FILES = {
    "register": (_contracts, 10),
    "rates-of-contracts": (_rates, 1),
    "orders-of-contracts": (_orders, 1),
    "figures": (_figures, 10),
    "loan-book": (_loans, 100),
    "statement": (_payments, 100),
}


def _at(size):
    organisation = Organisation.objects.create(name=f"Made-up organisation of {size}")
    by = make_user(Role.OFFICER, organisation)
    series = Series.objects.create(
        organisation=organisation, code="daily", kind=Kind.PRICE, frequency=Frequency.DAILY
    )
    extra = {
        "figures": {"target": series},
        "statement": {"options": {"account": "LT121000011101001000"}},
    }
    found = {}
    for kind, (rows, fewer) in FILES.items():
        count = size // fewer
        content = as_text(rows(count)).encode()

        def work(kind=kind, content=content, count=count):
            assert run_import(kind, content, by=by, **extra.get(kind, {})).added >= count

        analyse()
        one = found[kind] = measure(work)
        figures = f"{one.seconds:.2f} s, {one.queries:,} queries, {one.peak_mb:.0f} MB"
        report(f"{kind}: {count:,} rows", figures)
    return found


def run(size):
    # Loading the views is a fixed cost, which would flatter the ratios.
    reverse("home")
    small, large = _at(size // 10), _at(size)
    for kind in FILES:
        report_growth(kind, small[kind], large[kind])
