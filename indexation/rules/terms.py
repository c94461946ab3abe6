"""What a price clause says, and the facts of one request under it."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum

from core.dates import Month


class Kind(StrEnum):
    INDEX_RATIO = "index-ratio"
    INFLATION_EXCESS = "inflation-excess"


@dataclass(frozen=True, slots=True, kw_only=True)
class Terms:
    kind: Kind
    wait_months: int
    interval_months: int
    threshold_percent: Decimal = Decimal(10)
    threshold_inclusive: bool  # True: "reaches"; False: "exceeds"
    change_decimals: int | None = None
    rate_decimals: int = 2
    share_percent: Decimal = Decimal(100)
    cap_percent: Decimal | None = None
    start_month: Month | None = None  # index ratio; None is the month of conclusion
    figure_month_number: int = 7  # inflation excess; the month of entry into force is the first


INDEX_RATIO = Terms(
    kind=Kind.INDEX_RATIO, wait_months=12, interval_months=12, threshold_inclusive=False
)
INFLATION_EXCESS = Terms(
    kind=Kind.INFLATION_EXCESS, wait_months=6, interval_months=6, threshold_inclusive=True
)
STANDARD = {terms.kind: terms for terms in (INDEX_RATIO, INFLATION_EXCESS)}


@dataclass(frozen=True, slots=True)
class Previous:
    """The last recalculation. Only an index ratio needs the month at which it ended."""

    signed_on: date
    index_month: Month | None = None


@dataclass(frozen=True, slots=True)
class Release:
    """The day on which a month's figure comes out."""

    month: Month
    on: date


@dataclass(frozen=True, slots=True, kw_only=True)
class Facts:
    starts_on: date  # conclusion for an index ratio, entry into force for an inflation excess
    requested_on: date
    ends_on: date | None = None
    previous: Previous | None = None
    rates: tuple[Decimal, ...] = ()  # what the formula multiplies: a, or S
    rates_in_force: tuple[Decimal, ...] = ()  # in the same order, where they differ from S
    contract_value: Decimal | None = None
    ordered_value: Decimal = Decimal("0.00")
    from_current_rates: bool = False  # inflation excess: the contract takes S as the current rate
    confirmed: Release | None = None  # a publication day confirmed for this request alone
