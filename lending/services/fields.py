"""What the services take by keyword. A field left out takes its default."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Required, TypedDict

from lending.models import Firm
from lending.rules.events import Event


class FacilityDetails(TypedDict, total=False):
    purpose: str
    account: str
    payment_reference: str
    brought_in: Sequence[Event]


class ValuationFields(TypedDict, total=False):
    on: Required[date]
    valuer: Required[Firm]
    market_value: Decimal | None
    replacement_value: Decimal | None
    book_value: Decimal | None
    acquisition_value: Decimal | None


class PolicyFields(TypedDict, total=False):
    insurer: Required[Firm]
    number: Required[str]
    concluded_on: Required[date]
    starts_on: Required[date]
    ends_on: Required[date]
    sum_insured: Required[Decimal]
    risks: list[str]
    premium: Decimal | None
    first_premium_on: date | None
    months_between_premiums: int | None
    proof_requested_on: date | None
