"""A carrier's scheme with its orders, and a shipper's with an invoice that has the usual faults."""

from datetime import date
from decimal import Decimal
from typing import Any, Unpack

from contracts.models import Contract, Party
from contracts.selectors import newest_contract
from contracts.services import create_contract, create_party
from core.calendars import POLAND
from core.dates import Month, months_through
from core.demonstration import DEMO_PARTS, Demo, DemoPart
from core.imports.running import run_import
from freight import services
from freight.models import FactorState, FuelMethod, Scheme, Side, TransportOrder
from freight.models.arguments import SchemeFields
from freight.rules.real_price import real_price
from freight.services.refreshing import bring_up_to_date
from series.models import Frequency, Kind, Series
from series.rules.observations import Observation
from series.selectors import find_series, last_figure
from series.services import create_series, store_figures

CARRIER, SHIPPER = "Our road freight (made up)", "Made-up Haulage"
_MONTHS = 8
_LEVELS = {"EUR": Decimal("4.28"), "GBP": Decimal("5.04")}
_CARD = """origin,destination,basis,from_quantity,rate,minimum
PL-61,DE-10,100-kg,0,24.50,95.00
PL-61,DE-10,100-kg,1000,19.80,
PL-61,DE-10,pallet,1,72.00,95.00
PL-61,DE-10,pallet,6,61.50,
PL-61,DE-10,full-load,,890.00,
PL-61,GB-B,pallet,1,138.00,180.00
PL-61,GB-B,full-load,,2150.00,
"""
_LOADS = ["DE-10,850,,", "DE-10,,8,", "DE-10,,,yes", "GB-B,,4,", "DE-10,2400,,", "GB-B,,,yes"]


def _wave(number: int, length: int) -> int:
    return abs(number % (2 * length) - length)


def _series(demo: Demo, code: str, **fields: Any) -> Series:
    return find_series(code, demo.organisation) or create_series(
        by=demo.officer, code=code, **fields
    )


def _rates(demo: Demo, currency: str, first: Month) -> Series:
    series = _series(
        demo,
        f"demo-{currency.lower()}-pln",
        name=f"{currency} selling rate",
        kind=Kind.EXCHANGE_RATE,
        frequency=Frequency.DAILY,
        currency=currency,
    )
    last = last_figure(series)
    since = last.period if last and isinstance(last.period, date) else (first - 1).day(20)
    figures = [
        Observation(
            day,
            _LEVELS[currency]
            + Decimal(14 * _wave(day.toordinal(), 110) + 23 * _wave(day.toordinal(), 6)).scaleb(-4),
        )
        for day in POLAND.working_days(since, demo.today)
    ]
    store_figures(series=series, observations=figures, by=demo.officer)
    return series


def _diesel(demo: Demo, first: Month) -> Series:
    series = _series(demo, "demo-diesel", name="Diesel price", kind=Kind.PRICE, unit="PLN/m³")
    figures = [
        Observation(month, Decimal(4600 + 85 * _wave(month.month, 6)))
        for month in months_through(first, Month.of(demo.today) - 1)
    ]
    store_figures(series=series, observations=figures, by=demo.officer)
    return series


def _scheme(
    demo: Demo, title: str, first: Month, rates: list[Series], **fields: Unpack[SchemeFields]
) -> Scheme:
    by = demo.approver
    fields.update({"name": title, "first_month": (first + 1).first_day})
    scheme = services.create_scheme(by=by, **fields)
    for terms in scheme.terms.all():
        if series := next((one for one in rates if one.currency == terms.currency), None):
            services.set_terms(
                scheme=scheme,
                currency=terms.currency,
                from_month=terms.from_month,
                series=series,
                by=by,
            )
        else:
            services.delete_terms(terms=terms, by=by)
    return scheme


def _contract(demo: Demo, scheme: Scheme, number: str, party: str, currency: str) -> Contract:
    """With a rate card, and orders in this month and the two before."""
    by, newest = demo.officer, newest_contract(demo.officer)
    us = newest.our_party if newest else _party(demo, demo.organisation.name)
    parties = (_party(demo, party), us) if scheme.is_ours else (us, _party(demo, party))
    contract = create_contract(
        number=number,
        title="International road freight (made up)",
        buyer=parties[0],
        seller=parties[1],
        our_side="seller" if scheme.is_ours else "buyer",
        concluded_on=scheme.first_month,
        currency=currency,
        by=by,
    )
    services.set_tariff(contract=contract, scheme=scheme, by=by)
    run_import("freight-card", _CARD.encode(), by=by, target=contract)
    lines = ["reference,ordered_on,origin,destination,weight_kg,pallets,full_load"]
    for index, load in enumerate(_LOADS * 3):
        month = Month.of(demo.today) - 2 + index // len(_LOADS)
        day = min(month.day(2 + index % len(_LOADS) * 4), demo.today)
        lines.append(f"T{number[-1]}-{1001 + index},{day},PL-61,{load}")
    run_import("freight-contract-orders", "\n".join(lines).encode(), by=by, target=contract)
    return contract


