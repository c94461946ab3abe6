from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract, RateItem
from core.forms import DayField, NumberField, ScopedForm


class ItemField(forms.ModelChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, obj: RateItem) -> str:
        return f"{obj.code}. {obj.name}" + (f" ({obj.unit})" if obj.unit else "")


def late_after_field() -> DayField:
    return DayField(
        label=_("Supplier is late after"),
        required=False,
        help_text=_("Only if the delay is the supplier's fault. No later rise then applies."),
    )


class OrderForm(ScopedForm):
    item = ItemField(RateItem.objects.none(), label=_("Item"), empty_label=None)
    quantity = NumberField(label=_("Quantity"), max_digits=13, decimal_places=4)
    ordered_on = DayField(label=_("Ordered on"))
    delivered_on = DayField(
        label=_("Delivered on"), required=False, help_text=_("It can be filled in later.")
    )
    due_on = late_after_field()
    reference = forms.CharField(
        label=_("Order number"),
        max_length=60,
        required=False,
        help_text=_("Left empty, the next number. Lines of one order share it."),
    )

    def __init__(self, *args: Any, contract: Contract, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["item"].queryset = contract.items.filter(is_lump_sum=False)  # type: ignore[attr-defined]
