"""Each formula of a result as a table: its series' figures, ratios and terms."""

from django.utils.translation import gettext as _

from core import display
from core.money import trimmed
from indexation.rules.formula.arithmetic import Part
from indexation.rules.formula.figures import Level, shown
from indexation.rules.formula.result import FormulaResult
from indexation.rules.published import ENTERED
from series.selectors import find_series

Row = dict[str, object]


def _level(level: Level) -> Row:
    months = level.window.months if level.window else ()
    when = " – ".join(map(display.month, dict.fromkeys(months[:1] + months[-1:])))
    is_entered = any(figure.source == ENTERED for figure in level.figures)
    return {"value": level.shown, "when": when, "is_entered": is_entered}


def _part(part: Part, organisation_id: int) -> Row:
    component = part.component
    series = find_series(component.series, organisation_id)
    return {
        "name": component.name or series or component.series,
        "url": series.get_absolute_url() if series else "",
        "levels": [_level(part.start), _level(part.end)],
        "ratio": shown(part.ratio),
        "weight": trimmed(component.weight),
        "term": shown(part.term),
    }


def measure_tables(result: FormulaResult, organisation_id: int) -> list[Row]:
    if result.measurement is None:
        return []
    measures, applied = result.measurement.measures, result.applied_by_group
    return [
        {
            "title": one.group or (_("Main formula") if len(measures) > 1 else ""),
            "parts": [_part(part, organisation_id) for part in one.parts],
            "fixed_share": trimmed(one.fixed_share),
            "factor": shown(one.factor),
            "applied_percent": trimmed(result.reported(applied[one.group])) if applied else None,
        }
        for one in measures
    ]
