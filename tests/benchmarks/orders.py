"""Pricing a file of transport orders, and what follows it, at two sizes ten times apart."""

import tempfile
from datetime import date
from pathlib import Path

from django.core.management import call_command
from django.db.models import F
from django.urls import reverse

from core.imports.running import run_import
from freight.models import InvoiceLine, TransportOrder
from freight.services.pricing import reopen
from freight.services.refreshing import bring_up_to_date
from tests.benchmarks.freight_rows import build_shipper
from tests.benchmarks.measuring import analyse, measure, report, report_growth
from tests.support.saved_ways import as_text, as_workbook

TODAY = date(2025, 3, 20)
MOST_MB = 500
# PostgreSQL writes a batch in one statement. SQLite takes some 40 rows in each.
MOST_QUERIES_A_THOUSAND = 50


def _write(shipper, size, folder):
    rows = list(shipper.order_rows(size))
    (folder / "orders.csv").write_text(as_text(rows))
    (folder / "orders.xlsx").write_bytes(as_workbook({"Orders": rows}))


def _priced(size):
    """Every order is there, and only those of the month without a factor wait."""
    orders = TransportOrder.objects
    assert orders.count() == size
    assert not orders.filter(real_price=None, ordered_on__lt=TODAY.replace(day=1)).exists()
    analyse()
    return orders.exclude(real_price=None).count()


def _importing(shipper, file):
    return measure(lambda: run_import("freight-orders", file, by=shipper.officer))


def _fresh(size):
    call_command("flush", interactive=False)
    return build_shipper(size, TODAY)


def _at(size, folder):
    shipper = _fresh(size)
    # In a process of its own, so that the rows count towards nobody's memory.
    measure(lambda: _write(shipper, size, folder))
    found = {"a workbook of orders": _importing(shipper, folder / "orders.xlsx")}
    _priced(size)

    shipper = _fresh(size)
    found["a CSV file of orders"] = _importing(shipper, folder / "orders.csv")
    _priced(size)
    found["the same file again"] = _importing(shipper, folder / "orders.csv")
    reopen(TransportOrder.objects.exclude(real_price=None))
    analyse()
    found["pricing orders that waited"] = measure(
        lambda: bring_up_to_date(scheme_id=shipper.scheme.pk, on=TODAY)
    )
    priced = _priced(size)
    found["checking their invoices"] = measure(shipper.check_invoices)
    assert InvoiceLine.objects.filter(expected=F("order__real_price")).count() == priced

    for name, one in found.items():
        figures = f"{one.seconds:.2f} s, {one.queries:,} queries, {one.peak_mb:.0f} MB"
        report(f"{size:,}: {name}", figures, f"{MOST_MB} MB", one.peak_mb < MOST_MB)
    return found


def run(size):
    # Loading the views is a fixed cost, which would flatter the ratios.
    reverse("freight:orders")
    with tempfile.TemporaryDirectory() as folder:
        small, large = _at(size // 10, Path(folder)), _at(size, Path(folder))
    for name, many in large.items():
        report_growth(name, small[name], many)
    name = "a CSV file of orders"
    more = (large[name].queries - small[name].queries) * 1000 / (size - size // 10)
    goal = f"by batch, at most {MOST_QUERIES_A_THOUSAND}"
    report(
        "queries for each further 1,000 orders",
        f"{more:.1f}",
        goal,
        more <= MOST_QUERIES_A_THOUSAND,
    )
