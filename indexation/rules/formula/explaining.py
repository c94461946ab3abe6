"""A measurement as steps, so that the other side can redo it with a calculator."""

from collections.abc import Iterator

from core.money import trimmed
from core.steps import Step
from indexation.rules import results
from indexation.rules.formula.arithmetic import Measure, Part, passes, reported
from indexation.rules.formula.codes import step
from indexation.rules.formula.figures import Level, Sources, shown
from indexation.rules.formula.measuring import Measurement
from indexation.rules.formula.terms import FormulaTerms, Rounding


def _level(side: str, part: Part, level: Level, sources: Sources) -> Iterator[Step]:
    code, window = part.component.series, level.window
    if window is None:
        return
    published, shape = sources[code], "figure"
    if published.history.is_relative:
        shape = "chained"
    elif window.length > 1:
        shape = "mean"
    yield step(
        f"{side}-{shape}",
        figures=tuple(dict.fromkeys(level.figures)),
        reading="one-base" if len(published.bases) > 1 and side == "end" else "",
        series=code,
        value=level.shown,
        first_month=window.months[0],
        month=window.month,
    )


def _levels(part: Part, sources: Sources) -> Iterator[Step]:
    yield from _level("start", part, part.start, sources)
    yield from _level("end", part, part.end, sources)


def measure_steps(terms: FormulaTerms, measure: Measure, sources: Sources) -> Iterator[Step]:
    if measure.group:
        yield step("group", name=measure.group, reading="main-opens")
    for part in measure.parts:
        yield from _levels(part, sources)
        yield step(
            "term",
            start=part.start.shown,
            end=part.end.shown,
            ratio=shown(part.ratio, terms.ratio_decimals or 0),
            weight=part.component.weight,
            term=shown(part.term, terms.term_decimals or 0),
        )
    exact, factor = (
        shown(measure.unrounded_factor),
        shown(measure.factor, terms.factor_decimals or 0),
    )
    yield step("factor", fixed=measure.fixed_share, factor=exact)
    if terms.factor_decimals is not None:
        way = "" if terms.factor_rounding is Rounding.HALF_UP else f"-{terms.factor_rounding}"
        yield step(f"factor-rounded{way}", factor=factor)
    unrounded = results.reported((measure.factor - 1) * 100)
    yield step("change", factor=factor, change_percent=unrounded)
    if terms.change_decimals is not None:
        rounded = shown(measure.change, terms.change_decimals)
        values = {"exact_percent": unrounded, "rounded_percent": rounded}
        yield Step("indexation.change-rounded", values)


def tested_steps(terms: FormulaTerms, measurement: Measurement, sources: Sources) -> Iterator[Step]:
    """What the threshold tests, where that is not the main formula's own change."""
    since = measurement.stretch.tested_from
    if not (terms.test_series or since):
        return
    if since:
        yield step("tested-since-last", month=since.month, reading="since-last")
    for part in measurement.tested:
        yield from _levels(part, sources)
    if terms.test_series:
        change = reported(terms, measurement.size)
        yield step("tested-series", series=terms.test_series, change_percent=change)


def threshold_step(terms: FormulaTerms, measurement: Measurement) -> Step:
    size = measurement.size
    verb = "reaches" if terms.threshold_inclusive else "exceeds"
    verb = verb if passes(terms, size) else f"not-{verb}"
    if terms.threshold_points is not None:
        return step(f"points-{verb}", points=shown(size), threshold=terms.threshold_points)
    change = reported(terms, size)
    if terms.change_decimals is not None:
        change = trimmed(change, terms.change_decimals)
    values = {"change_percent": change, "threshold_percent": terms.threshold_percent}
    return Step(f"indexation.change-{verb}", values)
