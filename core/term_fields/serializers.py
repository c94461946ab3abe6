"""A term's field in the API and in `calculate`. `core.codec.load` takes the validated data."""

from collections.abc import Iterable
from dataclasses import is_dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from rest_framework import serializers

from core.api.fields import DayField, MonthField, NumberField, StrictSerializer
from core.dates import Month
from core.term_fields.labels import translated
from core.terms import Choice, Declared, Unit, terms_of

Field = serializers.Field[Any, Any, Any, Any]


def _single(declared: Declared, **options: Any) -> Field:
    term, kind = declared.term, declared.type
    limits: dict[str, Any] = {"min_value": term.least, "max_value": term.most}
    if kind is Month:
        return MonthField(**options)
    if is_dataclass(kind):
        return serializer_for(kind)(**options)  # type: ignore[arg-type]
    if issubclass(kind, Choice):
        return serializers.ChoiceField([member.value for member in kind], **options)
    if term.unit is Unit.CURRENCY:
        return serializers.RegexField(r"^[A-Z]{3}\Z", **options)
    if kind is Decimal:
        limits = {name: None if one is None else Decimal(one) for name, one in limits.items()}
        return NumberField(term.digits, term.decimals, **limits | options)
    by_type: dict[type, tuple[type[Field], dict[str, Any]]] = {
        bool: (serializers.BooleanField, {}),
        int: (serializers.IntegerField, limits),
        date: (DayField, {}),
        str: (
            serializers.CharField,
            {"max_length": term.length, "allow_blank": declared.default == ""},
        ),
    }
    field, own = by_type[kind]
    return field(**own | options)


def serializer_field(declared: Declared, **changes: Any) -> Field:
    options: dict[str, Any] = {
        "label": translated(declared.term.label),
        "help_text": translated(declared.term.help) or None,
        "required": not declared.has_default,
        "allow_null": declared.may_be_none,
    } | changes
    if not declared.is_list:
        return _single(declared, **options)
    options = {"max_length": declared.term.length} | options
    if is_dataclass(declared.type) and declared.type is not Month:
        return _single(declared, many=True, **options)
    return serializers.ListField(child=_single(declared), **options)


def serializer_fields(
    cls: type, names: Iterable[str] | None = None, **changes: Any
) -> dict[str, Field]:
    terms = terms_of(cls)
    names = terms if names is None else names
    return {name: serializer_field(terms[name], **changes) for name in names}


@cache
def serializer_for(cls: type) -> type[StrictSerializer]:
    """The API's schema calls it by the name of the dataclass."""
    return type(f"{cls.__name__}Serializer", (StrictSerializer,), serializer_fields(cls))
