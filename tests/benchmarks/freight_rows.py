"""A made-up shipper's freight, written in bulk. The same size gives the same rows.

`size` orders were taken over two years, under one contract for every 500. Most are priced from a
rate card of ten lanes. The latest factor is not out, so this month's orders wait.
"""

import random
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from contracts.models import Contract, Party, Side
from core.dates import Month, months_through
from core.imports.running import run_import
from core.models import Organisation, Role, User
from freight.models import Scheme, Tariff
from tests.benchmarks.measuring import analyse
from tests.support.freight import make_scheme, set_fuel
from tests.support.people import make_user
from tests.support.saved_ways import as_text

MONTHS = 24
ORDERS_A_CONTRACT = 500
_DESTINATIONS = [f"DE-{zone}0" for zone in range(10)]
_BREAKS = [
    ("100-kg", 0, "24.50", "95.00"),
    ("100-kg", 1000, "19.80", None),
    ("pallet", 1, "72.00", "95.00"),
    ("full-load", None, "890.00", None),
]


@dataclass(frozen=True)
class Shipper:
    officer: User
    scheme: Scheme
    contracts: list[Contract]
    today: date

    def load(self, key, rows, target=None):
        return run_import(key, as_text(rows).encode(), by=self.officer, target=target)

    def order_rows(self, size):
        """A file's rows, with the heading first."""
        chance, days = random.Random(size), (self.today - self.scheme.first_month).days
        yield ["Contract", "Order", "Date", "From", "To", "Weight", "Pallets", "FTL", "Price"]
        for number in range(size):
            load = chance.choice(
                [
                    [chance.randrange(50, 5000), None, None, None],
                    [None, chance.randrange(1, 33), None, None],
                    [None, None, "yes", None],
                    [None, None, None, Decimal(chance.randrange(9000, 300_000)).scaleb(-2)],
                ]
            )
            day = self.scheme.first_month + timedelta(days * number // size)
            contract, destination = chance.choice(self.contracts), chance.choice(_DESTINATIONS)
            yield [contract.number, f"T-{number:06}", day, "PL-61", destination, *load]

    def check_invoices(self):
        """A yearly invoice for each contract's priced orders. One line in twenty has no factor."""
        for contract in self.contracts:
            rows = [["Invoice", "Order", "Billed"]]
            for number, order in enumerate(contract.transport_orders.filter(state="priced")):
                billed = order.real_price - (0 if number % 20 else order.currency_adjustment)
                rows.append([f"FV/{order.ordered_on.year}", order.reference, billed])
            self.load("freight-invoice", rows, contract)


def _contracts(organisation, scheme, count):
    us, *carriers = Party.objects.bulk_create(
        Party(organisation=organisation, name=f"Made-up freight company {number}")
        for number in range(count + 1)
    )
    contracts = Contract.objects.bulk_create(
        Contract(
            organisation=organisation,
            number=f"F-{number:04}",
            title="Made-up road freight",
            buyer=us,
            seller=carrier,
            our_side=Side.BUYER,
            concluded_on=scheme.first_month,
            in_force_on=scheme.first_month,
        )
        for number, carrier in enumerate(carriers)
    )
    Tariff.objects.bulk_create(
        Tariff(organisation=organisation, contract=one, scheme=scheme) for one in contracts
    )
    return contracts


def build_shipper(size, today, *, organisation=None):
    """The scheme, contracts and rate cards for `size` orders, without the orders."""
    organisation = organisation or Organisation.objects.create(name=f"Made-up shipper of {size}")
    officer, now = make_user(Role.OFFICER, organisation), Month.of(today)
    first = now - (MONTHS - 1)
    scheme = make_scheme(officer, first_month=str(first), side="shipper")
    scheme = set_fuel(officer, scheme, from_month=str(first))
    contracts = _contracts(organisation, scheme, max(size // ORDERS_A_CONTRACT, 1))
    shipper, months = Shipper(officer, scheme, contracts, today), list(months_through(first, now))
    factors = [[month - 1, "EUR", f"-{8 + month.month % 5}.66"] for month in months[:-1]]
    shipper.load("freight-factors", [["Month", "Currency", "CAF"], *factors], scheme)
    fuel = [[month, f"{11 + month.month % 4}.7"] for month in months]
    shipper.load("freight-fuel", [["Month", "Fuel"], *fuel], scheme)
    card = [["PL-61", destination, *one] for destination in _DESTINATIONS for one in _BREAKS]
    for contract in contracts:
        shipper.load(
            "freight-card", [["From", "To", "Per", "Break", "Rate", "Min"], *card], contract
        )
    analyse()
    return shipper


def build_freight(size, today, *, organisation=None):
    """Every freight table: `size` orders, and nearly as many checked invoice lines."""
    shipper = build_shipper(size, today, organisation=organisation)
    shipper.load("freight-orders", shipper.order_rows(size))
    analyse()
    shipper.check_invoices()
    analyse()
    return shipper
