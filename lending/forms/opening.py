"""Entering an agreement and its facilities."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from contracts.forms.party_field import PartyField
from core.forms import DayField
from lending.forms.base import GuidedForm, Sections
from lending.forms.terms import TermsForm
from lending.models.facility import validate_account


class AgreementForm(GuidedForm):
    number = forms.CharField(label=_("Agreement number"), max_length=50)
    signed_on = DayField(label=_("Signed on"))
    note = forms.CharField(
        label=_("Note"), max_length=2000, required=False, widget=forms.Textarea({"rows": 3})
    )


class DetailsForm(GuidedForm):
    purpose = forms.CharField(label=_("Purpose"), max_length=200, required=False)
    account = forms.CharField(
        label=_("Customer's account (IBAN)"),
        max_length=50,
        required=False,
        validators=[validate_account],
        help_text=_("Bank statements are matched by it."),
    )
    payment_reference = forms.CharField(label=_("Payment reference"), max_length=50)


class FacilityForm(DetailsForm, TermsForm):
    sections: Sections = [
        *TermsForm.sections,
        (pgettext_lazy("particulars", "Details"), list(DetailsForm.base_fields)),
    ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        reference = self.fields["payment_reference"]
        reference.required, reference.help_text = False, _("If empty, one is made.")

    def details(self) -> dict[str, Any]:
        return self.given(list(DetailsForm.base_fields))


class NewAgreementForm(FacilityForm):
    """With its first facility."""

    customer = PartyField(
        label=_("Customer"),
        may_be_new=True,
        help_text=_("A name or a company code. A new name adds a customer."),
    )
    number = AgreementForm.base_fields["number"]
    signed_on = AgreementForm.base_fields["signed_on"]

    sections: Sections = [
        (_("Agreement"), ["customer", "number", "signed_on"]),
        *FacilityForm.sections,
    ]
