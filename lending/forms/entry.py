"""What the forms for a facility's events share."""

import secrets
from functools import cache
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.codec import load
from core.terms import Declared, terms_of
from lending.forms.other_money import OtherMoneyForm
from lending.models import Facility
from lending.rules.events import EarlyExit, Event
from lending.rules.events.drawdowns import Grant
from lending.rules.replay import Outcome
from lending.wording.field_labels import CONDITIONS

# The forms that add something to an event's declaration, by the class whose events they serve.
_WRITTEN: dict[type[Event], type["EntryForm"]] = {}


class EntryForm(OtherMoneyForm):
    """Asks for the terms of `kind_of_event`, and makes the event from the answers."""

    kind_of_event: type[Event] = Event

    note = forms.CharField(label=_("Note"), max_length=500, required=False)
    # Tells a form that is sent twice from two entries that are alike.
    key = forms.CharField(widget=forms.HiddenInput, max_length=64, initial=secrets.token_hex)

    def __init_subclass__(cls) -> None:
        if "kind_of_event" in vars(cls):
            _WRITTEN.setdefault(cls.kind_of_event, cls)

    def __init__(self, *args: Any, facility: Facility, now: Outcome, **kwargs: Any) -> None:
        self.facility, self.now = facility, now
        suggested = {"on": now.position.on, "currency": facility.currency, **self.suggested()}
        super().__init__(*args, **kwargs | {"initial": suggested | kwargs.get("initial", {})})
        self.order_fields([name for name in self.fields if name not in ("note", "is_other_money")])
        self.order_fields(self.kind_of_event.asked_first)
        if self.kind_of_event.needs_reason:
            self.fields["note"].label, self.fields["note"].required = _("Reason"), True

    def declared(self) -> dict[str, Declared]:
        kind: type = self.kind_of_event
        left_out = self.kind_of_event.not_asked
        own = {name: one for name, one in terms_of(kind).items() if name not in left_out}
        return own | super().declared()

    def suggested(self) -> dict[str, Any]:
        return self.kind_of_event.suggested(self.now.position)

    def values(self) -> dict[str, Any]:
        return self.given(self.kind_of_event.own_fields())

    def events(self) -> list[Event]:
        """The event, and then any that are approved together with it."""
        return [load(self.kind_of_event, self.values())]


def form_for(kind: type[Event]) -> type[EntryForm]:
    """The form that was written for it, or else one made from that of its nearest base."""
    cls: type = kind  # a cached function's signature does not take a frozen dataclass
    return _form_for(cls)


@cache
def _form_for(kind: type[Event]) -> type[EntryForm]:
    written = next((_WRITTEN[base] for base in kind.__mro__ if base in _WRITTEN), EntryForm)
    if written.kind_of_event is kind:
        return written
    return type(f"{kind.__name__}Form", (written,), {"kind_of_event": kind})


class GrantForm(EntryForm):
    """For what the bank grants only on the conditions precedent (2.1)."""

    kind_of_event: type[Event] = Grant

    # Named after the event's field, so that a refusal stands beside it. It holds those met.
    unmet_conditions = forms.MultipleChoiceField(
        label=_("Confirm each condition precedent"),
        choices=lambda: [(clause, f"{text} ({clause})") for clause, text in CONDITIONS.items()],
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )

    def values(self) -> dict[str, Any]:
        met = self.cleaned_data["unmet_conditions"]
        return super().values() | {
            "unmet_conditions": [one for one in CONDITIONS if one not in met]
        }


class NoticeForm(EntryForm):
    """For what needs ten days' notice (3.5.1, 3.6.1)."""

    def declared(self) -> dict[str, Declared]:
        notice = {
            name: terms_of(EarlyExit)[name] for name in ("on", "notified_on", "notice_waived")
        }
        return notice | super().declared()
