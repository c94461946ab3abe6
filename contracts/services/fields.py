"""What the services take by keyword. A field left out keeps its value, or takes its default."""

from datetime import date
from decimal import Decimal
from typing import TypedDict

from contracts.models import Party, RateItem
from core.models import User


class PartyFields(TypedDict, total=False):
    name: str
    company_code: str
    vat_number: str
    address: str
    signatory: str
    email: str


class ContractFields(TypedDict, total=False):
    number: str
    title: str
    buyer: Party
    seller: Party
    our_side: str
    tender_on: date | None
    concluded_on: date
    in_force_on: date | None
    ends_on: date | None
    due_on: date | None
    currency: str
    value: Decimal | None
    vat_percent: Decimal | None
    responsible: User | None
    notes: str


class ItemDetails(TypedDict, total=False):
    code: str
    name: str
    unit: str
    is_indexed: bool
    group: str
    is_lump_sum: bool
    quantity: Decimal | None
    due_on: date | None


class ItemFields(ItemDetails, total=False):
    table: str  # a table's name


class OrderFields(TypedDict, total=False):
    item: RateItem
    reference: str
    quantity: Decimal
    ordered_on: date
    delivered_on: date | None
    due_on: date | None


class AmendmentFacts(TypedDict):
    signed_on: date
    effective_on: date
    note: str
    settles_recalculation: bool | None
    index_month: date | None
    keeps_start: bool
    ordered_value: Decimal | None
