from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from contracts.forms.orders import ItemField
from contracts.models import Contract, RateItem
from core.forms import DayField, NumberField, ScopedForm


class AcceptanceForm(ScopedForm):
    """Asks for an item and a quantity only where the contract has any."""

    accepted_on = DayField(label=_("Accepted on"))
    item = ItemField(
        RateItem.objects.none(),
        label=_("Item"),
        required=False,
        empty_label=_("The contract as a whole"),
    )
    amount = NumberField(
        label=_("Amount without VAT"),
        max_digits=14,
        decimal_places=2,
        required=False,
        help_text=_("Of this act alone, at the prices in force on its day."),
    )
    quantity = NumberField(
        label=_("Quantity"),
        max_digits=13,
        decimal_places=4,
        required=False,
        help_text=_("In place of the amount, for an item priced by the unit."),
    )
    reference = forms.CharField(
        label=_("Acceptance act"),
        max_length=60,
        required=False,
        help_text=_("Left empty, the next number. Lines of one act share it."),
    )

    def __init__(self, *args: Any, contract: Contract, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        items = contract.items.all()
        self.fields["item"].queryset = items  # type: ignore[attr-defined]
        if not items.filter(is_lump_sum=False).exists():
            del self.fields["quantity"]
            self.fields["amount"].required = True
        if not items.exists():
            del self.fields["item"]
