"""What the pages show of a calculation: its answer, reasons and figures."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from core.money import trimmed
from core.steps import Step
from indexation.models import Outcome
from indexation.rules.frozen import Calculation
from indexation.rules.results import Reason, Result
from indexation.selectors import outcome_of
from indexation.selectors.headline import headline, qualifying_levels
from indexation.wording.kinds.base import wording_of
from indexation.wording.series_names import with_names
from series.models import Series

_TONES = {
    Outcome.ELIGIBLE: "verdict-yes",
    Outcome.CLOSE: "verdict-warning",
    Outcome.FIGURE_MISSING: "verdict-warning",
    Outcome.FACT_MISSING: "verdict-warning",
    Outcome.CAP_USED: "verdict-warning",
}
_NO_DAY_HELPS = {Reason.BY_CERTIFICATE, Reason.NO_REVIEWS_LEFT, Reason.FACT_MISSING}


def _folded(warnings: Iterable[Step]) -> tuple[Step, ...]:
    """Those that differ only in their series read as one."""
    alike: dict[object, list[Step]] = defaultdict(list)
    for place, one in enumerate(warnings):
        rest = {name: value for name, value in one.values.items() if name != "series"}
        alike[(one.code, repr(rest)) if "series" in one.values else place].append(one)
    return tuple(same[0] if len(same) == 1 else _naming_all(same) for same in alike.values())


def _naming_all(same: list[Step]) -> Step:
    codes = [one.values["series"] for one in same]
    return replace(same[0], values={**same[0].values, "series": codes})


def answer_context(
    calculation: Calculation, names: Mapping[str, str] | None = None
) -> dict[str, object]:
    """`names` are those of a formula's series, by code."""
    terms, facts, result = calculation.terms, calculation.facts, calculation.result
    never = facts.ends_on is not None and result.earliest_on > facts.ends_on
    held = wording_of(terms.kind).held_back(result)
    is_unsure = result.eligible and (result.awaited or result.fault or facts.unanswered or held)
    warnings = (*held, *_folded(result.warnings))
    applied = result.applied_percent
    return {
        "result": with_names(replace(result, warnings=warnings), names or {}),
        "applied_percent": None if applied is None else trimmed(applied),
        "facts": facts,
        "headline": headline(terms, result),
        "figure_rows": list(wording_of(terms.kind).page_rows(result)),
        "levels": qualifying_levels(terms, result),
        "tone": "verdict-warning" if is_unsure else _TONES.get(outcome_of(terms, result), ""),
        "ends_first": never,
        "has_first_day": not _NO_DAY_HELPS.intersection(result.reasons),
        "lacks_figure": Reason.FIGURE_MISSING in result.reasons,
    }


def series_context(result: Result, read: Mapping[str, Series]) -> dict[str, object]:
    """Of the series that a clause reads, by code: which the figures are of, and which lack one."""
    deciding = result.end.series if result.end and result.rise_level is not None else ""
    lacking = {one.step.values.get("series") for one in result.objections}
    return {
        "shown_series": [read[deciding]] if deciding in read else list(read.values()),
        "lacking_series": [one for code, one in read.items() if code in lacking],
    }
