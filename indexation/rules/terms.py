"""What a price clause says, and the facts of one request under it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from typing import Annotated, Protocol

from core.codec import IfAbsent
from core.dates import Month
from core.terms import Choice, Term, Unit, gettext_noop
from indexation.rules import limits
from indexation.rules.scope import Scope

THRESHOLD = gettext_noop("Figure and threshold")
WAITS = gettext_noop("Waiting periods")
NEW_RATES = gettext_noop("New rates")
SECTIONS = (THRESHOLD, WAITS, NEW_RATES)


class AnyTerms(Protocol):
    """What is read of the terms without asking their kind."""

    @property
    def kind(self) -> str: ...

    @property
    def rate_decimals(self) -> int | None: ...


class Kind(StrEnum):
    """The keys of the kinds that `Terms` describes. A kind with terms of its own needs none."""

    INDEX_RATIO = "index-ratio"
    INFLATION_EXCESS = "inflation-excess"


class RatesApplyTo(Choice):
    ORDERS = "orders", gettext_noop("Later orders")
    DELIVERIES = "deliveries", gettext_noop("Whatever is not yet delivered or accepted")


@dataclass(frozen=True, kw_only=True)
class SharedTerms:
    wait_months: Annotated[
        int,
        Term(
            gettext_noop("months before the first recalculation"),
            least=0,
            most=limits.MOST_MONTHS,
            section=WAITS,
        ),
    ]
    interval_months: Annotated[
        int,
        Term(
            gettext_noop("months between recalculations"),
            least=0,
            most=limits.MOST_MONTHS,
            section=WAITS,
        ),
    ]
    threshold_percent: Annotated[
        Decimal,
        Term(
            gettext_noop("threshold, %"),
            Unit.PERCENT,
            least=0,
            most=limits.MOST_THRESHOLD,
            digits=7,
            places=4,
            aliases=("threshold", "riba", "slenkstis", "próg"),
            section=THRESHOLD,
        ),
    ] = Decimal(10)
    threshold_inclusive: Annotated[
        bool,
        Term(
            gettext_noop("reaching the threshold is enough"),
            asked=gettext_noop("The change must"),
            answers=(gettext_noop("exceed the threshold"), gettext_noop("reach the threshold")),
            section=THRESHOLD,
        ),
    ] = False
    share_percent: Annotated[
        Decimal,
        Term(
            gettext_noop("share of the change passed on, %"),
            Unit.PERCENT,
            least=0,
            most=100,
            digits=7,
            places=4,
            section=NEW_RATES,
        ),
    ] = Decimal(100)
    cap_percent: Annotated[
        Decimal | None,
        Term(
            gettext_noop("cap on one recalculation, %"),
            Unit.PERCENT,
            help=gettext_noop("Empty: there is no cap."),
            least=0,
            most=limits.MOST_CAP,
            digits=8,
            places=4,
            section=NEW_RATES,
        ),
    ] = None
    change_decimals: Annotated[
        int | None,
        Term(
            gettext_noop("decimals of the change"),
            help=gettext_noop("Empty: the change is not rounded."),
            least=0,
            most=limits.MOST_DECIMALS,
            section=NEW_RATES,
        ),
    ] = None
    rate_decimals: Annotated[
        int | None,
        Term(
            gettext_noop("decimals of new rates"),
            help=gettext_noop("Empty: each rate keeps its own decimals, at least 2."),
            least=0,
            most=limits.MOST_DECIMALS,
            section=NEW_RATES,
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class IndexRatioTerms(SharedTerms):
    start_month: Annotated[
        Month | None,
        Term(
            gettext_noop("start month"),
            help=gettext_noop(
                "Such as the month of the tender deadline. Empty: the month of conclusion."
            ),
            aliases=("bazinis mėnuo", "miesiąc bazowy"),
            section=THRESHOLD,
        ),
    ] = None
    applies_to: Annotated[
        RatesApplyTo,
        Term(gettext_noop("The change applies to"), section=NEW_RATES),
        IfAbsent("orders"),
    ] = RatesApplyTo.ORDERS


@dataclass(frozen=True, kw_only=True)
class InflationExcessTerms(SharedTerms):
    figure_month_number: Annotated[
        int,
        Term(
            gettext_noop("earliest figure: month of the contract"),
            help=gettext_noop(
                "The month of entry into force, or of the last recalculation, is the first."
            ),
            least=1,
            most=limits.MOST_MONTHS,
            section=WAITS,
        ),
    ] = 7


@dataclass(frozen=True, kw_only=True)
class Terms(InflationExcessTerms, IndexRatioTerms):
    """Each is a column of the clause. A term added after release 1 needs an `IfAbsent`."""

    kind: Kind


INDEX_RATIO = Terms(kind=Kind.INDEX_RATIO, wait_months=12, interval_months=12)
INFLATION_EXCESS = Terms(
    kind=Kind.INFLATION_EXCESS, wait_months=6, interval_months=6, threshold_inclusive=True
)
STANDARD = {terms.kind: terms for terms in (INDEX_RATIO, INFLATION_EXCESS)}


@dataclass(frozen=True, slots=True)
class Previous:
    """The last recalculation. Only an index ratio needs the month at which it ended."""

    signed_on: date
    index_month: Month | None = None
    # `index_month` is where it began, since the parties agreed on less.
    keeps_start: Annotated[bool, IfAbsent(False)] = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Carried:
    """What the last recalculation hands on to the next."""

    reviewed_on: date
    end_month: Month | None = None
    start_month: Month | None = None  # of the next one; None is still the first start
    months: int | None = None  # in the mean that ends with either; None is as the terms say
    applied: Mapping[str, Fraction] | None = None  # by group; None where it was not worked out here


@dataclass(frozen=True, slots=True)
class IndexedItem:
    first_rate: Decimal  # with its own decimals
    group: str = ""
    priced_on: date | None = None  # the first day of that rate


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
    # Entered for one request, while the figure is not stored.
    value: Annotated[Decimal | None, IfAbsent(None)] = None
    series: Annotated[str, IfAbsent("")] = ""  # its code; empty for the clause's own

    @property
    def key(self) -> tuple[str, Month]:
        return self.series, self.month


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
    # Somebody gave `ordered_value`; it was not merely counted.
    ordered_stated: Annotated[bool, IfAbsent(False)] = False
    previous_ordered_value: Annotated[Decimal, IfAbsent("0.00")] = Decimal("0.00")
    kept_values: Annotated[tuple[KeptValue, ...], IfAbsent(())] = ()
    unanswered: Annotated[tuple[Unanswered, ...], IfAbsent(())] = ()
    # A term of the inflation excess. It says what `rates` are, and is frozen beside them.
    from_current_rates: Annotated[
        bool,
        Term(
            gettext_noop("start from the current rates, not those first agreed"), section=NEW_RATES
        ),
    ] = False
    confirmed: Release | None = None  # a publication day confirmed for this request alone
    confirmed_before: Annotated[tuple[Release, ...], IfAbsent(())] = ()  # of other figures
    tender_on: Annotated[date | None, IfAbsent(None)] = None
    concluded_on: Annotated[date | None, IfAbsent(None)] = None
    in_force_on: Annotated[date | None, IfAbsent(None)] = None
    due_on: Annotated[date | None, IfAbsent(None)] = None
    recalculations: Annotated[int, IfAbsent(0)] = 0  # so far, `previous` being the last
    carried: Annotated[Carried | None, IfAbsent(None)] = None
    items: Annotated[tuple[IndexedItem, ...], IfAbsent(())] = ()  # in the order of `rates`
    # With it, `ordered_value` is all that stays, and a lump sum's rates are what is left of it.
    scope: Annotated[Scope | None, IfAbsent(None)] = None

    @property
    def accepted(self) -> dict[int, Decimal]:
        """By its place among the rates: the part of each lump sum that keeps its price."""
        lump_sums = (
            (line for line in self.scope.lines if line.quantity is None) if self.scope else ()
        )
        return {line.place: line.stays for line in lump_sums if line.place is not None}

    @property
    def releases(self) -> tuple[Release, ...]:
        """All that were confirmed or entered for this request, the latest last."""
        return (*self.confirmed_before, self.confirmed) if self.confirmed else ()
