"""A term's column in an imported file."""

from datetime import date
from decimal import Decimal
from typing import Any

from core import tables
from core.dates import Month
from core.term_fields.labels import choices_of, translated
from core.terms import Choice, Declared, Unit


def _kind_of_column(declared: Declared) -> tuple[type[tables.Column], dict[str, Any]]:
    term, kind = declared.term, declared.type
    bounds = {"minimum": term.least, "maximum": term.most}
    limits = {name: bound for name, bound in bounds.items() if bound is not None}
    if declared.is_list:
        raise TypeError(f"{declared.name} is a list, so its importer gives it a column")
    if issubclass(kind, Choice):
        return tables.ChoiceColumn, {"choices": choices_of(kind)}
    if term.unit is Unit.CURRENCY:
        return tables.CurrencyColumn, {}
    number = tables.PercentColumn if term.unit is Unit.PERCENT else tables.NumberColumn
    by_type: dict[type, tuple[type[tables.Column], dict[str, Any]]] = {
        bool: (tables.YesNoColumn, {}),
        int: (tables.IntegerColumn, limits),
        Decimal: (number, {"places": term.decimals, "digits": term.digits, **limits}),
        date: (tables.DayColumn, {}),
        Month: (tables.MonthColumn, {}),
        str: (tables.TextColumn, {"max_length": term.length}),
    }
    return by_type[kind]


def column(declared: Declared, **changes: Any) -> tables.Column:
    """A term with a default may be left out. Its cell then gives None, or "" for a text."""
    kind, own = _kind_of_column(declared)
    common: dict[str, Any] = {
        "key": declared.name,
        "label": translated(declared.term.label),
        "aliases": declared.term.aliases,
        "help": translated(declared.term.help),
        "required": not declared.has_default,
    }
    return kind(**common | own | changes)
