"""What a kind of clause is. Its words and documents are in `indexation.wording.kinds`."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import product
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar, get_type_hints

from core import codec
from core.dates import DAY, Month
from core.steps import Step
from core.terms import Declared, terms_of
from indexation.rules.origins import Country, Footing
from indexation.rules.published import Published
from indexation.rules.results import Result
from indexation.rules.terms import AnyTerms, Facts, RatesApplyTo, Release

T = TypeVar("T", bound=AnyTerms)


# The nearest months first, so that the likeliest slip is the one named.
SHIFTS = (0, -1, 1, -2, 2)
SHIFTED = sorted(product(SHIFTS, SHIFTS), key=lambda pair: sum(map(abs, pair)))  # start and end


class Slip(NamedTuple):
    """What a mistake in a claim gives, and the step that names it."""

    percent: Fraction
    step: Step
    rates: tuple[Decimal, ...] | None = None  # None: each is its base rate moved by the percentage


@dataclass(frozen=True)
class Usual:
    """A usual wording of a clause, which is offered as a preset."""

    title: str
    series_code: str
    terms: AnyTerms
    spellings: tuple[str, ...] = ()  # what else a register may call it
    _: KW_ONLY
    country: Country = Country.ANY
    origin: str = ""  # which contracts have it
    footing: Footing = Footing.PATTERN
    shown: tuple[str, ...] = ()  # of terms that are not columns, those that a form opens with


class ClauseRule(ABC, Generic[T]):
    key: ClassVar[str]
    label: ClassVar[str]
    terms_type: type[T]  # a frozen dataclass whose `kind` is the key
    result_type: ClassVar[type[Result]] = Result
    # Its terms that are columns of the clause. With none, they are all kept in `Clause.own_terms`.
    columns: ClassVar[Mapping[str, Declared]] = {}
    presets: ClassVar[Mapping[str, Usual]]  # the one under the kind's key is its standard
    series_kinds: ClassVar[tuple[str, ...]]  # what the clause's own series may be
    wrong_series: ClassVar[str]
    needs_monthly_series: ClassVar[bool] = True

    starts_at_conclusion: ClassVar[bool]  # or else at entry into force
    has_start_index: ClassVar[bool]  # a recalculation begins where the last one ended
    recalculates_value: ClassVar[bool]
    always_on_delivery: ClassVar[bool]  # or else as its term `applies_to` says, if it has one
    interval_clause: ClassVar[str] = ""  # the point that sets the wait between recalculations

    @abstractmethod
    def calculate(self, terms: T, facts: Facts, published: Published) -> Result:
        """`published` is the clause's own series, with `other_series` in its `others`."""

    @abstractmethod
    def threshold_percent(self, terms: T) -> Decimal:
        """What `Result.measured_percent` is tested against; 0 where nothing is."""

    @abstractmethod
    def starts_from_first_rates(self, terms: T) -> bool:
        """Or else from those in force."""

    @abstractmethod
    def figures_out_by(self, requested_on: date) -> date:
        """The last day on which a figure may have come out, to count for the request."""

    @abstractmethod
    def exact_change(self, terms: T, result: Result) -> Fraction | None:
        """What a claimed percentage is compared with."""

    @abstractmethod
    def slips(self, terms: T, facts: Facts, result: Result, published: Published) -> Iterable[Slip]:
        """What the usual mistakes in a claim give, the likeliest first."""

    @abstractmethod
    def answer(self, result: Result) -> dict[str, object]:
        """Its own fields of a result in the API."""

    def check(self, terms: T) -> None:
        """Raises `Forbidden` for terms that a contract's clause cannot have."""
        return

    def own_series(self, terms: T) -> str:
        """The code of the clause's own series, where the terms decide it."""
        return ""

    def as_request(
        self, terms: T, facts: Facts, result: Result, stored_terms: Any, codes: Sequence[str]
    ) -> Any:
        """The request of `calculate` that redoes it with no series stored, if there is one."""
        return None

    def other_series(self, terms: T) -> tuple[str, ...]:
        """The codes of the series that its terms name."""
        return ()

    def groups(self, terms: T) -> tuple[str, ...]:
        """The names of the groups of items that have a formula of their own."""
        return ()

    def following(self, terms: T, codes: Mapping[str, str]) -> T:
        """With other series in place of those that its terms name."""
        return terms

    def on_series(self, terms: T, code: str) -> T:
        """Where the terms decide the clause's own series, such that it is this one."""
        return terms

    @property
    def adjustable(self) -> Collection[str]:
        """What `adjusted` takes."""
        return terms_of(self.terms_type).keys()

    def adjusted(self, terms: T, changes: Mapping[str, Any]) -> T:
        """A record given in part keeps its other terms. A list is replaced whole."""
        values, declared = codec.dump(terms), terms_of(self.terms_type)
        for name, change in changes.items():
            if isinstance(change, Mapping) and values[name]:
                inner = terms_of(declared[name].type).values()
                ways = {one.name: one.default for one in inner if one.term.alternative}
                is_new_way = any(change.get(way, usual) is not usual for way, usual in ways.items())
                change = {**values[name], **(ways if is_new_way else {}), **change}
            values[name] = change
        return codec.load(self.terms_type, values)

    def takes_requests(self, terms: T) -> bool:
        """Or else it adjusts payments, and no rate ever moves."""
        return True

    def waits_from_conclusion(self, terms: T) -> bool:
        return self.starts_at_conclusion

    def unsettled_releases(
        self, result: Result, usual_on: Callable[[Month], date]
    ) -> tuple[Release, ...]:
        """The figures whose day or value an officer may give. `usual_on` is of the own series."""
        month, start = result.missing_month, result.start
        if month and (not self.has_start_index or (start and start.period != month)):
            return (Release(month, usual_on(month)),)
        return (result.doubt,) if result.doubt else ()

    def months_on(self, terms: T, facts: Facts, published: Published) -> tuple[Month, Month]:
        """The start and the end of a recalculation on the request's day, stored or not."""
        on, previous = facts.requested_on, facts.previous
        start = (previous and previous.index_month) or self.first_month(terms, facts.starts_on)
        latest = published.latest(on, on)
        return start, (latest.awaited or latest).month

    def check_change(self, old: T, new: T) -> None:
        """Raises `Forbidden` for an edit that would undo or repeat a signed recalculation."""
        return

    def claim_series(self, terms: T) -> tuple[str, ...]:
        """The codes of series that a claim may have used by mistake."""
        return ()

    def effective_on(self, terms: T, facts: Facts, result: Result, signed_on: date) -> date:
        """The first day on which a request's new rates may apply."""
        return self.first_effective_on(terms, signed_on)

    def first_month(self, terms: T, starts_on: date) -> Month:
        """Where the first recalculation measures from."""
        return Month.of(starts_on)

    def prices_on_delivery(self, terms: T) -> bool:
        """Or else on the day of the order."""
        applies_to = getattr(terms, "applies_to", None)
        return self.always_on_delivery or applies_to == RatesApplyTo.DELIVERIES

    def total_cap_percent(self, terms: T) -> Decimal | None:
        """How far all recalculations together may take a price from the first."""
        return None

    def bars_rise(self, terms: T, facts: Facts, result: Result) -> bool:
        """Whether the supplier is late with the whole contract, so that no price may rise."""
        return False

    def percents_in_force(self, terms: T, facts: Facts) -> Mapping[str, Fraction]:
        """By group: the percentage that a barred rise is held to."""
        return {}

    def value_ignores_groups(self, terms: T) -> bool:
        """Whether the value beside an estimate follows the main formula, whatever the rates do."""
        return False

    def works_out_value(self, terms: T) -> bool:
        """Whether its own text gives the value of plain rates, with no `Facts.scope`."""
        return False

    def first_effective_on(self, terms: T, signed_on: date) -> date:
        """Deliveries from the day of signing; orders placed after it."""
        return signed_on if self.prices_on_delivery(terms) else signed_on + DAY


KINDS: dict[str, ClauseRule[Any]] = {}

R = TypeVar("R", bound=ClauseRule[Any])


def check_whole(cls: type) -> None:
    """An attribute that a base class only announces is as binding as an abstract method."""
    if lacking := [name for name in get_type_hints(cls) if not hasattr(cls, name)]:
        raise TypeError(f"{cls.__name__} lacks {', '.join(lacking)}")


def register(cls: type[R]) -> type[R]:
    check_whole(cls)
    if cls.key in KINDS:
        raise ValueError(f"the clause kind {cls.key!r} is registered twice")
    if cls.key not in cls.presets:
        raise TypeError(f"{cls.__name__} lacks its standard preset, {cls.key!r}")
    KINDS[str(cls.key)] = cls()
    return cls


def rule_of(kind: str) -> ClauseRule[Any]:
    if kind not in KINDS:
        raise LookupError(f"there is no clause kind {kind!r}")
    return KINDS[kind]
