"""From start and end levels to the factor, the change and the threshold's verdict."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from core.money import round_half_up
from indexation.rules.formula.figures import Level
from indexation.rules.formula.terms import Component, FormulaTerms, Rounding
from indexation.rules.repricing import FACTOR_PLACES
from indexation.rules.results import PERCENT_PLACES


@dataclass(frozen=True, slots=True, kw_only=True)
class Part:
    """A component's share of the factor. Each value is as the terms round it."""

    component: Component
    start: Level
    end: Level
    ratio: Fraction
    term: Fraction
    provisional: bool = False  # `end` is of an earlier month than the one that is due


@dataclass(frozen=True, slots=True, kw_only=True)
class Measure:
    """One formula between two references."""

    group: str  # empty for the main formula
    parts: tuple[Part, ...]
    fixed_share: Decimal
    unrounded_factor: Fraction
    factor: Fraction
    change: Fraction  # in percent

    @property
    def shown_factor(self) -> Decimal:
        return round_half_up(self.factor, FACTOR_PLACES)


def rounded(value: Fraction, places: int | None, way: Rounding = Rounding.HALF_UP) -> Fraction:
    if places is None:
        return value
    if way is Rounding.HALF_UP:
        return Fraction(round_half_up(value, places))
    whole = math.ceil if way is Rounding.UP else math.floor
    return Fraction(whole(value * 10**places), 10**places)


def percent_places(terms: FormulaTerms) -> int:
    return max(PERCENT_PLACES, terms.change_decimals or 0)


def reported(terms: FormulaTerms, percent: Fraction) -> Decimal:
    return round_half_up(percent, percent_places(terms))


def change_of(terms: FormulaTerms, factor: Fraction) -> Fraction:
    return rounded((factor - 1) * 100, terms.change_decimals)


def part(terms: FormulaTerms, component: Component, start: Level, end: Level) -> Part:
    ratio = rounded(end.value / start.value, terms.ratio_decimals)
    term = rounded(Fraction(component.weight) * ratio, terms.term_decimals)
    return Part(component=component, start=start, end=end, ratio=ratio, term=term)


def measure(terms: FormulaTerms, parts: Iterable[Part], group: str = "") -> Measure:
    parts = tuple(parts)
    fixed = Decimal(1) - sum(one.component.weight for one in parts)
    exact = sum((one.term for one in parts), Fraction(fixed))
    factor = rounded(exact, terms.factor_decimals, terms.factor_rounding)
    return Measure(
        group=group,
        parts=parts,
        fixed_share=fixed,
        unrounded_factor=exact,
        factor=factor,
        change=change_of(terms, factor),
    )


def tested_size(terms: FormulaTerms, parts: tuple[Part, ...]) -> Fraction:
    """What the threshold is held against. `parts` are the test series alone, or the formula's."""
    first = parts[0]
    if terms.threshold_points is not None:
        return first.end.value - first.start.value
    if terms.test_series:
        return change_of(terms, first.end.value / first.start.value)
    return measure(terms, parts).change


def passes(terms: FormulaTerms, size: Fraction) -> bool:
    if (threshold := terms.threshold) is None:
        return True
    return abs(size) >= threshold if terms.threshold_inclusive else abs(size) > threshold
