"""The fields that lending's forms are made of."""

import re
from dataclasses import astuple
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.forms import DayField, NumberField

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


class CurrencyField(forms.CharField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_length=3, **kwargs)

    def to_python(self, value: Any) -> str:
        code = (super().to_python(value) or "").upper()
        if code and not re.fullmatch("[A-Z]{3}", code):
            raise ValidationError(_("Use three capital letters, such as EUR."))
        return code


class DatedLinesField(forms.CharField):
    """A date and a number on each line, as typed or as pasted from two spreadsheet columns."""

    def __init__(self, kind: type, number: NumberField, **kwargs: Any) -> None:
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
