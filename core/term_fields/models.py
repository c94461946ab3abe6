"""A term's column in the database, where it is one that lists filter or sort by."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from core.dates import Month
from core.forms import validate_day
from core.money import trimmed
from core.term_fields.labels import choices_of, translated
from core.terms import Choice, Declared


def _kind_of_field(declared: Declared) -> tuple[Any, dict[str, Any]]:
    term, kind = declared.term, declared.type
    if declared.is_list:
        raise TypeError(f"{declared.name} is a list, which no column holds")
    if issubclass(kind, Choice):
        return models.CharField, {"max_length": 30, "choices": choices_of(kind)}
    bounds = ((MinValueValidator, term.least), (MaxValueValidator, term.most))
    limits = {"validators": [check(kind(one)) for check, one in bounds if one is not None]}
    is_small = term.least is not None and term.most is not None and 0 <= term.least < term.most
    is_small = is_small and (term.most or 0) < 2**15
    by_type: dict[type, tuple[Any, dict[str, Any]]] = {
        bool: (models.BooleanField, {}),
        int: (models.PositiveSmallIntegerField if is_small else models.IntegerField, limits),
        Decimal: (
            models.DecimalField,
            {"max_digits": term.digits, "decimal_places": term.decimals, **limits},
        ),
        date: (models.DateField, {"validators": [validate_day]}),
        Month: (models.DateField, {"validators": [validate_day]}),
        str: (models.CharField, {"max_length": term.length, "blank": declared.default == ""}),
    }
    return by_type[kind]


def model_field(declared: Declared, **changes: Any) -> "models.Field[Any, Any]":
    kind, own = _kind_of_field(declared)
    common: dict[str, Any] = {
        "verbose_name": translated(declared.term.label),
        "help_text": translated(declared.term.help),
        "null": declared.may_be_none,
        "blank": declared.may_be_none,
    }
    if declared.has_default and declared.default is not None:
        common["default"] = to_column(declared.default)
    field: models.Field[Any, Any] = kind(**common | own | changes)
    return field


def to_column(value: object) -> Any:
    if isinstance(value, Choice):
        return value.value
    return value.first_day if isinstance(value, Month) else value


def from_column(declared: Declared, value: Any) -> Any:
    """Without the zeros that the column's width adds."""
    if value is None:
        return None
    if declared.type is Month:
        return Month.of(value)
    if declared.type is Decimal:
        return trimmed(value, 2 if declared.term.decimals == 2 else 0)
    return declared.type(value) if issubclass(declared.type, Choice) else value
