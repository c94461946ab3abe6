"""Builders that go through the services. Days, months and numbers are given as text."""

from datetime import date
from decimal import Decimal

from core.calendars import POLAND
from core.dates import Month
from core.imports.running import run_import
from freight import services
from freight.models import Scheme
from tests.support.contracts import make_contract
from tests.support.figures import put

CARD = """origin,destination,basis,from_quantity,rate,minimum
PL-61,DE-10,100-kg,0,25.00,90.00
PL-61,DE-10,100-kg,1000,20.00,
PL-61,DE-10,pallet,1,70.00,
PL-61,DE-10,full-load,,1250.00,
"""
LANE = {"origin": "PL-61", "destination": "DE-10"}


def first_of(month):
    return Month.parse(month).first_day


def put_tables(month, rate, *, code="nbp-ask-eur", without=()):
    """One rate on every working day of a month that opens with one."""
    days = POLAND.working_days(first_of(month), Month.parse(month).last_day)
    put(code, {day: rate for day in days if str(day) not in without})


def make_scheme(by, currencies=("EUR",), first_month="2021-03", **fields):
    fields.setdefault("name", f"Made-up scheme {Scheme.objects.count() + 1}")
    scheme = services.create_scheme(first_month=first_of(first_month), by=by, **fields)
    for terms in scheme.terms.exclude(currency__in=currencies):
        services.delete_terms(terms=terms, by=by)
    return scheme


def factor_of(scheme, month="2021-02", currency="EUR"):
    return scheme.factors.get(month=first_of(month), currency=currency)


def enter_factor(by, scheme, month, percent, currency="EUR", **fields):
    figures = {"currency": currency, "month": first_of(month), "caf_percent": Decimal(percent)}
    return services.enter_factor(scheme=scheme, by=by, **figures, **fields)


def set_fuel(by, scheme, method="entered", from_month="2021-03", **fields):
    return services.set_fuel_terms(
        scheme=scheme, fuel_method=method, fuel_from_month=first_of(from_month), by=by, **fields
    )


def enter_fuel(by, scheme, month, percent, **fields):
    return services.enter_fuel_rate(
        scheme=scheme, month=first_of(month), percent=Decimal(percent), by=by, **fields
    )


def make_freight_contract(by, scheme, card=CARD, **fields):
    usual = {"concluded_on": "2021-01-04", "our_side": "seller" if scheme.is_ours else "buyer"}
    contract = make_contract(by, rates={}, **usual | fields)
    services.set_tariff(contract=contract, scheme=scheme, by=by)
    if card:
        run_import("freight-card", card.encode(), by=by, target=contract)
    return contract


def take_order(by, contract, ordered_on="2021-03-15", price=None, **fields):
    """Without a price or a load, it is at 1,250.00."""
    if price or "origin" not in fields:
        fields["agreed_price"] = Decimal(price or "1250.00")
    fields.setdefault("reference", f"T-{contract.transport_orders.count() + 1}")
    return services.record_order(
        contract=contract, ordered_on=date.fromisoformat(ordered_on), by=by, **fields
    )


def upload_invoice(by, contract, *lines, number="FV/1", header="reference,billed", **options):
    content = "\n".join([header, *lines]).encode()
    options["number"] = number
    run_import("freight-invoice", content, by=by, target=contract, options=options)
    return contract.freight_invoices.get(number=number)
