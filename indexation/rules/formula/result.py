"""A review as a request keeps it, and as the API shows it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction

from core.figures import Figure
from core.money import round_half_up
from indexation.rules.formula.arithmetic import Measure
from indexation.rules.formula.figures import Level, shown
from indexation.rules.formula.measuring import Measurement, Stretch
from indexation.rules.results import PERCENT_PLACES, Result
from indexation.rules.terms import Release


@dataclass(frozen=True, slots=True, kw_only=True)
class FormulaResult(Result):
    """`start` and `end` are the levels of the first series that the threshold tests."""

    reviewed_on: date  # the request's own day, or the scheduled or crossing day that it is for
    stretch: Stretch = field(default_factory=Stretch)
    measurement: Measurement | None = None  # None where a figure is missing
    applied_by_group: Mapping[str, Fraction] = field(default_factory=dict)  # when eligible
    lacks: tuple[Release, ...] = ()  # each with the day on which it is expected
    undated_lacks: tuple[Release, ...] = ()  # those whose day is only estimated
    doubts: tuple[Release, ...] = ()
    percent_places: int = PERCENT_PLACES

    @property
    def applied_percent(self) -> Decimal | None:
        return None if self.applied is None else self.reported(self.applied)

    @property
    def figures(self) -> tuple[Figure, ...]:
        return tuple(dict.fromkeys(figure for step in self.steps for figure in step.figures))

    def applied_to(self, group: str) -> Fraction | None:
        return self.applied_by_group.get(group, self.applied)

    def reported(self, percent: Fraction) -> Decimal:
        return round_half_up(percent, self.percent_places)


def _level(level: Level) -> dict[str, object]:
    return {"month": level.window.month if level.window else None, "value": level.shown}


def _measure(measure: Measure, places: int) -> dict[str, object]:
    parts = [
        {
            "series": part.component.series,
            "weight": part.component.weight,
            "start": _level(part.start),
            "end": _level(part.end),
            "ratio": shown(part.ratio),
            "term": shown(part.term),
        }
        for part in measure.parts
    ]
    change = round_half_up(measure.change, places)
    return {"factor": measure.shown_factor, "change_percent": change, "components": parts}


def measured(
    measurement: Measurement | None, applied: Mapping[str, Fraction], places: int
) -> dict[str, object]:
    """Each component's figures, ratio and term. `places` are those of a percentage."""
    if measurement is None:
        return {}
    groups = [
        {"name": one.group}
        | _measure(one, places)
        | ({"applied_percent": round_half_up(applied[one.group], places)} if applied else {})
        for one in measurement.measures[1:]
    ]
    return _measure(measurement.main, places) | ({"groups": groups} if groups else {})


def answer(result: FormulaResult) -> dict[str, object]:
    found = measured(result.measurement, result.applied_by_group, result.percent_places)
    return {"reviewed_on": result.reviewed_on, **found}
