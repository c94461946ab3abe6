"""The answer to a request, with its working."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from typing import Annotated

from core.codec import IfAbsent
from core.dates import Month
from core.figures import Figure
from core.money import round_half_up
from core.steps import Step
from indexation.rules.scope import Moved
from indexation.rules.terms import Carried, Release

PERCENT_PLACES = 4


class Reason(StrEnum):
    """Why a request fails, in the order in which the reasons are given."""

    BY_CERTIFICATE = "by-certificate"  # the clause adjusts payments, not rates
    FACT_MISSING = "fact-missing"  # the contract lacks something that the clause needs
    NOT_IN_FORCE = "not-in-force"
    TOO_EARLY = "too-early"
    NO_REVIEWS_LEFT = "no-reviews-left"
    CAP_USED = "cap-used"  # only in a verdict: a request is worked out, and moves nothing
    FIGURE_MISSING = "figure-missing"
    FIGURE_TOO_EARLY = "figure-too-early"
    BELOW_THRESHOLD = "below-threshold"


@dataclass(frozen=True, slots=True)
class Objection:
    reason: Reason
    step: Step


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    objections: tuple[Objection, ...]
    earliest_on: date
    start: Figure | None = None  # index ratio only
    end: Figure | None = None  # the end index, or the inflation figure I
    missing_month: Month | None = None
    measured_percent: Decimal | None = None  # what the threshold tests: k, or I
    change_percent: Decimal | None = None  # k, or I − X once the threshold is passed
    applied: Fraction | None = None  # the exact percentage after share and cap, when eligible
    rise_level: Decimal | None = None  # the lowest figure that qualifies as a rise
    fall_level: Decimal | None = None  # the highest that qualifies as a fall
    rates: tuple[Decimal, ...] = ()
    contract_value: Decimal | None = None
    doubt: Release | None = None  # an estimated day that decides the month, until it is confirmed
    # Probably out but not stored, so the result is provisional.
    awaited: Annotated[Release | None, IfAbsent(None)] = None
    # The decimals would spoil a rate, so none is given.
    fault: Annotated[Step | None, IfAbsent(None)] = None
    # Where signing leaves more for the next recalculation than an end month.
    carried: Annotated[Carried | None, IfAbsent(None)] = None
    moved: Annotated[Moved | None, IfAbsent(None)] = None  # None without a scope or a value
    steps: tuple[Step, ...] = ()
    warnings: tuple[Step, ...] = ()

    @property
    def eligible(self) -> bool:
        return not self.objections

    @property
    def reasons(self) -> tuple[Reason, ...]:
        return tuple(objection.reason for objection in self.objections)

    @property
    def applied_percent(self) -> Decimal | None:
        return None if self.applied is None else reported(self.applied)

    @property
    def figures(self) -> tuple[Figure, ...]:
        return tuple(figure for figure in (self.start, self.end) if figure)

    def applied_to(self, group: str) -> Fraction | None:
        """The exact percentage for the items of that group."""
        return self.applied


def reported(percent: Fraction) -> Decimal:
    return round_half_up(percent, PERCENT_PLACES)


def month_of(figure: Figure) -> Month:
    return figure.period if isinstance(figure.period, Month) else Month.of(figure.period)


def month_and_value(figure: Figure | None) -> dict[str, object] | None:
    return {"month": figure.period, "value": figure.value} if figure else None


class Working:
    """Collects the steps while a rule runs. A step that fails is also an objection."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.warnings: list[Step] = []
        self.objections: list[Objection] = []
        self.fault: Step | None = None

    def refuse(self, reason: Reason, step: Step) -> None:
        self.steps.append(step)
        if all(objection.reason != reason for objection in self.objections):
            self.objections.append(Objection(reason, step))
