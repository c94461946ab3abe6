"""Amending a facility, and ending it."""

from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.forms import DayField
from lending.forms.base import Sections
from lending.forms.entry import EntryForm
from lending.forms.fields import MoneyField
from lending.forms.money import ExitForm
from lending.forms.terms import TermsForm, as_initial
from lending.rules.events import Amendment, Closure, Event, Termination
from lending.selectors.prices import listed_amendment_fee

_AMENDABLE = [name for name in Amendment.own_fields() if name not in ("on", "fee")]
_SETTLED = ("currency", "in_force_on", "last_interest_on", "administration_fee", "allocation")


class AmendmentForm(EntryForm, TermsForm):
    """Shows today's terms. Those that are changed in it make the amendment."""

    sections: Sections = [
        (pgettext_lazy("of a credit", "Amendment"), ["on", "fee", "note"]),
        *TermsForm.sections,
    ]

    fee = MoneyField(required=False, help_text=_("If empty, by the price list of that day."))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["on"].label = _("In force from")
        self.fields["first_payment_on"].help_text = _("Set a coming day to move the next payment.")
        self.fields["product"].widget = forms.HiddenInput()
        self.fields["product"].disabled = True
        for name in _SETTLED:
            del self.fields[name]

    def suggested(self) -> dict[str, Any]:
        return as_initial(self.now.terms)

    def _fee(self) -> Decimal:
        fee: Decimal | None = self.cleaned_data["fee"]
        if fee is None:
            fee = listed_amendment_fee(self.facility.organisation_id, self.cleaned_data["on"])
        if fee is None:
            raise ValidationError(
                {"fee": _("The price list has no fee for that day. Enter one, or 0.")}
            )
        return fee

    def events(self) -> list[Event]:
        cleared = {name: Decimal(0) for name in _AMENDABLE if name.endswith("_percent")}
        typed = cleared | self.given(_AMENDABLE) | {"interest": self.interest()}
        changes = {
            name: value for name, value in typed.items() if value != getattr(self.now.terms, name)
        }
        if not changes:
            raise ValidationError(_("Nothing has been changed."))
        return [Amendment(on=self.cleaned_data["on"], fee=self._fee(), **changes)]


class TerminationForm(EntryForm):
    kind_of_event = Termination

    note = forms.CharField(label=_("Reason"), max_length=500)


class ClosureForm(ExitForm):
    kind_of_event = Closure

    notified_on = DayField(
        required=False, help_text=_("At least ten days before, if the limit could still be used.")
    )

    def suggested(self) -> dict[str, Any]:
        return {"is_paid": False}
