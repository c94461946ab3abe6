"""The forms for money that ask for more than their event declares."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from core import display
from core.forms import DayField
from lending.forms.entry import EntryForm, NoticeForm
from lending.forms.fields import MoneyField
from lending.models import labels
from lending.rules import events
from lending.rules.events import Channel, Event
from lending.rules.results import Kind
from lending.selectors import payoff_quote
from lending.selectors.settling import owed, payoff_events, settling_payments


class PaymentForm(EntryForm):
    kind_of_event = events.Payment

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.now.terms.revolves:
            choices = [one for one in labels.CHANNELS.items() if one[0] != Channel.OVERDRAFT]
            self.fields["channel"].choices = choices  # type: ignore[attr-defined]

    def suggested(self) -> dict[str, Any]:
        totals = owed(self.now.position, self.facility.currency).items()
        return next(({"currency": code, "amount": total} for code, total in totals), {})


class ExitForm(NoticeForm):
    """For an `EarlyExit`, with the money that it takes."""

    kind_of_event = events.EarlyExit

    is_paid = forms.BooleanField(
        label=_("The money has arrived: record a payment of all that is then owed"),
        required=False,
        initial=True,
    )

    def events(self) -> list[Event]:
        (event,) = super().events()
        assert isinstance(event, events.EarlyExit)
        if not self.cleaned_data["is_paid"]:
            return [event]
        if event.on > self.now.position.on:
            raise ValidationError(
                {"is_paid": _("That day has not come yet. Record the payment when it has.")}
            )
        return [event, *settling_payments(self.facility, event)]


class TransferForm(EntryForm):
    kind_of_event = events.Transfer

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        others = self.facility.customer.facilities.exclude(pk=self.facility.pk)
        text = _("%(number)s · %(unpaid)s unpaid")
        choices = {"": "–"}
        for one in others.order_by("-unpaid", "number"):
            unpaid = display.money(one.unpaid, one.currency)
            choices[one.number] = text % {"number": one.number, "unpaid": unpaid}
        label = self.fields["to_facility"].label
        self.fields["to_facility"] = forms.ChoiceField(label=label, choices=choices)


class PayoffForm(NoticeForm):
    def events(self) -> list[Event]:
        data = self.cleaned_data
        quote = payoff_quote(self.facility, on=data["on"], today=self.now.position.on)
        notice = {name: data[name] for name in ("notified_on", "notice_waived")}
        if not (found := payoff_events(self.facility, quote, **notice)):
            raise ValidationError({"on": _("Nothing is owed on that day.")})
        return found


class OpeningBalanceForm(EntryForm):
    kind_of_event = events.OpeningBalance

    overdue_principal = MoneyField(label=_("Overdue principal"), required=False)
    overdue_interest = MoneyField(label=_("Overdue interest"), required=False)
    overdue_on = DayField(label=_("Overdue since"), required=False)

    def values(self) -> dict[str, Any]:
        data = self.cleaned_data
        arrears = [
            {"on": data["overdue_on"], "kind": kind, "amount": amount}
            for kind in (Kind.PRINCIPAL, Kind.INTEREST)
            if (amount := data[f"overdue_{kind}"])
        ]
        if arrears and not data["overdue_on"]:
            raise ValidationError({"overdue_on": _("This field is required.")})
        return super().values() | {"arrears": arrears}
