from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from contracts.forms.orders import ItemField
from contracts.models import Contract, RateItem
from contracts.selectors import left_to_accept
from core import display
from core.forms import DayField, NumberField, ScopedForm
from core.money import trimmed


class LineSelect(forms.Select):
    """Each option names the field that it does not need, for the page to put away."""

    def create_option(self, name: str, value: Any, *args: Any, **kwargs: Any) -> dict[str, Any]:
        option = super().create_option(name, value, *args, **kwargs)
        is_by_unit = value and not value.instance.is_lump_sum
        option["attrs"]["data-without"] = "amount" if is_by_unit else "quantity"
        return option


class LineField(ItemField):
    widget = LineSelect
    left: Mapping[int, Decimal] = {}

    def label_from_instance(self, obj: RateItem) -> str:
        label = super().label_from_instance(obj)
        if (left := self.left.get(obj.pk)) is None:
            return label
        size = display.money(left) if obj.is_lump_sum else display.number(trimmed(left))
        return _("%(item)s: %(size)s left") % {"item": label, "size": size}


class AcceptanceForm(ScopedForm):
    """Asks for an item and a quantity only where the contract has any."""

    accepted_on = DayField(label=_("Accepted on"))
    item = LineField(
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

    class Media:
        js = [forms.Script("contracts/acceptance.js", defer=True)]

    def __init__(self, *args: Any, contract: Contract, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        items = contract.items.all()
        line = self.fields["item"]
        assert isinstance(line, LineField)
        line.left = left_to_accept(contract)
        # Beside lump sums, an amount of the whole would stop the next request.
        if items.filter(is_lump_sum=True).exists():
            line.required = items.count() > 1
            line.empty_label = _("Choose the line") if line.required else None
        line.queryset = items
        if not items.filter(is_lump_sum=False).exists():
            del self.fields["quantity"]
            self.fields["amount"].required = True
        if not items.exists():
            del self.fields["item"]
