"""What the forms for a facility's events share."""

import secrets
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.codec import load
from core.forms import DayField
from lending.forms.fields import CurrencyField, ExchangeRateField
from lending.forms.other_money import OtherMoneyForm
from lending.models import Facility
from lending.rules.events import Event
from lending.rules.replay import Outcome
from lending.wording.field_labels import CONDITIONS

BANKS_RATE = _("What one unit costs in the credit's currency. If empty, the bank's rate.")


class EntryForm(OtherMoneyForm):
    """The fields that are named after those of `kind` make the event."""

    kind_of_event: type[Event]

    on = DayField()
    note = forms.CharField(label=_("Note"), max_length=500, required=False)
    # Tells a form that is sent twice from two entries that are alike.
    key = forms.CharField(widget=forms.HiddenInput, max_length=64, initial=secrets.token_hex)

    def __init__(self, *args: Any, facility: Facility, now: Outcome, **kwargs: Any) -> None:
        self.facility, self.now = facility, now
        suggested = {"on": now.position.on, "currency": facility.currency, **self.suggested()}
        super().__init__(*args, **kwargs | {"initial": suggested | kwargs.get("initial", {})})
        self.order_fields([name for name in self.fields if name not in ("note", "is_other_money")])

    def suggested(self) -> dict[str, Any]:
        return {}

    def values(self) -> dict[str, Any]:
        return self.given(self.kind_of_event.own_fields())

    def events(self) -> list[Event]:
        """The event, and then any that are approved together with it."""
        return [load(self.kind_of_event, self.values())]


class GrantForm(EntryForm):
    """For what the bank grants only on the conditions precedent (2.1)."""

    currency = CurrencyField()
    exchange_rate = ExchangeRateField(required=False, help_text=BANKS_RATE)
    # Named after the event's field, so that a refusal stands beside it. It holds those met.
    unmet_conditions = forms.MultipleChoiceField(
        label=_("Confirm each condition precedent"),
        choices=lambda: [(clause, f"{text} ({clause})") for clause, text in CONDITIONS.items()],
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    arrears_allowed = forms.BooleanField(required=False)

    def values(self) -> dict[str, Any]:
        met = self.cleaned_data["unmet_conditions"]
        return super().values() | {
            "unmet_conditions": [one for one in CONDITIONS if one not in met]
        }


class NoticeForm(EntryForm):
    """For what needs ten days' notice (3.5.1, 3.6.1)."""

    notified_on = DayField(required=False, help_text=_("At least ten days before."))
    notice_waived = forms.BooleanField(required=False)
