"""What a price formula says. `consistency.check_terms` refuses terms that contradict each other."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from core.codec import IfAbsent
from core.dates import Month
from core.terms import Choice, Term, Unit, gettext_noop
from indexation.rules.limits import MOST_CAP, MOST_DECIMALS, MOST_MONTHS

KEY = "price-formula"

MOST_COMPONENTS = 20
MOST_REVIEWS = 600
MOST_PLACES = 10

FORMULA = gettext_noop("What the price follows")
TIMING = gettext_noop("When prices are reviewed")
MONTHS = gettext_noop("Which months are compared")
THRESHOLD = gettext_noop("How large the change must be")
PASSING = gettext_noop("How much is passed on")
LIMITS = gettext_noop("Limits of the change")
ROUNDING = gettext_noop("What is rounded")
APPLICATION = gettext_noop("What the change applies to")


class Trigger(Choice):
    REQUEST = "request", gettext_noop("When a party asks")
    SCHEDULE = "schedule", gettext_noop("On set days")
    CROSSING = "crossing", gettext_noop("Whenever a new figure crosses the threshold")


class Milestone(Choice):
    TENDER = "tender", gettext_noop("the tender deadline")
    CONCLUSION = "conclusion", gettext_noop("the contract's conclusion")
    ENTRY = "entry-into-force", gettext_noop("the contract's entry into force")


class Base(Choice):
    FIRST = "first", gettext_noop("The first rates and the first start")
    PREVIOUS = "previous", gettext_noop("The last review's rates and end")


class MeasuredFrom(Choice):
    START = "start", gettext_noop("The whole change from the start")
    PREVIOUS = "previous", gettext_noop("The move since the last review")


class Rounding(Choice):
    HALF_UP = "half-up", gettext_noop("To the nearest")
    UP = "up", gettext_noop("Always up")
    DOWN = "down", gettext_noop("Always down")


class AppliesTo(Choice):
    ORDERS = "orders", gettext_noop("Later orders")
    DELIVERIES = "deliveries", gettext_noop("Whatever is not yet delivered or accepted")
    PAYMENTS = "payments", gettext_noop("Each payment certificate")


class InForceFrom(Choice):
    SIGNING = "signing", gettext_noop("The signing of the amendment")
    REQUEST = "request", gettext_noop("The day of the request")
    REVIEW = "review", gettext_noop("The review day")


class WhenLate(Choice):
    NO_RISE = "no-rise", gettext_noop("No rise")
    FROZEN = "frozen", gettext_noop("The factor of the due day")
    LOWER = "lower", gettext_noop("The lower of the due day's factor and the current one")


def _percent(
    label: str, help: str = "", section: str = "", *, least: int = 0, most: Decimal | int = MOST_CAP
) -> Term:
    return Term(
        label, Unit.PERCENT, help=help, section=section, least=least, most=most, digits=8, places=4
    )


def _decimals(label: str, help: str = "", most: int = MOST_PLACES) -> Term:
    return Term(label, help=help, section=ROUNDING, least=0, most=most)


@dataclass(frozen=True, slots=True, kw_only=True)
class Reference:
    """Names a month from an anchor day, in one of five forms. With none, the default form holds."""

    month: Annotated[Month | None, Term(gettext_noop("A named month"), alternative=True)] = None
    lag_months: Annotated[
        int | None,
        Term(
            gettext_noop("Months before"),
            help=gettext_noop("0 is the day's own month."),
            alternative=True,
            least=0,
            most=MOST_MONTHS,
        ),
    ] = None
    lag_days: Annotated[
        int | None,
        Term(
            gettext_noop("Days before"),
            help=gettext_noop("The month that holds the day so many days earlier."),
            alternative=True,
            least=0,
            most=3660,
        ),
    ] = None
    month_of_year: Annotated[
        int | None,
        Term(
            gettext_noop("Month of the year"),
            help=gettext_noop("10 is “last October”."),
            alternative=True,
            least=1,
            most=12,
        ),
    ] = None
    latest: Annotated[bool, Term(gettext_noop("The latest published month"), alternative=True)] = (
        False
    )
    average_months: Annotated[
        int,
        Term(
            gettext_noop("Months to average"),
            help=gettext_noop("For a calendar year, take month 12 and average 12 months."),
            least=1,
            most=60,
        ),
    ] = 1

    @property
    def forms(self) -> int:
        given = (self.month, self.lag_months, self.lag_days, self.month_of_year)
        return sum(one is not None for one in given) + self.latest


@dataclass(frozen=True, slots=True, kw_only=True)
class Component:
    """A series, two typed figures, or a series of prices against a typed start."""

    name: Annotated[str, Term(gettext_noop("Cost element"), length=100)] = ""
    series: Annotated[str, Term(gettext_noop("Series"), Unit.SERIES, length=50)] = ""
    weight: Annotated[
        Decimal,
        Term(
            gettext_noop("Weight"),
            Unit.SHARE,
            help=gettext_noop("Its share of the price: 0.85 is 85 in 100. The rest is fixed."),
            least=0,
            most=1,
        ),
    ]
    earlier_months: Annotated[
        int,
        Term(
            gettext_noop("Months earlier than the others"),
            help=gettext_noop("Only where this index is read for an earlier month, at both ends."),
            least=0,
            most=60,
        ),
    ] = 0
    start: Annotated[
        Decimal | None,
        Term(
            gettext_noop("Start figure"),
            help=gettext_noop("Only for a base price in the contract, or an index not held here."),
            least=0,
        ),
    ] = None
    end: Annotated[Decimal | None, Term(gettext_noop("End figure"), least=0)] = None


_COMPONENTS = Term(
    gettext_noop("Indices and weights"),
    section=FORMULA,
    length=MOST_COMPONENTS,
    adding=gettext_noop("Add an index"),
)


@dataclass(frozen=True, slots=True, kw_only=True)
class Group:
    """Items that follow a formula of their own, once the main one has opened the review."""

    name: Annotated[str, Term(gettext_noop("Cost group"), length=100)]
    components: Annotated[tuple[Component, ...], _COMPONENTS]


@dataclass(frozen=True, slots=True, kw_only=True)
class Tier:
    from_percent: Annotated[Decimal, _percent(gettext_noop("From a change of, %"))]
    share_percent: Annotated[Decimal, _percent(gettext_noop("Share of that part, %"), most=100)]


@dataclass(frozen=True, slots=True, kw_only=True)
class WholeStep:
    every_percent: Annotated[Decimal, _percent(gettext_noop("For each whole, %"))]
    gives_percent: Annotated[Decimal, _percent(gettext_noop("The price moves by, %"))]


@dataclass(frozen=True, slots=True, kw_only=True)
class FormulaTerms:
    kind: str = KEY
    components: Annotated[tuple[Component, ...], _COMPONENTS]
    groups: Annotated[
        tuple[Group, ...],
        Term(
            gettext_noop("Groups with their own formula"),
            help=gettext_noop("Such as materials and wages. Other items follow the main formula."),
            section=FORMULA,
            length=MOST_COMPONENTS,
            adding=gettext_noop("Add a group"),
        ),
    ] = ()
    base: Annotated[Base, Term(gettext_noop("Each review starts from"), section=FORMULA)] = (
        Base.PREVIOUS
    )

    trigger: Annotated[Trigger, Term(gettext_noop("Prices are reviewed"), section=TIMING)] = (
        Trigger.REQUEST
    )
    wait_months: Annotated[
        int,
        Term(
            gettext_noop("Months before the first review"),
            section=TIMING,
            least=0,
            most=MOST_MONTHS,
        ),
    ] = 0
    waits_from: Annotated[
        Milestone, Term(gettext_noop("Those months count from"), section=TIMING)
    ] = Milestone.CONCLUSION
    interval_months: Annotated[
        int, Term(gettext_noop("Months between reviews"), section=TIMING, least=0, most=MOST_MONTHS)
    ] = 0
    most_reviews: Annotated[
        int | None,
        Term(
            gettext_noop("Most reviews"),
            help=gettext_noop("Only those that qualify are counted."),
            section=TIMING,
            least=1,
            most=MOST_REVIEWS,
        ),
    ] = None

    starts_from: Annotated[
        Milestone, Term(gettext_noop("The start month counts from"), section=MONTHS)
    ] = Milestone.CONCLUSION
    tender_after_days: Annotated[
        int | None,
        Term(
            gettext_noop("Days after which the tender is the start"),
            help=gettext_noop(
                "If the contract is concluded more days than this after the tender, the start "
                "counts from the tender. Polish law sets 180."
            ),
            section=MONTHS,
            least=0,
            most=3660,
        ),
    ] = None
    start: Annotated[
        Reference,
        Term(
            gettext_noop("Start month"),
            help=gettext_noop("Left empty, the month of the starting day."),
            section=MONTHS,
        ),
    ] = Reference()
    end: Annotated[
        Reference,
        Term(
            gettext_noop("End month"),
            help=gettext_noop(
                "Counted from the review day, or the end of a certificate's period. Left empty, "
                "the latest published month."
            ),
            offered=("lag_months", "lag_days", "month_of_year", "latest"),
            section=MONTHS,
        ),
    ] = Reference()

    threshold_percent: Annotated[
        Decimal | None,
        _percent(
            gettext_noop("Threshold, %"),
            gettext_noop(
                "It tests the whole formula, fixed share included. Left empty, any change counts."
            ),
            THRESHOLD,
        ),
    ] = None
    threshold_points: Annotated[
        Decimal | None,
        Term(
            gettext_noop("Threshold in index points"),
            help=gettext_noop("Tests the first index's end less its start."),
            section=THRESHOLD,
            least=0,
        ),
    ] = None
    threshold_inclusive: Annotated[
        bool,
        Term(
            gettext_noop("The change must"),
            section=THRESHOLD,
            answers=(gettext_noop("exceed the threshold"), gettext_noop("reach the threshold")),
        ),
    ] = False
    test_series: Annotated[
        str,
        Term(
            gettext_noop("Index that opens the review"),
            Unit.SERIES,
            help=gettext_noop("Choose one where the threshold tests an index, not the formula."),
            section=THRESHOLD,
            length=50,
        ),
    ] = ""
    test_from: Annotated[
        MeasuredFrom, Term(gettext_noop("The threshold tests"), section=THRESHOLD)
    ] = MeasuredFrom.START
    reverts: Annotated[
        bool, Term(gettext_noop("Below the threshold the first rates return"), section=THRESHOLD)
    ] = False

    tiers: Annotated[
        tuple[Tier, ...],
        Term(
            gettext_noop("Tiers"),
            help=gettext_noop(
                "They share out the change as tax brackets do. Below the first, nothing passes."
            ),
            section=PASSING,
            length=MOST_COMPONENTS,
            adding=gettext_noop("Add a tier"),
        ),
    ] = ()
    step: Annotated[WholeStep | None, Term(gettext_noop("Whole steps"), section=PASSING)] = None
    margin_percent: Annotated[
        Decimal,
        _percent(
            gettext_noop("Added to the change, %"),
            gettext_noop("For “inflation plus 1”, enter 1."),
            PASSING,
            least=-100,
            most=100,
        ),
    ] = Decimal(0)
    pro_rata: Annotated[
        bool, Term(gettext_noop("The first review is cut to twelfths of a year"), section=PASSING)
    ] = False

    floor_percent: Annotated[
        Decimal | None,
        _percent(
            gettext_noop("Least change, %"),
            gettext_noop("0 means upward only."),
            LIMITS,
            least=-100,
        ),
    ] = None
    keeps_peak: Annotated[
        bool, Term(gettext_noop("A recovery after a fall is not paid for"), section=LIMITS)
    ] = False
    warns_of_floor: Annotated[
        bool,
        Term(
            gettext_noop("The law requires decreases too"),
            help=gettext_noop("As Polish art. 439 does. A least change then brings a warning."),
            section=LIMITS,
        ),
    ] = False
    cap_percent: Annotated[
        Decimal | None, _percent(gettext_noop("Cap on one review, %"), section=LIMITS)
    ] = None
    total_cap_percent: Annotated[
        Decimal | None,
        _percent(
            gettext_noop("Cap on all reviews together, %"),
            gettext_noop("Of each first rate or, for certificates, of the contract's value."),
            LIMITS,
        ),
    ] = None

    average_decimals: Annotated[int | None, _decimals(gettext_noop("Decimals of an average"))] = (
        None
    )
    ratio_decimals: Annotated[
        int | None,
        _decimals(gettext_noop("Decimals of a ratio"), gettext_noop("A ratio is end ÷ start.")),
    ] = None
    term_decimals: Annotated[int | None, _decimals(gettext_noop("Decimals of weight × ratio"))] = (
        None
    )
    factor_decimals: Annotated[
        int | None,
        _decimals(
            gettext_noop("Decimals of the factor"),
            gettext_noop("The factor is what multiplies the price, such as 1.052."),
        ),
    ] = None
    factor_rounding: Annotated[
        Rounding, Term(gettext_noop("The factor is rounded"), section=ROUNDING)
    ] = Rounding.HALF_UP
    change_decimals: Annotated[
        int | None, _decimals(gettext_noop("Decimals of the change in percent"))
    ] = None
    rate_decimals: Annotated[
        int | None,
        _decimals(
            gettext_noop("Decimals of new rates"),
            gettext_noop("Left empty, each rate keeps those of its first rate, at least 2."),
            MOST_DECIMALS,
        ),
    ] = None

    applies_to: Annotated[
        AppliesTo, Term(gettext_noop("The change applies to"), section=APPLICATION)
    ] = AppliesTo.ORDERS
    in_force_from: Annotated[
        InForceFrom, Term(gettext_noop("New rates count from"), section=APPLICATION)
    ] = InForceFrom.SIGNING
    when_late: Annotated[
        WhenLate | None,
        Term(
            gettext_noop("When the supplier is late"),
            help=gettext_noop("Holds after the day by which the supplier should have finished."),
            section=APPLICATION,
        ),
    ] = None
    value_by_main_formula: Annotated[
        bool,
        Term(
            gettext_noop("The contract value follows the main formula"),
            help=gettext_noop("For groups of rates that have no quantities in an estimate."),
            section=APPLICATION,
        ),
        IfAbsent(False),
    ] = False
    amounts_at_current_prices: Annotated[
        bool,
        Term(
            gettext_noop("Certified amounts are at current prices"),
            help=gettext_noop("As in NEC target contracts: the amount already holds the change."),
            section=APPLICATION,
        ),
    ] = False
    provisional: Annotated[
        bool,
        Term(
            gettext_noop("An older figure stands in for a late one"),
            help=gettext_noop("A later certificate carries the difference."),
            section=APPLICATION,
        ),
    ] = False
    follows_revisions: Annotated[
        bool,
        Term(
            gettext_noop("A revised figure corrects earlier certificates"),
            help=gettext_noop("A later certificate carries the difference."),
            section=APPLICATION,
        ),
    ] = False

    @property
    def on_payments(self) -> bool:
        return self.applies_to is AppliesTo.PAYMENTS

    @property
    def chained(self) -> bool:
        """A payment always counts from the first start, whatever `base` says."""
        return self.base is Base.PREVIOUS and not self.on_payments

    @property
    def threshold(self) -> Decimal | None:
        return self.threshold_percent if self.threshold_points is None else self.threshold_points

    @property
    def flat_share_percent(self) -> Decimal | None:
        """One tier from nothing is a plain share of the change."""
        is_flat = len(self.tiers) == 1 and not self.tiers[0].from_percent
        return self.tiers[0].share_percent if is_flat else None

    @property
    def formulas(self) -> dict[str, tuple[Component, ...]]:
        """By the name of the group. The main formula comes first, and its name is empty."""
        return {"": self.components} | {group.name: group.components for group in self.groups}

    @property
    def series_codes(self) -> tuple[str, ...]:
        followed = [one.series for formula in self.formulas.values() for one in formula]
        return tuple(filter(None, dict.fromkeys([*followed, self.test_series])))
