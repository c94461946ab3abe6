"""Reads every series of a formula between two references, as the figures stood on one day."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from core.dates import Month
from core.figures import Figure
from core.periods import first_day
from core.steps import Forbidden, Step
from indexation.rules.formula import arithmetic, figures
from indexation.rules.formula.arithmetic import Measure, Part
from indexation.rules.formula.codes import step
from indexation.rules.formula.facts import Window
from indexation.rules.formula.figures import Level, Sources
from indexation.rules.formula.given import Given
from indexation.rules.formula.terms import Component, FormulaTerms


@dataclass(frozen=True, slots=True)
class Lack:
    """A figure that the review cannot do without."""

    series: str
    month: Month
    step: Step


class Missing(Exception):
    def __init__(self, lacks: tuple[Lack, ...]) -> None:
        super().__init__(lacks)
        self.lacks = lacks


@dataclass(frozen=True, slots=True, kw_only=True)
class Stretch:
    """The months compared. Typed figures have none."""

    start: Window | None = None
    end: Window | None = None
    tested_from: Window | None = None  # where the threshold tests the move since the last review
    from_first: bool = True  # False: `start` is a review's end, which replaces a typed start


@dataclass(frozen=True, slots=True, kw_only=True)
class Reading:
    """Every formula of a clause, measured up to one day."""

    stretch: Stretch
    measures: tuple[Measure, ...]  # the main formula's, then each group's
    tested: tuple[Part, ...]  # the test series alone, or the main formula's parts
    size: Fraction  # what the threshold is held against, in percent or in points
    of_due_day: bool = False  # its end is counted from the due day, since the supplier is late

    @property
    def main(self) -> Measure:
        return self.measures[0]

    @property
    def parts(self) -> tuple[Part, ...]:
        own = tuple(part for measure in self.measures for part in measure.parts)
        return own + tuple(part for part in self.tested if part not in own)


@dataclass(frozen=True, slots=True, kw_only=True)
class Measurement(Reading):
    """The reading that counts."""

    passed_over: Reading | None = None  # where a late supplier gets the lower of two factors

    @property
    def readings(self) -> list[Reading]:
        """The review day's comes before the due day's."""
        found: list[Reading] = [self, self.passed_over] if self.passed_over else [self]
        return sorted(found, key=lambda reading: reading.of_due_day)

    @property
    def provisional(self) -> bool:
        """A stand-in in the factor that was passed over still decided which was the lower."""
        return any(part.provisional for reading in self.readings for part in reading.parts)

    def lower(self, other: "Measurement") -> "Measurement":
        """By the main formula's factor, and this one on a tie."""
        kept, lost = (other, self) if other.main.factor < self.main.factor else (self, other)
        values = {one.name: getattr(lost, one.name) for one in fields(Reading)}
        return replace(kept, passed_over=Reading(**values))


def cited_figures(parts: Iterable[Part]) -> dict[Figure, Level]:
    """Each once, with a level that it is part of, in the order of series, base and period."""
    levels = [level for part in parts for level in (part.start, part.end)]
    found = {figure: level for level in levels for figure in level.figures}
    series = list(dict.fromkeys(figure.series for figure in found))

    def place(figure: Figure) -> tuple[int, int, date]:
        return series.index(figure.series), figure.base or 0, first_day(figure.period)

    return {figure: found[figure] for figure in sorted(found, key=place)}


@dataclass(frozen=True, slots=True)
class Reader:
    terms: FormulaTerms
    sources: Sources
    on: date | None
    other_base: bool = False  # the second choice of base, to see whether the base decides

    def measure(self, stretch: Stretch) -> Measurement:
        """Raises `Missing`, with each series that lacks a figure."""
        terms, lacks = self.terms, list[Lack]()

        def read(components: tuple[Component, ...], between: Stretch) -> tuple[Part, ...]:
            parts = []
            for component in components:
                try:
                    parts.append(self._part(component, between))
                except Missing as missing:
                    lacks.extend(lack for lack in missing.lacks if lack not in lacks)
            return tuple(parts)

        by_group = {name: read(formula, stretch) for name, formula in terms.formulas.items()}
        tested = by_group[""]
        if terms.test_series or stretch.tested_from:
            since = Stretch(start=stretch.tested_from, end=stretch.end, from_first=False)
            tested = read(self._tested_components, since if stretch.tested_from else stretch)
        if lacks:
            raise Missing(tuple(lacks))
        return Measurement(
            stretch=stretch,
            measures=tuple(arithmetic.measure(terms, by_group[name], name) for name in by_group),
            tested=tested,
            size=arithmetic.tested_size(terms, tested),
        )

    @property
    def _tested_components(self) -> tuple[Component, ...]:
        code = self.terms.test_series
        return (Component(series=code, weight=Decimal(1)),) if code else self.terms.components

    def _part(self, component: Component, stretch: Stretch) -> Part:
        if component.start is not None and component.end is not None:
            levels = figures.typed(component.start), figures.typed(component.end)
            return arithmetic.part(self.terms, component, *levels)
        assert stretch.start
        assert stretch.end
        assert self.on
        since, due = (one.earlier(component.earlier_months) for one in (stretch.start, stretch.end))
        published, on = self.sources[component.series], self.on
        given = component.start if stretch.from_first else None
        start = since if given is None else None
        end = self._standing_in(component.series, start, due, on)
        months = figures.needed_months(published, start, end)
        bases = figures.bases_holding(published, months, on)
        if not bases:
            raise Missing((self._lack(component.series, months, on),))
        base = bases[:2][-1] if self.other_base else bases[0]
        origin = min(since.months[0], end.months[0])

        def level(window: Window) -> Level:
            found = figures.level(published, window, origin=origin, base=base, on=on)
            return self._averaged(component.series, found)

        first = level(since) if given is None else figures.typed(given)
        last = figures.with_unused(published, level(end), base=base, on=on)
        found = arithmetic.part(self.terms, component, first, last)
        return replace(found, provisional=end != due)

    def _standing_in(self, code: str, start: Window | None, end: Window, on: date) -> Window:
        """Only a figure that is late has a stand-in: a gap among older ones stays missing."""
        last = figures.last_out(self.sources[code], on) if self.terms.provisional else None
        if last is None or last >= end.month or (start and last < start.month):
            return end
        return Window(last, end.length)

    def _averaged(self, code: str, level: Level) -> Level:
        assert level.window
        if (places := self.terms.average_decimals) is not None and self._is_mean(code, level):
            level = replace(level, value=arithmetic.rounded(level.value, places), places=places)
        if level.value <= 0:
            assert level.window
            raise Forbidden(step("level-not-positive", series=code, month=level.window.month))
        return level

    def _is_mean(self, code: str, level: Level) -> bool:
        several = level.window is not None and level.window.length > 1
        return several or self.sources[code].history.is_mean

    def _lack(self, code: str, months: list[Month], on: date) -> Lack:
        published = self.sources[code]
        month = next((one for one in months if not published.any_figure(one, on)), None)
        if month is None:
            why = step("no-common-base", series=code, start_month=months[0], end_month=months[-1])
            return Lack(code, months[0], why)
        if isinstance(published, Given):
            return Lack(code, month, step("not-given", series=code, month=month))
        expected_on, _known = published.release(month)
        state = "not-out" if on < expected_on else "not-stored"
        return Lack(code, month, step(state, series=code, month=month, expected_on=expected_on))
