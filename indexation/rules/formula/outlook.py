"""What would qualify, how long a verdict holds, and the factor month by month."""

from bisect import bisect_left
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from core.dates import DAY, Month, add_months, months_through
from indexation.rules.formula import arithmetic, figures, timing
from indexation.rules.formula.facts import Facts, Window
from indexation.rules.formula.figures import Sources
from indexation.rules.formula.measuring import Missing, Reader
from indexation.rules.formula.outcome import Outcome
from indexation.rules.formula.terms import FormulaTerms, Milestone

_FACTOR_PLACES = 6  # of a qualifying factor that the terms do not round
_LEVEL_PLACES = 2
_WIDEST = 10**6  # times the start, beyond which no level is looked for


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


def qualifying_factors(terms: FormulaTerms) -> Bounds | None:
    """None where no threshold tests the factor."""
    if terms.threshold_percent is None or terms.test_series:
        return None
    places = _FACTOR_PLACES if terms.factor_decimals is None else terms.factor_decimals
    return _bounds(terms, lambda factor: arithmetic.change_of(terms, factor), Fraction(1), places)


def qualifying_levels(outcome: Outcome) -> Bounds | None:
    """Of `outcome.measurement.tested[0]`. None unless that one index decides."""
    terms, measurement = outcome.terms, outcome.measurement
    if terms.threshold is None or measurement is None:
        return None
    if len(measurement.tested) > 1 and terms.threshold_points is None:
        return None
    tested = measurement.tested[0]

    def size(value: Fraction) -> Fraction:
        end = replace(tested.end, value=value)
        part = arithmetic.part(terms, tested.component, tested.start, end)
        return arithmetic.tested_size(terms, (part,))

    places = max(tested.start.places, tested.end.places, _LEVEL_PLACES)
    return _bounds(terms, size, tested.start.value, places)


def next_change_on(outcome: Outcome, facts: Facts, sources: Sources) -> date:
    """The first later day on which the same review could end otherwise, with no figure added."""
    terms, on = outcome.terms, outcome.occasion.on
    if on is None:
        raise ValueError("a review without a day never changes")
    days = [sources[code].next_change_after(on) for code in terms.series_codes]
    days += [(Month.of(on) + 1).first_day, facts.day_of(Milestone.CONCLUSION)]
    days += [last_on + DAY for last_on in (facts.ends_on, facts.due_on) if last_on]
    days += [outcome.earliest_on or on]
    if terms.end.lag_days is not None:
        lag = timedelta(days=terms.end.lag_days)
        days.append((Month.of(on - lag) + 1).first_day + lag)
    if terms.pro_rata:
        since = facts.day_of(terms.waits_from)
        days.append(add_months(since, timing.whole_months(since, on) + 1))
    return min(day for day in days if day > on)


def factors_by_month(outcome: Outcome, sources: Sources) -> list[tuple[Month, Decimal]]:
    """The main formula from the outcome's start, had each month out by then been the end."""
    terms, on, start = outcome.terms, outcome.occasion.on, outcome.stretch.start
    if on is None or start is None:
        return []
    main = replace(terms, groups=(), test_series="", provisional=False)
    last = min(figures.last_out(sources[code], on) or start.month for code in main.series_codes)
    reader, points = Reader(main, sources, on), []
    for month in months_through(start.month, last):
        end = Window(month, terms.end.average_months)
        with suppress(Missing):
            measured = reader.measure(replace(outcome.stretch, end=end, tested_from=None))
            points.append((month, measured.main.shown_factor))
    return points
