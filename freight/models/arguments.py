"""The services' keyword arguments. One that is left out keeps its stored or usual value."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Required, TypedDict

from series.models import Series


class SchemeFields(TypedDict, total=False):
    name: str
    side: str
    first_month: date
    rate: str
    averaging: str
    never_negative: bool
    publishes_automatically: bool
    is_public: bool


class FuelFields(TypedDict, total=False):
    fuel_method: str
    fuel_from_month: date | None
    diesel: Series | None
    fuel_lag_months: int
    fuel_base_price: Decimal | None
    fuel_step: Decimal | None
    fuel_percent: Decimal | None
    fuel_bands: Iterable[tuple[Decimal, Decimal]]
    fuel_never_negative: bool


class AllSchemeFields(SchemeFields, FuelFields, total=False):
    pass


class CurrencyTermsFields(TypedDict, total=False):
    base_rate: Decimal | None
    cost_share_percent: Decimal
    series: Series | None


class FactorFields(TypedDict, total=False):
    caf_percent: Required[Decimal]
    base_rate: Decimal | None
    monthly_rate: Decimal | None
    cost_share_percent: Decimal | None


class BreakFields(TypedDict, total=False):
    origin: Required[str]
    destination: Required[str]
    basis: Required[str]
    from_quantity: Decimal | None
    minimum: Decimal | None


class CardLineFields(BreakFields, total=False):
    rate: Required[Decimal]
    starts_on: date | None


class ShipmentFields(TypedDict, total=False):
    origin: str
    destination: str
    weight_kg: Decimal | None
    pallets: Decimal | None
    full_load: bool
    domestic: bool | None
    agreed_price: Decimal | None


class OrderFields(ShipmentFields, total=False):
    reference: str
    ordered_on: date
