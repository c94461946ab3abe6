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
    rate_decimals: int | None = None  # None: each rate keeps its own, at least 2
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
    keeps_start: bool = False  # `index_month` is where it began, since the parties agreed on less


@dataclass(frozen=True, slots=True)
class KeptValue:
    """What was left to order, before and after an amendment that kept the start index."""

    before_value: Decimal
    after_value: Decimal


@dataclass(frozen=True, slots=True)
class Unanswered:
    """A typed amendment of which nobody has said whether it settles the recalculation."""

    amendment_id: int
    number: int
    signed_on: date


@dataclass(frozen=True, slots=True)
class Release:
    """The day on which a month's figure comes out."""

    month: Month
    on: date
    value: Decimal | None = None  # entered for one request, while the figure is not stored


@dataclass(frozen=True, slots=True, kw_only=True)
class Facts:
    starts_on: date  # conclusion for an index ratio, entry into force for an inflation excess
    requested_on: date
    ends_on: date | None = None
    previous: Previous | None = None
    rates: tuple[Decimal, ...] = ()  # what the formula multiplies, a or S, with its own decimals
    rates_in_force: tuple[Decimal, ...] = ()  # in the same order, where they differ from S
    contract_value: Decimal | None = None
    ordered_value: Decimal = Decimal("0.00")
    ordered_stated: bool = False  # somebody gave `ordered_value`; it was not merely counted
    previous_ordered_value: Decimal = Decimal("0.00")  # at the last recalculation
    kept_values: tuple[KeptValue, ...] = ()
    unanswered: tuple[Unanswered, ...] = ()
    from_current_rates: bool = False  # inflation excess: the contract takes S as the current rate
    confirmed: Release | None = None  # a publication day confirmed for this request alone
