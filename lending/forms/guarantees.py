"""Guarantees and letters of credit, from issue to claim."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core import display
from core.term_fields.labels import choices_of
from core.terms import Declared
from lending.forms.entry import EntryForm, GrantForm
from lending.forms.fields import field_of
from lending.models import EventStatus
from lending.rules import events
from lending.rules.events.obligations import OfAGuarantee
from lending.rules.results import FeeTiming


class GuaranteeForm(GrantForm):
    kind_of_event = events.Guarantee

    def field_of(self, name: str, declared: Declared) -> forms.Field:
        if name == "reference":
            return field_of(declared, required=True)
        if name == "fee_timing":
            return field_of(declared, choices=[("", _("As the rules say")), *choices_of(FeeTiming)])
        return field_of(declared)


class _OfAGuarantee(EntryForm):
    """Offers those in force first. One that has ended may get a claim or a back-dated event."""

    kind_of_event: type[events.Event] = OfAGuarantee

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = {
            one.reference: f"{one.reference} · {display.money(one.amount, one.currency)}"
            for one in self.now.position.obligations
        }
        for row in self.facility.events.filter(
            type=events.Guarantee.type, status=EventStatus.BOOKED
        ):
            reference = row.data.get("reference") or row.rule_id
            choices.setdefault(reference, reference)
        label = self.fields["reference"].label
        self.fields["reference"] = forms.ChoiceField(label=label, choices=choices)


class GuaranteeAmendmentForm(_OfAGuarantee):
    kind_of_event = events.GuaranteeAmendment

    def clean(self) -> None:
        super().clean()
        if not self.errors and not self.given(["amount", "ends_on", "fee_percent"]):
            self.add_error(None, _("Nothing has been changed."))
