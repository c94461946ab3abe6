"""Amending a facility."""

from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.terms import Declared, terms_of
from lending.forms.base import Sections
from lending.forms.entry import EntryForm
from lending.forms.terms import TermsForm, as_initial
from lending.rules.events import Amendment, Event
from lending.rules.terms import Terms
from lending.selectors.prices import listed_amendment_fee

_AMENDABLE = {name: one for name, one in terms_of(Terms).items() if name in terms_of(Amendment)}


class AmendmentForm(EntryForm, TermsForm):
    """Shows today's terms. Those that are changed in it make the amendment."""

    sections: Sections = [
        (pgettext_lazy("of a credit", "Amendment"), ["on", "fee", "note"]),
        *TermsForm.sections,
    ]

    kind_of_event = Amendment

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["first_payment_on"].help_text = _("Set a coming day to move the next payment.")
        self.fields["product"].widget = forms.HiddenInput()
        self.fields["product"].disabled = True
        for name in terms_of(Terms).keys() - {"product", *_AMENDABLE}:
            del self.fields[name]

    def declared(self) -> dict[str, Declared]:
        own = {name: one for name, one in terms_of(Amendment).items() if name not in _AMENDABLE}
        return own | TermsForm.declared(self)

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
        cleared = {name: Decimal(0) for name, one in _AMENDABLE.items() if one.default == 0}
        typed = cleared | self.given(list(_AMENDABLE)) | {"interest": self.interest()}
        changes = {
            name: value for name, value in typed.items() if value != getattr(self.now.terms, name)
        }
        if not changes:
            raise ValidationError(_("Nothing has been changed."))
        return [Amendment(on=self.cleaned_data["on"], fee=self._fee(), **changes)]
