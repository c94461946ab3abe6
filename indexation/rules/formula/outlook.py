"""What would qualify, how long a verdict holds, and the factor month by month."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from core.dates import DAY, Month, add_months, months_through
from core.steps import Forbidden
from indexation.rules.formula import arithmetic, timing
from indexation.rules.formula.facts import Facts, Window
from indexation.rules.formula.figures import Level, Sources, shown
from indexation.rules.formula.measuring import Measurement, Missing, Reader, Stretch
from indexation.rules.formula.terms import Component, FormulaTerms, Milestone

_FACTOR_PLACES = 6  # of a qualifying factor that the terms do not round
_LEVEL_PLACES = 2
_WIDEST = 10**6  # times the start, beyond which no level is looked for

Course = list[tuple[Month, Decimal]]


@dataclass(frozen=True, slots=True)
class Bounds:
    """The lowest value that qualifies as a rise, and the highest that does as a fall."""

    rise: Decimal | None
    fall: Decimal | None


def _bounds(
    terms: FormulaTerms, size: Callable[[Fraction], Fraction], start: Fraction, places: int
) -> Bounds:
    """By halving, since several roundings in a row leave no formula to invert."""
    units = range(1, min(int((start + 1) * _WIDEST * 10**places), 2**62))

    def qualifies(unit: int, sign: int) -> bool:
        found = size(Fraction(unit, 10**places))
        return found * sign >= 0 and arithmetic.passes(terms, found)

    rise = bisect_left(units, True, key=lambda unit: qualifies(unit, 1))
    fall = bisect_left(units, True, key=lambda unit: not qualifies(unit, -1)) - 1
    return Bounds(
        Decimal(units[rise]).scaleb(-places) if rise < len(units) else None,
        Decimal(units[fall]).scaleb(-places) if fall >= 0 else None,
    )


@lru_cache(maxsize=1024)
def qualifying_factors(terms: FormulaTerms) -> Bounds | None:
    """None where no threshold tests the factor."""
    if terms.threshold_percent is None or terms.test_series:
        return None
    places = _FACTOR_PLACES if terms.factor_decimals is None else terms.factor_decimals
    return _bounds(terms, lambda factor: arithmetic.change_of(terms, factor), Fraction(1), places)


def qualifying_levels(terms: FormulaTerms, measurement: Measurement | None) -> Bounds | None:
    """Of `measurement.tested[0]`. None unless that one index decides."""
    if terms.threshold is None or measurement is None:
        return None
    if len(measurement.tested) > 1 and terms.threshold_points is None:
        return None
    tested = measurement.tested[0]
    places = max(tested.start.places, tested.end.places, _LEVEL_PLACES)
    return _levels_from(terms, tested.component, tested.start.value, places)


@lru_cache(maxsize=4096)
def _levels_from(terms: FormulaTerms, component: Component, start: Fraction, places: int) -> Bounds:
    """Searched for once, however many contracts share the terms and the start."""
    first = Level(value=start)

    def size(value: Fraction) -> Fraction:
        part = arithmetic.part(terms, component, first, Level(value=value))
        return arithmetic.tested_size(terms, (part,))

    return _bounds(terms, size, start, places)


def next_change_on(terms: FormulaTerms, facts: Facts, sources: Sources, on: date) -> date:
    """The first later day on which a review could measure otherwise, with no figure added."""
    days = [sources[code].next_change_after(on) for code in terms.series_codes]
    days += [(Month.of(on) + 1).first_day, facts.day_of(Milestone.CONCLUSION)]
    days += [last_on + DAY for last_on in (facts.ends_on, facts.due_on) if last_on]
    if terms.end.lag_days is not None:
        lag = timedelta(days=terms.end.lag_days)
        days.append((Month.of(on - lag) + 1).first_day + lag)
    if terms.pro_rata:
        since = facts.day_of(terms.waits_from)
        days.append(add_months(since, timing.whole_months(since, on) + 1))
    return min(day for day in days if day > on)


def _tested_factor(terms: FormulaTerms, measured: Measurement) -> Fraction:
    if terms.threshold_points is None:
        return 1 + measured.size / 100
    return measured.tested[0].end.value / measured.tested[0].start.value


def courses(
    terms: FormulaTerms, stretch: Stretch, sources: Sources, first: Month, on: date
) -> dict[str | None, Course]:
    """Each group's factor from the stretch's start, had each month out by then been the end.

    Where the threshold tests something else, that comes first, under None. It stands for the main
    formula too, if the two differ only by rounding.
    """
    if stretch.start is None:
        return {}
    is_apart = terms.threshold is not None and bool(
        terms.test_series or stretch.tested_from or terms.threshold_points is not None
    )
    whole = all(one.series == terms.test_series and one.weight == 1 for one in terms.components)
    reader = Reader(replace(terms, provisional=False), sources, on)
    found: dict[str | None, Course] = defaultdict(list)
    for month in months_through(first, Month.of(on)):
        with suppress(Missing, Forbidden):
            measured = reader.measure(replace(stretch, end=Window(month, terms.end.average_months)))
            if is_apart:
                found[None].append((month, shown(_tested_factor(terms, measured))))
            for one in measured.measures[is_apart and whole and not stretch.tested_from :]:
                found[one.group].append((month, one.shown_factor))
    return dict(found)
