"""Guarantees and letters of credit, from issue to claim."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core import display
from core.forms import DayField, NumberField
from lending.forms.entry import BANKS_RATE, EntryForm, GrantForm
from lending.forms.fields import ExchangeRateField, MoneyField
from lending.models import EventStatus, labels
from lending.rules import events
from lending.rules.results import Kind


class GuaranteeForm(GrantForm):
    kind_of_event = events.Guarantee
    field_order = [
        *("instrument", "reference", "on", "ends_on", "amount", "currency", "exchange_rate"),
        *("fee_percent", "fee_timing"),
    ]

    instrument = forms.ChoiceField(choices=labels.INSTRUMENTS)
    reference = forms.CharField(max_length=50, help_text=_("Its number, such as G-101."))
    amount = MoneyField()
    ends_on = DayField()
    fee_percent = NumberField(required=False)
    fee_timing = forms.ChoiceField(
        choices=lambda: {"": _("As the rules say"), **labels.FEE_TIMINGS},
        required=False,
        help_text=_("Monthly for a guarantee, on issue for a tender or a letter of credit."),
    )


class _OfAGuarantee(EntryForm):
    """Offers those in force first. One that has ended may get a claim or a back-dated event."""

    field_order = ["reference", "on"]

    reference = forms.ChoiceField(label=_("Guarantee or letter of credit"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = {
            one.reference: f"{one.reference} · {display.money(one.amount, one.currency)}"
            for one in self.now.position.obligations
        }
        for row in self.facility.events.filter(type="guarantee", status=EventStatus.BOOKED):
            reference = row.data.get("reference") or row.rule_id
            choices.setdefault(reference, reference)
        self.fields["reference"].choices = choices  # type: ignore[attr-defined]


class GuaranteeAmendmentForm(_OfAGuarantee):
    kind_of_event = events.GuaranteeAmendment

    amount = MoneyField(label=_("New amount"), required=False)
    ends_on = DayField(label=_("New last day"), required=False)
    fee_percent = NumberField(required=False)
    arrears_allowed = forms.BooleanField(required=False)

    def clean(self) -> None:
        super().clean()
        if not self.errors and not self.given(["amount", "ends_on", "fee_percent"]):
            self.add_error(None, _("Nothing has been changed."))


class ClaimForm(_OfAGuarantee):
    kind_of_event = events.Claim

    on = DayField(help_text=_("The day on which the bank pays."))
    demanded_on = DayField(
        required=False, help_text=_("Needed if the bank pays after the guarantee's last day.")
    )
    amount = MoneyField(help_text=_("In the guarantee's currency."))
    exchange_rate = ExchangeRateField(required=False, help_text=BANKS_RATE)


class ExtraReserveForm(_OfAGuarantee):
    kind_of_event = events.ExtraReserve

    on = DayField(help_text=_("The day on which the customer receives the bank's claim."))
    exchange_rate = ExchangeRateField(required=False, help_text=BANKS_RATE)


class CoverDepositForm(_OfAGuarantee):
    kind_of_event = events.CoverDeposit

    amount = MoneyField(help_text=_("In the credit's currency."))

    def suggested(self) -> dict[str, Any]:
        calls = (due for due in self.now.position.unpaid if due.kind is Kind.COVER)
        return next(({"reference": due.source, "amount": due.amount} for due in calls), {})
