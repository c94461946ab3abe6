"""The fields that lending's forms are made of."""

import re
from dataclasses import astuple, replace
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.forms import DayField, NumberField
from core.term_fields.forms import form_field
from core.term_fields.labels import translated
from core.terms import Declared, Unit, terms_of
from lending.rules.checks import without_bounds

MOST_LINES = 1200


class MoneyField(NumberField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_digits=14, decimal_places=2, **kwargs)

    def to_python(self, value: Any) -> Decimal | None:  # type: ignore[override]
        amount = super().to_python(value)
        return None if amount is None else amount + Decimal("0.00")


class ExchangeRateField(NumberField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_digits=14, decimal_places=8, **kwargs)


class DatedLinesField(forms.CharField):
    """A date and a number on each line, as typed or as pasted from two spreadsheet columns."""

    def __init__(self, kind: type, number: forms.Field, **kwargs: Any) -> None:
        """A line becomes `kind(day, number)`."""
        super().__init__(widget=forms.Textarea({"rows": 3}), **kwargs)
        self.kind, self.number = kind, number

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, tuple):
            return value
        pairs = (astuple(item) for item in value)
        return "\n".join(f"{on}  {self.number.prepare_value(number)}" for on, number in pairs)

    def _read(self, line: str, position: int) -> Any:
        day, number, *_rest = *re.split(r"[\s;]+", line, maxsplit=1), ""
        try:
            return self.kind(DayField().clean(day), self.number.clean(number))
        except ValidationError as error:
            text = _("Line %(line)s needs a date and a number, such as 2030-06-30 1500. %(why)s")
            why = "" if error.error_list[0].code == "required" else error.messages[0]
            raise ValidationError(text % {"line": position, "why": why}) from None

    def clean(self, value: Any) -> tuple[Any, ...]:
        lines = [line.strip() for line in super().clean(value).splitlines()]
        if len(lines) > MOST_LINES:
            raise ValidationError(_("The most is %(most)s lines.") % {"most": MOST_LINES})
        return tuple(self._read(line, index) for index, line in enumerate(lines, 1) if line)


def field_of(declared: Declared, **changes: Any) -> forms.Field:
    """The field of a term or an event. A default of nothing, or of zero, shows as empty."""
    declared = without_bounds(declared)
    term = declared.term
    options: dict[str, Any] = {
        "label": translated(term.asked or term.label),
        "help_text": translated(term.help),
        "required": bool(declared.default) or term.unit is Unit.CURRENCY,
        "initial": (declared.default or None) if declared.has_default else None,
    } | changes
    if declared.is_list:
        _day, number = terms_of(declared.type).values()
        return DatedLinesField(declared.type, field_of(number), **options)
    if term.unit is Unit.MONEY:
        return MoneyField(**options)
    if declared.type is bool and not term.answers:
        options["required"] = False
    if options["required"]:
        declared = replace(declared, may_be_none=False)
    return form_field(declared, **options)
