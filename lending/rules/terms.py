"""What a facility's annex agrees. Field names are those of the JSON form (see `codec`)."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum

from core.money import ZERO

EURO = "EUR"


class Product(StrEnum):
    BUSINESS_CREDIT = "business-credit"
    CREDIT_LIMIT = "credit-limit"
    OVERDRAFT = "overdraft"


class Method(StrEnum):
    ANNUITY = "annuity"  # 1.1
    LINEAR = "linear"  # 1.13
    FLEXIBLE = "flexible"  # 1.11


class FixingLag(StrEnum):
    """How the two days of 4.5.2 are counted."""

    CALENDAR = "calendar"
    BUSINESS = "business"


class Group(StrEnum):
    """The groups of dues that a payment covers in turn, in their default order."""

    FEES = "fees"  # and costs
    INTEREST = "interest"
    PENALTIES = "penalties"  # and default interest
    PRINCIPAL = "principal"


@dataclass(frozen=True, slots=True)
class DatedAmount:
    on: date
    amount: Decimal


@dataclass(frozen=True, slots=True)
class RateChange:
    on: date
    fixed_percent: Decimal


@dataclass(frozen=True, slots=True)
class Successor:
    """The benchmark of the rate periods that start on or after `on`."""

    on: date
    series: str
    spread_percent: Decimal = ZERO


@dataclass(frozen=True, slots=True, kw_only=True)
class Interest:
    """Either `fixed_percent` with its `changes` (4.6), or `series` and what follows it (1.6)."""

    fixed_percent: Decimal | None = None
    changes: tuple[RateChange, ...] = ()
    series: str | None = None
    margin_percent: Decimal | None = None
    period_months: int | None = None  # 0 is overnight
    period_days: int | None = None  # instead of months (1.19)
    fixing_lag: FixingLag = FixingLag.CALENDAR
    successor: Successor | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Terms:
    product: Product
    amount: Decimal
    in_force_on: date
    last_granting_on: date
    maturity_on: date
    interest: Interest
    currency: str = EURO

    # A business credit
    method: Method | None = None
    first_payment_on: date | None = None  # annuity and linear
    payment_day: int | None = None  # by default the first payment's
    months_between_payments: int = 1
    repayments: tuple[DatedAmount, ...] = ()  # flexible
    last_interest_on: date | None = None  # flexible (4.10); by default with the last repayment
    prepayment_fee_percent: Decimal = ZERO

    # A credit limit or an overdraft
    limit_schedule: tuple[DatedAmount, ...] = ()  # the limit from each day on (3.2)
    overdraft_period_days: int | None = None  # 1.24; without it, until maturity
    additional_interest_percent: Decimal = ZERO

    administration_fee: Decimal = ZERO  # in euros
    reservation_fee_percent: Decimal = ZERO
    default_interest_daily_percent: Decimal = ZERO
    allocation: tuple[Group, ...] = tuple(Group)

    @property
    def revolves(self) -> bool:
        return self.product is not Product.BUSINESS_CREDIT
