"""The forms of collateral's records. Their fields are the models'."""

from typing import Any, ClassVar

from django import forms
from django.db import models
from django.urls import reverse
from django.utils.html import format_html
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from contracts.forms.party_field import PartyField
from core.forms import DayField, fields_of
from lending.forms.base import GuidedForm, Sections
from lending.forms.fields import MoneyField
from lending.forms.other_money import OtherMoneyForm
from lending.models import (
    Collateral,
    Facility,
    Firm,
    InsuredEvent,
    Policy,
    Valuation,
)
from lending.models.insurance import all_risks
from lending.models.security_labels import RISKS
from lending.rules.insurance import BASES

_VALUES = ["market_value", "replacement_value", "book_value", "acquisition_value"]
_COVER = ["insurer", "number", "concluded_on", "starts_on", "ends_on", "sum_insured", "risks"]
_PREMIUMS = ["first_premium_on", "premium", "months_between_premiums", "proof_requested_on"]


class RecordForm(GuidedForm):
    """It takes from `model` whatever `sections` name and the form does not declare."""

    model: ClassVar[type[models.Model]]
    edits_record = True

    @classmethod
    def names(cls) -> list[str]:
        return [name for _title, part in cls.sections for name in part]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        own = [name for name in self.names() if name not in self.base_fields]
        found = fields_of(self.model, *own)
        self.base_fields = found | self.base_fields  # type: ignore[misc]
        super().__init__(*args, **kwargs)
        for name in {"insurer", "valuer"} & self.fields.keys():
            self.fields[name].help_text = format_html(
                '{} <a href="{}">{}</a>',
                self.fields[name].help_text,
                reverse("admin:lending_firm_add", query={"trade": name}),
                _("Add a firm to the list"),
            )


class FirmForm(RecordForm):
    model = Firm
    sections: Sections = [("", ["name", "trade", "withdrawn_on", "is_accepted"])]


class CollateralForm(RecordForm):
    model = Collateral
    sections: Sections = [
        (_("Property"), ["name", "asset", "owner", "register_number", "has_glass"]),
        (_("Pledge"), ["pledged_on", "counted_percent", "revaluation_requested_on", "note"]),
    ]
    when = {"has_glass": ("asset", list(BASES))}

    owner = PartyField(
        label=_("Owner"),
        required=False,
        may_be_new=True,
        help_text=Collateral._meta.get_field("owner").help_text,
    )


class ValuationForm(RecordForm):
    model = Valuation
    sections: Sections = [("", ["on", "valuer", "received_on"]), (_("Values"), _VALUES)]


class PolicyForm(RecordForm):
    model = Policy
    sections: Sections = [
        ("", [*_COVER[:-1], "copy_received_on", "risks", "bank_is_beneficiary"]),
        (_("Premiums"), _PREMIUMS),
    ]

    risks = forms.MultipleChoiceField(
        label=_("Risks covered"),
        choices=lambda: [(code, capfirst(label)) for code, label in RISKS.items()],
        initial=all_risks,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )


class InsuredEventForm(RecordForm):
    model = InsuredEvent
    sections: Sections = [("", ["on", "description", "notified_on", "benefit"])]


class ReleaseForm(GuidedForm):
    released_on = DayField(label=_("Released on"))


class OnFacilityForm(GuidedForm):
    """Money on one of an agreement's facilities."""

    facility = forms.ModelChoiceField(Facility.objects.all(), label=_("Facility"), empty_label=None)
    amount = MoneyField(label=_("Amount, EUR"))

    def __init__(self, *args: Any, agreement_id: int, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        offer(self, "facility", agreement_id)


def offer(form: forms.BaseForm, name: str, agreement_id: int) -> None:
    """Narrow a choice to one agreement's rows."""
    field: Any = form.fields[name]
    field.queryset = field.queryset.filter(agreement=agreement_id).order_by("pk")


class BenefitForm(OnFacilityForm, OtherMoneyForm):
    on = DayField(label=_("Date"))


class BoughtValuationForm(OnFacilityForm, RecordForm):
    model = Valuation
    sections: Sections = [
        (_("Cost to pass on"), ["facility", "amount"]),
        (_("Valuation report"), ["on", "valuer", *_VALUES]),
    ]


class BoughtPolicyForm(OnFacilityForm, RecordForm):
    model = Policy
    sections: Sections = [
        (_("Cost to pass on"), ["facility", "amount"]),
        (_("Insurance policy"), _COVER),
    ]

    risks = PolicyForm.base_fields["risks"]
