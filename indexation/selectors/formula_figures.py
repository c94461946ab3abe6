"""The published figures that a price formula reads."""

from collections.abc import Iterator
from decimal import Decimal
from functools import singledispatch

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from core.models import Organisation
from indexation.rules.formula.terms import FormulaTerms
from indexation.rules.price_formula import PriceFormula
from indexation.rules.published import Published
from indexation.selectors.figures import published_figures
from series.models import Kind, Series
from series.selectors import find_series, visible_series

FORMULA_KINDS = PriceFormula.series_kinds


def followable_series(organisation: Organisation | int | None) -> QuerySet[Series]:
    return visible_series(organisation).filter(kind__in=FORMULA_KINDS)


def _uses(terms: FormulaTerms) -> Iterator[tuple[str, str, str, Decimal | None]]:
    """The field and the code of each series, and the field and the value of its typed start."""
    paths = ["components", *(f"groups[{index}].components" for index in range(len(terms.groups)))]
    for path, formula in zip(paths, terms.formulas.values(), strict=True):
        for index, one in enumerate(formula):
            if one.series:
                yield f"{path}[{index}].series", one.series, f"{path}[{index}].start", one.start
    if terms.test_series:
        yield "test_series", terms.test_series, "", None


def formula_series(
    terms: FormulaTerms, organisation: Organisation | int | None
) -> dict[str, Series]:
    """By code, for consistent terms. A series that a formula cannot follow is refused."""
    found: dict[str, Series] = {}
    for field, code, start_field, start in _uses(terms):
        series = found.get(code) or find_series(code, organisation)
        if series is None:
            text = _("There is no series with the code “%(code)s”.")
            raise ValidationError({field: text % {"code": code}})
        if series.kind not in FORMULA_KINDS:
            text = _("“%(code)s” is in percent. A formula follows an index or a price.")
            raise ValidationError({field: text % {"code": code}})
        if start is not None and series.kind in (Kind.INDEX, Kind.RELATIVE):
            text = _("A typed index may be on another base. Name the start month instead.")
            raise ValidationError({start_field: text})
        found[code] = series
    return found


@singledispatch
def check_series(terms: object, organisation: Organisation | int | None) -> object:
    """Refuses, by field, a series that terms of any kind name and cannot follow."""
    return None


check_series.register(FormulaTerms, formula_series)


def formula_sources(
    terms: FormulaTerms, organisation: Organisation | int | None
) -> dict[str, Published]:
    found = formula_series(terms, organisation)
    return {code: published_figures(series) for code, series in found.items()}
