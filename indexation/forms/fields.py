from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.forms import NumberField
from indexation.rules import limits

# A contract with more items than this gets no field for each.
MOST_ITEM_FIELDS = 200

ASK_ORDERED = gettext_lazy(
    "Say how much has been ordered in all, or 0 if nothing. That part keeps its price."
)


class RatesField(forms.CharField):
    """One rate on each line, as a column pasted from a spreadsheet gives them."""

    def __init__(self, **kwargs: Any) -> None:
        widget = forms.Textarea({"rows": 3, "inputmode": "decimal"})
        super().__init__(widget=widget, **kwargs)

    def clean(self, value: Any) -> tuple[Decimal, ...]:
        lines = super().clean(value).splitlines()
        if len(lines) > limits.MOST_RATES:
            raise ValidationError(_("Enter at most %(most)s rates.") % {"most": limits.MOST_RATES})
        field, rates = NumberField(min_value=0), []
        for number, line in enumerate(lines, 1):
            try:
                rates += [field.clean(line)] if line.strip() else []
            except ValidationError as error:
                values = {"number": number, "problem": " ".join(error.messages)}
                raise ValidationError(_("Line %(number)s: %(problem)s") % values) from None
        return tuple(rates)
