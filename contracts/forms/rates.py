from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from contracts.models import Rate
from core import display
from core.forms import DayField, NumberField, ScopedForm


class ItemForm(ScopedForm):
    name = forms.CharField(label=_("Item"), max_length=300)
    unit = forms.CharField(
        label=_("Unit"), max_length=30, required=False, help_text=_("Such as h, kg or MWh.")
    )
    code = forms.CharField(label=_("Item code"), max_length=100)
    table = forms.CharField(
        label=_("Rate table"),
        max_length=200,
        required=False,
        help_text=_("Only where the contract has several, such as one for each annex."),
    )
    is_indexed = forms.BooleanField(
        label=_("A recalculation changes this rate"), required=False, initial=True
    )


class NewItemForm(ItemForm):
    amount = NumberField(label=_("Rate without VAT"), min_value=0)
    code = forms.CharField(
        label=_("Item code"),
        max_length=100,
        required=False,
        help_text=_("Left empty, the next number."),
    )
    starts_on = DayField(
        label=_("Applies from"),
        required=False,
        help_text=_("Left empty, the day the contract was concluded."),
    )

    sections = [
        (_("What is priced"), ["name", "unit", "amount"]),
        (_("Details"), ["code", "starts_on", "table"]),
    ]


class RateForm(ScopedForm):
    amount = NumberField(label=_("Rate without VAT"), min_value=0)
    starts_on = DayField(
        label=_("Applies from"),
        help_text=_("Keep the day to correct the rate, or enter another to add a dated one."),
    )


class DayForm(forms.Form):
    on = DayField(label=_("Rate on"), required=False)


class AmendmentForm(ScopedForm):
    """One field for each of `rates`."""

    signed_on = DayField(label=_("Signed on"))
    effective_on = DayField(label=_("New rates apply from"))
    new_value = NumberField(
        label=_("New contract value without VAT"),
        max_digits=14,
        decimal_places=2,
        min_value=0,
        required=False,
        help_text=_("Left empty, it stays."),
    )
    note = forms.CharField(label=_("Note"), max_length=500, required=False)
    rates_version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, *args: Any, rates: Sequence[Rate], currency: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.items = {f"rate_{rate.item_id}": rate.item_id for rate in rates}
        for name, rate in zip(self.items, rates, strict=True):
            self.fields[name] = NumberField(
                label=f"{rate.item.code}. {rate.item.name}",
                min_value=0,
                required=False,
                help_text=_("Now %(rate)s.") % {"rate": display.money(rate.amount, currency)},
            )
        self.sections = [
            (_("Amendment"), ["signed_on", "effective_on", "new_value", "note"]),
            (_("New rates without VAT (fill in only those that change)"), list(self.items)),
        ]

    def arguments(self) -> dict[str, Any]:
        given = dict(self.cleaned_data)
        rates: dict[int, Decimal | None] = {pk: given.pop(name) for name, pk in self.items.items()}
        return given | {"rates": {pk: rate for pk, rate in rates.items() if rate is not None}}


class ReversalForm(ScopedForm):
    reason = forms.CharField(label=_("Reason"), max_length=500, widget=forms.Textarea({"rows": 3}))
