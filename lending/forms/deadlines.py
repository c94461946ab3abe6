from typing import Any

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from core.forms import DayField
from lending.forms.base import GuidedForm
from lending.forms.collateral import OnFacilityForm, offer
from lending.forms.fields import MoneyField
from lending.models import Collateral, Facility
from lending.models.deadline import ENTERED
from lending.models.security_labels import DUTIES
from lending.rules.deadlines import LIMITS, Count, Duty

_ON_A_FACILITY = [Duty.PAYOUT, Duty.HIGHER_COSTS]


class DeadlineForm(GuidedForm):
    duty = forms.ChoiceField(
        label=_("Obligation"),
        choices=[
            (duty.value, format_lazy("{} ({})", DUTIES[duty], LIMITS[duty].clause))
            for duty in ENTERED
        ],
    )
    start_on = DayField(
        label=_("Counted from"),
        help_text=_("The day of the request, order, registration, amendment or application."),
    )
    due_on = DayField(label=_("Last day"))
    collateral = forms.ModelChoiceField(
        Collateral.objects.filter(released_on=None), label=_("Item of collateral"), required=False
    )
    facility = forms.ModelChoiceField(Facility.objects.all(), label=_("Facility"), empty_label=None)
    amount = MoneyField(label=_("Amount"), required=False)
    note = forms.CharField(label=_("Note"), max_length=500, required=False)

    when = {
        "due_on": ("duty", [duty for duty in ENTERED if LIMITS[duty].counted is Count.STATED]),
        "collateral": ("duty", [duty for duty in ENTERED if duty not in _ON_A_FACILITY]),
        "facility": ("duty", _ON_A_FACILITY),
        "amount": ("duty", [*_ON_A_FACILITY, Duty.PREMIUM]),
    }

    def __init__(self, *args: Any, agreement_id: int, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in ("collateral", "facility"):
            offer(self, name, agreement_id)


class MetForm(GuidedForm):
    on = DayField(label=_("Met on"))


class WaiverForm(GuidedForm):
    reason = forms.CharField(label=_("Reason"), max_length=500)


class ExtensionForm(WaiverForm):
    due_on = DayField(label=_("Last day"))

    field_order = ["due_on"]


class PenaltyForm(OnFacilityForm):
    due_on = DayField(label=_("Due on"), required=False, help_text=_("By default at once."))


class LatePayoutForm(GuidedForm):
    amount = MoneyField(label=_("Amount granted late, in the credit's currency"))
