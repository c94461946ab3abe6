"""The half of a clause kind that needs Django: how it reads on pages and in documents."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from itertools import count
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from core import charts, display
from core.dates import Month, months_through
from core.documents.content import Block, Grid
from core.figures import Figure
from core.sentences import Sentence
from core.sentences import register as register_sentences
from core.steps import Step
from indexation.models import Clause, Outcome
from indexation.rules.kinds import T, check_whole, rule_of
from indexation.rules.published import Published
from indexation.rules.results import Result
from indexation.rules.terms import Facts
from indexation.wording import formulas
from indexation.wording.cited import published_on
from indexation.wording.formulas import Entry, RateCells

Rows = list[tuple[str, str]]
Names = Mapping[str, str]  # of series, by code


class PageRow(NamedTuple):
    label: str
    value: str
    note: str = ""
    is_strong: bool = False


def applies_from(on_delivery: bool, day: date | None) -> str:
    """Without a day, they count from the signing."""
    if not on_delivery:
        if day is None:
            return _("The new rates apply to orders placed from the day after both parties sign.")
        text = _("The new rates apply to orders placed on or after %(day)s.")
    elif day is None:
        return _(
            "The new prices apply to deliveries and work accepted from the day on which both "
            "parties sign."
        )
    else:
        text = _("The new prices apply to deliveries and work accepted on or after %(day)s.")
    return text % {"day": display.day(day)}


class ClauseWording(ABC, Generic[T]):
    key: ClassVar[str]

    starts_label: ClassVar[StrOrPromise]  # the starting day, within a sentence
    starts_field: ClassVar[StrOrPromise]  # in the calculator
    starts_mark: ClassVar[StrOrPromise]  # on the chart
    series_label: ClassVar[StrOrPromise]  # what the chart draws
    measured_label: ClassVar[StrOrPromise]  # what the threshold tests
    base_rate_label: ClassVar[StrOrPromise]  # what the formula multiplies
    rates_help: ClassVar[StrOrPromise]  # in the calculator
    effective_help: ClassVar[StrOrPromise]  # in the signing form
    arithmetic: ClassVar[Collection[str]]  # the codes of the steps that an amendment spells out
    sentences: ClassVar[Mapping[str, Sentence]] = {}  # of the steps that only its workbook repeats
    alert_suffix: ClassVar[str]  # of the codes of its "soon" and "close" alerts' sentences

    @abstractmethod
    def plain_words(self, clause: Clause, terms: T) -> Iterable[str]: ...

    @abstractmethod
    def movement(self, terms: T, result: Result) -> str:
        """The end of the verdict's sentence; empty while a figure is missing."""

    @abstractmethod
    def level(self, value: Decimal) -> str:
        """A figure that would qualify."""

    def held_back(self, result: Result) -> list[Step]:
        """Why a rise that qualifies is not given, which the verdict must not leave unsaid."""
        return []

    @abstractmethod
    def page_rows(self, result: Result) -> Iterable[PageRow]:
        """The figures beside the chart."""

    @abstractmethod
    def named_figures(self, result: Result) -> list[tuple[str, Figure]]:
        """Those that a document cites."""

    @abstractmethod
    def change_rows(self, terms: T, result: Result) -> Rows:
        """For the documents of a request that qualifies."""

    @abstractmethod
    def workbook(
        self, terms: T, facts: Facts, result: Result, names: Names
    ) -> Iterable[Iterable[Entry]]:
        """The first sheet's sections. The rates use `eligible`, `factor` and `rate_decimals`."""

    def rate_headings(self) -> list[str]:
        """Of the workbook's columns that `rate_cells` adds."""
        return []

    def rate_cells(self, terms: T, facts: Facts, result: Result) -> Iterator[RateCells]:
        """For each rate in turn, from the second row."""
        for row in count(2):
            yield RateCells(formulas.repriced(f"E{row}", formulas.decimals(row)))

    def rate_groups(self, terms: T, facts: Facts) -> list[str]:
        """The group of each rate, where groups follow formulas of their own."""
        return []

    def day_rows(self, terms: T, facts: Facts, result: Result) -> Rows:
        """The days beside the request's own that decide the result."""
        return [(str(self.starts_label), display.day(facts.starts_on))]

    def figure_grid(self, result: Result, names: Names) -> Grid:
        rows = [
            [name, display.period(one.period), published_on(one), display.number(one.value)]
            for name, one in self.named_figures(result)
        ]
        header = [_("Figure"), _("Month"), _("Published on"), _("Value")]
        return Grid(header, rows, numeric=[3], wide=None)

    def formula_blocks(self, terms: T, result: Result, names: Names) -> Iterable[Block]:
        """Where `change_rows` is too little to redo the change."""
        return ()

    def spelt_out(self, result: Result) -> list[list[Step]]:
        """The steps of `arithmetic`, line by line."""
        return [[step for step in result.steps if step.code in self.arithmetic]]

    def applies(self, terms: T, facts: Facts, result: Result, effective_on: date | None) -> str:
        """Before signing no day is known, so the rule stands in for it."""
        return applies_from(rule_of(self.key).prices_on_delivery(terms), effective_on)

    def usual_terms(self, terms: T) -> T:
        """A preset's terms, with whatever they name in the reader's language."""
        return terms

    def headline(self, terms: T, result: Result, outcome: Outcome) -> str:
        """Its own sentence for the verdict; empty where the usual one serves."""
        return ""

    def levels(self, terms: T, result: Result) -> str:
        """What would qualify; empty where that is not known."""
        if result.rise_level is None:
            return ""
        if result.fall_level is None:
            return _("%(high)s or more") % {"high": self.level(result.rise_level)}
        levels = {"high": self.level(result.rise_level), "low": self.level(result.fall_level)}
        return _("%(high)s or more, or %(low)s or less") % levels

    def chart_band(self, terms: T, result: Result) -> tuple[Decimal, Decimal] | None:
        """The lowest and the highest value of the first line that do not qualify."""
        low, high = result.fall_level, result.rise_level
        return None if low is None or high is None else (low, high)

    def chart_lines(
        self, terms: T, result: Result, published: Published, first: Month, on: date
    ) -> list[charts.Curve]:
        """The clause's own series, as it stood on that day."""
        base = result.start.base if result.start else next(iter(published.bases), None)
        points = [
            (month.first_day, figure.value)
            for month in months_through(first, Month.of(on))
            if (figure := published.figure(month, base, on))
        ]
        label = str(self.series_label)
        return [charts.Curve(f"{label} ({base} = 100)" if base else label, points)]


WORDINGS: dict[str, ClauseWording[Any]] = {}

W = TypeVar("W", bound=ClauseWording[Any])


def register(cls: type[W]) -> type[W]:
    check_whole(cls)
    WORDINGS[str(cls.key)] = cls()
    register_sentences(cls.sentences)
    return cls


def wording_of(kind: str) -> ClauseWording[Any]:
    if kind not in WORDINGS:
        raise LookupError(f"the clause kind {kind!r} has no wording")
    return WORDINGS[kind]
