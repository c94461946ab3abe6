"""`calculate index-ratio` and `calculate inflation-excess`."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core import codec
from core.calculations import CALCULATIONS, Calculation
from core.models import Organisation
from core.money import ZERO
from indexation.api import calculations
from indexation.api.results import answer
from indexation.hooks.formula_calculation import PRICE_FORMULA
from indexation.rules.recalculation import recalculate_checked
from indexation.rules.terms import STANDARD, Facts, Kind, Previous, Release, Terms
from indexation.selectors import published_figures, suitable_series
from series.models import Series
from series.selectors import find_series


def _series(kind: str, code: str, organisation: Organisation | None) -> Series:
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


def _run(
    kind: Kind, request: Mapping[str, Any], organisation: Organisation | None
) -> dict[str, object]:
    published = published_figures(_series(kind, request["series"], organisation))
    terms = codec.load(Terms, vars(STANDARD[kind]) | dict(request.get("terms") or {}))
    return answer(kind, recalculate_checked(terms, _facts(request), published))


CALCULATIONS.add(
    Kind.INDEX_RATIO.value,
    Calculation(
        calculations.IndexRatioSerializer,
        calculations.IndexRatioResultSerializer,
        partial(_run, Kind.INDEX_RATIO),
    ),
)
CALCULATIONS.add(
    Kind.INFLATION_EXCESS.value,
    Calculation(
        calculations.InflationExcessSerializer,
        calculations.InflationExcessResultSerializer,
        partial(_run, Kind.INFLATION_EXCESS),
    ),
)
CALCULATIONS.add("price-formula", PRICE_FORMULA)
