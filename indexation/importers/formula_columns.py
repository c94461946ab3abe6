"""A column for each term that only a price formula has."""

from collections.abc import Iterator
from typing import Any

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from core.tables import Column, Row
from core.term_fields.columns import column
from core.term_fields.labels import translated
from core.terms import Declared, terms_of
from indexation.importers import notation
from indexation.models.clause import COLUMNS
from indexation.rules.formula.terms import FormulaTerms

# A key is a heading too, and a register's own "Start" or "End" is not a term of its clause.
_PREFIX = "formula_"

_HELP = _("Only for a price formula that differs from its preset.")
_NOTATIONS = {
    "components": (
        notation.components,
        _("Such as “40% lt-cpi; Wages: 20% lt-wage”. The rest of the price is fixed."),
    ),
    "groups": (
        notation.groups,
        _("Such as “Materials = 100% lt-construction-materials | Wages = 80% lt-wage”."),
    ),
    "tiers": (
        notation.tiers,
        _("Such as “3% = 50%; 10% = 100%”: from what change, and what share is passed on."),
    ),
    "step": (notation.whole_step, _("Such as “5% = 2%”: each whole 5% moves the price by 2%.")),
}

Path = tuple[str, ...]


def _columns(declared: Declared) -> Iterator[tuple[Path, Column]]:
    name, label = declared.name, translated(declared.term.label)
    common: dict[str, Any] = {"required": False, "help": _HELP}
    if name in _NOTATIONS:
        parse, text = _NOTATIONS[name]
        yield (
            (name,),
            notation.NotationColumn(_PREFIX + name, label, parse=parse, **common | {"help": text}),
        )
    elif declared.is_nested:
        # A named month has the column that the index ratio has.
        for inner in (one for one in terms_of(declared.type).values() if one.name != "month"):
            both = format_lazy("{}: {}", label, translated(inner.term.label))
            key = f"{_PREFIX}{name}_{inner.name}"
            yield (name, inner.name), column(inner, key=key, label=both, **common)
    else:
        yield (name,), column(declared, key=_PREFIX + name, **common)


FORMULA_TERMS = terms_of(FormulaTerms)
_BY_PATH = dict(
    found for name, one in FORMULA_TERMS.items() if name not in COLUMNS for found in _columns(one)
)
FORMULA_COLUMNS = list(_BY_PATH.values())


def formula_cells(row: Row) -> dict[str, Any]:
    """The filled cells, by the name of their term."""
    found: dict[str, Any] = {}
    for (name, *inner), one in _BY_PATH.items():
        if (value := row[one.key]) not in (None, ""):
            found[name] = {**found.get(name, {}), inner[0]: value} if inner else value
    return found


def column_at(row: Row, field: str) -> str:
    """The key of the column for a field that a refusal names, such as `groups[1].name`."""
    name = field.partition(".")[0].partition("[")[0]
    keys = [one.key for path, one in _BY_PATH.items() if path[0] == name]
    return next((key for key in keys if row[key] not in (None, "")), keys[0] if keys else field)
