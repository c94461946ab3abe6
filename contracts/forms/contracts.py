from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from contracts.forms.party_field import PartyField
from contracts.models import Contract, Party
from contracts.services.attachments import MAX_MEGABYTES
from core.forms import ScopedForm, ScopedModelForm

PARTY_FIELDS = ["name", "company_code", "vat_number", "address", "signatory", "email"]
CONTRACT_FIELDS = [
    *("number", "title", "our_side", "concluded_on", "in_force_on", "ends_on"),
    *("tender_on", "due_on"),
    *("value", "currency", "vat_percent", "responsible", "notes"),
]

_PARTY_HELP = _("Type a name or company code. A new name adds a party.")


class PartyForm(ScopedModelForm[Party]):
    class Meta(ScopedModelForm.Meta):
        model = Party
        fields = PARTY_FIELDS


class ContractForm(ScopedModelForm[Contract]):
    """The parties stay out of the model's fields, since they may not be saved yet."""

    buyer = PartyField(label=_("Buyer"), may_be_new=True, help_text=_PARTY_HELP)
    seller = PartyField(label=_("Seller"), may_be_new=True, help_text=_PARTY_HELP)

    sections = [
        (_("Contract"), ["number", "title"]),
        (_("Parties"), ["buyer", "seller", "our_side", "responsible"]),
        (_("Dates"), ["concluded_on", "in_force_on", "ends_on", "tender_on", "due_on"]),
        (_("Money"), ["value", "currency", "vat_percent"]),
    ]

    class Meta(ScopedModelForm.Meta):
        model = Contract
        fields = CONTRACT_FIELDS

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        contract = self.instance
        if contract.pk:
            self.initial.update(buyer=contract.buyer, seller=contract.seller)
            if contract.in_force_on == contract.concluded_on:
                self.initial["in_force_on"] = None

    def clean_currency(self) -> str:
        return str(self.cleaned_data["currency"]).upper()

    def clean(self) -> None:
        super().clean()
        buyer, seller = self.cleaned_data.get("buyer"), self.cleaned_data.get("seller")
        if buyer and seller and (buyer.pk, buyer.name) == (seller.pk, seller.name):
            self.add_error("seller", _("The buyer and the seller must be different parties."))


class AttachmentForm(ScopedForm):
    file = forms.FileField(label=_("File"), max_length=255)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["file"].help_text = _("Any kind, up to %(limit)s MB.") % {
            "limit": MAX_MEGABYTES
        }
