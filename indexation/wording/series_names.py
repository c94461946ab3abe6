"""Steps keep a series' code. A reader, and above all the other side, knows only its name."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TypeVar

from django.utils.translation import gettext as _

from core.steps import Step
from indexation.rules.formula.outcome import Outcome
from indexation.rules.results import Result

_Worked = TypeVar("_Worked", bound=Result | Outcome)


def named(step: Step, names: Mapping[str, str]) -> Step:
    """A code that `names` lacks stays."""

    def quoted(code: object) -> object:
        return _("“%(name)s”") % {"name": names[str(code)]} if code in names else code

    values = dict(step.values)
    if codes := values.get("series"):
        each = codes if isinstance(codes, list | tuple) else [codes]
        values["series"] = [quoted(code) for code in each]
    figures = [replace(one, series=names.get(one.series, one.series)) for one in step.figures]
    return replace(step, values=values, figures=tuple(figures))


def all_named(steps: Iterable[Step], names: Mapping[str, str]) -> tuple[Step, ...]:
    return tuple(named(step, names) for step in steps)


def with_names(result: _Worked, names: Mapping[str, str]) -> _Worked:
    """Only for display."""
    if not names:
        return result
    return replace(
        result,
        steps=all_named(result.steps, names),
        warnings=all_named(result.warnings, names),
        objections=tuple(replace(one, step=named(one.step, names)) for one in result.objections),
    )
