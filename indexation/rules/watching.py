"""Where a contract stands on a day, for its page and for the nightly check."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from typing import Any, Generic, NamedTuple

from indexation.rules.kinds import T, rule_of
from indexation.rules.published import Published
from indexation.rules.recalculation import holds_until, recalculate
from indexation.rules.repricing import likely_rate
from indexation.rules.results import Reason, Result
from indexation.rules.terms import AnyTerms, Facts, IndexedItem

# A change of at least this share of the threshold is close to it.
CLOSE_SHARE = Decimal("0.9")


class Taken(Enum):
    """What has become of a scheduled day."""

    OPEN = auto()  # its request is with a person
    FAILED = auto()  # it did not qualify, which corrected terms may change
    DONE = auto()  # its request is closed, or the day was passed over


@dataclass(frozen=True, slots=True, kw_only=True)
class Record:
    """What has happened under a clause besides recalculations."""

    reviews: Mapping[date, Taken] = field(default_factory=dict)
    payments: Mapping[str, Any] | None = None  # where the last statement left them, as stored
    first_value: Decimal | None = None  # which a total cap on payments is a share of


NO_RECORD = Record()


class Standing(NamedTuple):
    facts: Facts  # dated the day that is judged
    result: Result
    holds_until: date  # the last day on which it is sure to be the same, unless an input changes
    review_on: date | None = None  # a review whose day has come by itself
    next_review_on: date | None = None  # the first scheduled day that nothing is recorded for


class Agenda(NamedTuple):
    """The scheduled days that have come and are not done with, oldest first."""

    past: Sequence[date] = ()  # from before the schedule was watched
    due: Sequence[date] = ()


class Priced(NamedTuple):
    """An indexed item, with the rate that a recalculation multiplies and the one last agreed."""

    item: IndexedItem
    base: Decimal
    last: Decimal
    quantity: Decimal = Decimal(1)  # what is left of that in the estimate
    is_late: bool = False


def is_undecided(result: Result) -> bool:
    """A figure or a fact is still to come, and the review may yet qualify."""
    lacking = {Reason.FIGURE_MISSING, Reason.FACT_MISSING}
    if result.awaited:
        return {Reason.BELOW_THRESHOLD}.issuperset(result.reasons)
    return bool(result.reasons) and lacking.issuperset(result.reasons)


def free_rate(terms: AnyTerms, result: Result, priced: Priced) -> Decimal:
    """Before any total cap."""
    applied = result.applied_to(priced.item.group)
    assert applied is not None
    return likely_rate(priced.base, applied, terms.rate_decimals)


class Watch(Generic[T]):
    """For a clause under which a party may ask on any day. Other kinds add theirs to `WATCHES`."""

    def keeps_record(self, terms: T) -> bool:
        return False

    def reads_rates(self, terms: T, facts: Facts) -> bool:
        """Whether the verdict itself depends on the rates in force."""
        return False

    def standing(self, terms: T, facts: Facts, published: Published, record: Record) -> Standing:
        return self.on_day(terms, facts, published)

    def on_day(self, terms: T, facts: Facts, published: Published) -> Standing:
        """That day by itself, whatever earlier days would have given."""
        result = recalculate(terms, facts, published)
        return Standing(facts, result, holds_until(facts, result, published))

    def agenda(self, terms: T, facts: Facts, record: Record) -> Agenda:
        return Agenda()

    def is_scheduled(self, terms: T) -> bool:
        return False

    def is_close(self, terms: T, result: Result) -> bool:
        threshold = rule_of(terms.kind).threshold_percent(terms)
        return abs(result.measured_percent or Decimal(0)) >= threshold * CLOSE_SHARE

    def moves_alike(self, terms: T) -> bool:
        """Whether one percentage moves every base rate."""
        return True

    def within_cap(self, terms: T, first: Decimal, rate: Decimal) -> Decimal:
        return rate

    def likely_rate(self, terms: T, result: Result, priced: Priced) -> Decimal:
        """For estimates, from an eligible result."""
        return self.within_cap(terms, priced.item.first_rate, free_rate(terms, result, priced))

    def with_rates(self, terms: T, result: Result, rates: Sequence[Priced]) -> Result:
        """An eligible result, unless the rates themselves leave it nothing to move."""
        return result


_ON_REQUEST: Watch[Any] = Watch()
WATCHES: dict[str, Watch[Any]] = {}


def watch_of(kind: str) -> Watch[Any]:
    return WATCHES.get(kind, _ON_REQUEST)
