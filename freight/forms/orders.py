from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.forms import MonthField, NumberField, ScopedModelForm
from freight.forms.schemes import CurrencyField
from freight.models import CardLine, Invoice, Scheme, TransportOrder
from freight.rules.limits import MOST_MONEY
from freight.selectors.quotes import freight_contracts
from freight.services import cards

_MOST_LISTED = 200
_CARRIAGE = ["origin", "destination", "weight_kg", "pallets", "full_load"]
_PRICE = ["agreed_price", "domestic"]


class ContractField(forms.ModelChoiceField):  # type: ignore[type-arg]
    """A freight contract by its number: from a list, or typed where there are too many."""

    def __init__(self, **kwargs: Any) -> None:
        contracts = freight_contracts().select_related("buyer", "seller", "tariff__scheme")
        messages = {"invalid_choice": _("No freight contract has this number.")}
        super().__init__(
            contracts,
            label=_("Contract"),
            to_field_name="number",
            error_messages=messages,
            **kwargs,
        )

    def label_from_instance(self, obj: Any) -> str:
        return f"{obj.number} · {obj.other_party} · {obj.currency}"


class OrderForm(ScopedModelForm[TransportOrder]):
    sections = [
        (pgettext_lazy("freight", "Order"), ["contract", "reference", "ordered_on"]),
        (_("Shipment"), _CARRIAGE),
        (_("Price"), _PRICE),
    ]

    class Meta(ScopedModelForm.Meta):
        model = TransportOrder
        fields = TransportOrder.STATED


class _WithContract(OrderForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["contract"]
        numbers = list(field.queryset.values_list("number", flat=True)[: _MOST_LISTED + 1])
        if len(numbers) > _MOST_LISTED:
            field.widget = forms.TextInput()
        elif len(numbers) == 1:
            self.initial.setdefault("contract", numbers[0])


class NewOrderForm(_WithContract):
    contract = ContractField()


class QuoteForm(_WithContract):
    contract = ContractField(required=False)
    scheme = forms.ModelChoiceField(Scheme.objects.all(), label=_("Freight scheme"), required=False)
    currency = CurrencyField(required=False)

    sections = [
        (pgettext_lazy("freight", "Order"), ["contract", "ordered_on"]),
        (_("Shipment"), _CARRIAGE),
        (_("Price"), _PRICE),
        (_("Without a contract"), ["scheme", "currency"]),
    ]

    class Meta(OrderForm.Meta):
        fields = [name for name in TransportOrder.STATED if name != "reference"]  # type: ignore[assignment]


class CardLineForm(ScopedModelForm[CardLine]):
    rate = NumberField(label=_("Rate"), min_value=0, max_value=MOST_MONEY)

    sections = [
        (_("Lane"), ["origin", "destination", "starts_on"]),
        (_("Price"), ["basis", "from_quantity", "rate", "minimum"]),
    ]

    class Meta(ScopedModelForm.Meta):
        model = CardLine
        fields = cards.FIELDS


class ToleranceForm(ScopedModelForm[Invoice]):
    edits_record = True

    class Meta(ScopedModelForm.Meta):
        model = Invoice
        fields = ["tolerance"]


class MonthForm(forms.Form):
    month = MonthField(label=_("Month of the orders"), required=False)
