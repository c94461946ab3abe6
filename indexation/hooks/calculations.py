"""`calculate index-ratio` and `calculate inflation-excess`."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.calculations import CALCULATIONS, Calculation
from core.figures import Figure
from core.models import Organisation
from core.money import ZERO
from core.sentences import worded
from indexation.api import calculations as shapes
from indexation.hooks.formula_calculation import PRICE_FORMULA
from indexation.rules.recalculation import recalculate_checked
from indexation.rules.results import Result
from indexation.rules.terms import STANDARD, Facts, Kind, Previous, Release
from indexation.selectors import published_figures, suitable_series
from series.models import Series
from series.selectors import find_series


def _series(kind: Kind, code: str, organisation: Organisation | None) -> Series:
    series, suitable = find_series(code, organisation), suitable_series(organisation, kind)
    if series is None or not suitable.filter(pk=series.pk).exists():
        text = _("This clause cannot follow “%(code)s”. It can follow: %(codes)s.")
        codes = ", ".join(suitable.values_list("code", flat=True))
        raise ValidationError({"series": text % {"code": code, "codes": codes}})
    return series


def _facts(request: Mapping[str, Any]) -> Facts:
    previous, confirmed = dict(request.get("previous") or {}), request.get("confirmed")
    ordered_before = previous.pop("ordered_value", None) or ZERO
    in_force = request.get("rates_in_force", ())
    if in_force and len(in_force) != len(request["rates"]):
        raise ValidationError({"rates_in_force": _("Give one for each of the rates.")})
    return Facts(
        starts_on=request.get("concluded_on") or request["in_force_on"],
        requested_on=request["requested_on"],
        ends_on=request.get("ends_on"),
        previous=Previous(**previous) if previous else None,
        rates=tuple(request["rates"]),
        rates_in_force=tuple(in_force),
        contract_value=request.get("contract_value"),
        ordered_value=request.get("ordered_value") or ZERO,
        ordered_stated=request.get("ordered_value") is not None,
        previous_ordered_value=ordered_before,
        confirmed=Release(**confirmed) if confirmed else None,
    )


def _month_and_value(figure: Figure | None) -> dict[str, object] | None:
    return {"month": figure.period, "value": figure.value} if figure else None


def answer(kind: Kind, result: Result) -> dict[str, object]:
    """A result in the shape that the command prints and the API sends."""
    shown: dict[str, object] = {
        "eligible": result.eligible,
        "reasons": result.reasons,
        "earliest_on": result.earliest_on,
    }
    ratio = kind == Kind.INDEX_RATIO
    if ratio:
        shown |= {"start": _month_and_value(result.start), "end": _month_and_value(result.end)}
    else:
        shown["figure"] = _month_and_value(result.end)
    if ratio or result.eligible:
        shown["change_percent"] = result.change_percent
    if result.eligible:
        shown |= {"applied_percent": result.applied_percent, "rates": result.rates}
    if ratio and result.eligible:
        shown["contract_value"] = result.contract_value
    return shown | {
        "rise_level": result.rise_level,
        "fall_level": result.fall_level,
        "steps": worded(result.steps),
        "warnings": worded(result.warnings),
    }


def _run(
    kind: Kind, request: Mapping[str, Any], organisation: Organisation | None
) -> dict[str, object]:
    published = published_figures(_series(kind, request["series"], organisation))
    terms = replace(STANDARD[kind], **(request.get("terms") or {}))
    return answer(kind, recalculate_checked(terms, _facts(request), published))


for _kind, _request, _result in (
    (Kind.INDEX_RATIO, shapes.IndexRatioSerializer, shapes.IndexRatioResultSerializer),
    (
        Kind.INFLATION_EXCESS,
        shapes.InflationExcessSerializer,
        shapes.InflationExcessResultSerializer,
    ),
):
    CALCULATIONS.add(_kind.value, Calculation(_request, _result, partial(_run, _kind)))

CALCULATIONS.add("price-formula", PRICE_FORMULA)