def _party(demo: Demo, name: str) -> Party:
    return create_party(name=name, by=demo.officer)


def _carrier(demo: Demo, first: Month, rates: list[Series], diesel: Series) -> None:
    scheme = _scheme(demo, CARRIER, first, rates, is_public=True)
    services.set_fuel_terms(
        scheme=scheme,
        fuel_method=FuelMethod.SHARE,
        fuel_from_month=scheme.first_month,
        diesel=diesel,
        fuel_base_price=Decimal(3400),
        fuel_percent=Decimal(30),
        by=demo.officer,
    )
    # The pound's latest factor is left for the approver, so that some orders wait.
    last = {"currency": "GBP", "month__gte": (Month.of(demo.today) - 1).first_day}
    for factor in scheme.factors.filter(state=FactorState.READY).exclude(**last).reverse():
        services.publish_factor(factor=factor, by=demo.approver)
    _contract(demo, scheme, "FRT-1", "Made-up Furniture Works", "EUR")
    _contract(demo, scheme, "FRT-2", "Made-up Tea Importers", "GBP")


def _invoice(orders: list[TransportOrder]) -> bytes:
    """For the second month's orders: two lines right, four mistakes and a duplicate."""
    earlier_caf, month = orders[0].percentages[0], orders[len(_LOADS) : 2 * len(_LOADS)]
    caf, fuel, *_others = month[0].percentages

    def total(base: Decimal, caf: Decimal | None, fuel: Decimal | None) -> Decimal:
        return real_price(base, [caf, fuel])

    bases = [order.base_price for order in month]
    billed = [total(base, caf, fuel) for base in bases]
    billed[1] = total(total(bases[1], caf, None), None, fuel)
    billed[2] = total(bases[2], None, fuel)
    billed[3] = total(bases[3], earlier_caf, fuel)
    billed[4] = total(24 * Decimal("24.50"), caf, fuel)
    lines = [f"FV/101,{one.reference},{amount}" for one, amount in zip(month, billed, strict=True)]
    return "\n".join(["invoice,reference,billed", *lines, lines[0]]).encode()


def _shipper(demo: Demo, first: Month, euro: Series) -> None:
    by, scheme = demo.officer, _scheme(demo, SHIPPER, first + 4, [euro], side=Side.SHIPPER)
    services.set_fuel_terms(
        scheme=scheme, fuel_method=FuelMethod.ENTERED, fuel_from_month=scheme.first_month, by=by
    )
    for factor in scheme.factors.filter(state=FactorState.AWAITED).reverse():
        # This carrier publishes one decimal, so its figure is not quite ours.
        percent = round(factor.own_percent or Decimal(0), 1)
        services.enter_factor(
            scheme=scheme, currency="EUR", month=factor.month, caf_percent=percent, by=by
        )
        percent = Decimal(120 + 5 * _wave(factor.month.month, 6)).scaleb(-1)
        services.enter_fuel_rate(scheme=scheme, month=factor.orders_month, percent=percent, by=by)
    contract = _contract(demo, scheme, "FRT-3", SHIPPER, "EUR")
    orders = list(contract.transport_orders.order_by("pk"))
    run_import("freight-invoice", _invoice(orders), by=by, target=contract)


def build(demo: Demo) -> None:
    first = Month.of(demo.today) - _MONTHS
    rates, diesel = [_rates(demo, currency, first) for currency in _LEVELS], _diesel(demo, first)
    schemes = Scheme.objects.filter(organisation=demo.organisation)
    if not schemes.exists():
        _carrier(demo, first, rates, diesel)
        _shipper(demo, first, rates[0])
    for scheme in schemes:
        bring_up_to_date(scheme_id=scheme.pk, on=demo.today)


DEMO_PARTS.add("freight", DemoPart(build, order=50))
