"""A term's form field. It cleans to the term's own type."""

import re
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core import display
from core.dates import Month
from core.forms import DayField, MonthField, NumberField
from core.money import trimmed
from core.term_fields.labels import translated
from core.term_fields.shares import read_share
from core.terms import Choice, Declared, Unit, terms_of


class MonthValueField(MonthField):
    def prepare_value(self, value: Any) -> Any:
        return value.first_day if isinstance(value, Month) else value

    def clean(self, value: Any) -> Month | None:
        day = super().clean(value)
        return Month.of(day) if day else None


class CurrencyField(forms.CharField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_length=3, **kwargs)

    def to_python(self, value: Any) -> str:
        code = (super().to_python(value) or "").upper()
        if code and not re.fullmatch("[A-Z]{3}", code):
            raise ValidationError(_("Use three capital letters, such as EUR."))
        return code


class ShareField(forms.CharField):
    """Typed in percent, and cleaned to a part of 1."""

    def __init__(self, *, places: int, **kwargs: Any) -> None:
        self.places = places
        # The declared help speaks of the stored part of 1.
        kwargs |= {"help_text": "", "widget": forms.TextInput({"class": "number"})}
        super().__init__(**kwargs)

    def prepare_value(self, value: Any) -> Any:
        return display.percent(trimmed(value * 100)) if isinstance(value, Decimal) else value

    def clean(self, value: Any) -> Decimal | None:
        text = super().clean(value)
        return read_share(text, self.places) if text else None


def _kind_of_field(declared: Declared) -> tuple[type[forms.Field], dict[str, Any]]:
    term, kind = declared.term, declared.type
    limits = {"min_value": term.least, "max_value": term.most}
    if declared.is_list:
        raise TypeError(f"{declared.name} is a list, so its form gives it a field")
    if kind is bool and term.answers:
        answers = list(zip((False, True), map(translated, term.answers), strict=True))
        return forms.TypedChoiceField, {"choices": answers, "coerce": lambda one: one == "True"}
    if issubclass(kind, Choice):
        offered = [(one.value, translated(one.label)) for one in map(kind, term.offered or kind)]
        choices = [("", "–")] * declared.may_be_none + offered
        return forms.TypedChoiceField, {"choices": choices, "coerce": kind, "empty_value": None}
    if term.unit is Unit.CURRENCY:
        return CurrencyField, {}
    if term.unit is Unit.SHARE:
        return ShareField, {"places": term.decimals}
    by_type: dict[type, tuple[type[forms.Field], dict[str, Any]]] = {
        bool: (forms.BooleanField, {"required": False}),
        int: (forms.IntegerField, limits),
        Decimal: (
            NumberField,
            {"max_digits": term.digits, "decimal_places": term.decimals, **limits},
        ),
        date: (DayField, {}),
        Month: (MonthValueField, {}),
        str: (forms.CharField, {"max_length": term.length}),
    }
    return by_type[kind]


def form_field(declared: Declared, **changes: Any) -> forms.Field:
    """It starts with the term's default, and may be left empty only where the term may."""
    field, own = _kind_of_field(declared)
    common: dict[str, Any] = {
        "label": translated(declared.term.asked or declared.term.label),
        "help_text": translated(declared.term.help),
        "required": not declared.may_be_none and declared.default != "",
        "initial": declared.default if declared.has_default else None,
    }
    return field(**common | own | changes)


def form_fields(cls: type, names: Iterable[str] | None = None) -> dict[str, forms.Field]:
    terms = terms_of(cls)
    return {name: form_field(terms[name]) for name in (terms if names is None else names)}
