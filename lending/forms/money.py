"""Money that is paid out, received, charged or forgiven."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from core import display
from core.forms import DayField, NumberField
from lending.forms.entry import EntryForm, GrantForm, NoticeForm
from lending.forms.fields import CurrencyField, MoneyField
from lending.models import labels
from lending.rules import events
from lending.rules.events import Channel, Event
from lending.rules.results import Kind
from lending.rules.terms import EURO
from lending.selectors import payoff_quote
from lending.selectors.settling import owed, payoff_events, settling_payments


def _kinds(*kinds: Kind) -> labels.Labels:
    return {kind.value: labels.KINDS[kind] for kind in kinds}


class PayoutForm(GrantForm):
    kind_of_event = events.Drawdown
    field_order = ["on", "amount", "currency", "exchange_rate", "refinances_paid_on"]

    amount = MoneyField()
    refinances_paid_on = DayField(required=False, help_text=_("Only if the customer paid first."))


class PaymentForm(EntryForm):
    kind_of_event = events.Payment

    amount = MoneyField()
    currency = CurrencyField()
    channel = forms.ChoiceField(choices=labels.CHANNELS)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.now.terms.revolves:
            choices = [one for one in labels.CHANNELS.items() if one[0] != Channel.OVERDRAFT]
            self.fields["channel"].choices = choices  # type: ignore[attr-defined]

    def suggested(self) -> dict[str, Any]:
        totals = owed(self.now.position, self.facility.currency).items()
        return next(({"currency": code, "amount": total} for code, total in totals), {})


class RepaymentForm(EntryForm):
    kind_of_event = events.Repayment

    amount = MoneyField()


class MovementForm(EntryForm):
    kind_of_event = events.AccountMovement

    amount = MoneyField(help_text=_("With a minus sign for money that left the account."))


class ExitForm(NoticeForm):
    """For an `EarlyExit`, with the money that it takes."""

    field_order = ["on", "amount", "notified_on", "notice_waived", "is_paid"]

    is_paid = forms.BooleanField(
        label=_("The money has arrived: record a payment of all that is then owed"),
        required=False,
        initial=True,
    )
    arrears_allowed = forms.BooleanField(required=False)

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


class PrepaymentForm(ExitForm):
    kind_of_event: type[Event] = events.Prepayment

    amount = MoneyField(label=_("Principal to repay"))


class RefusalForm(PrepaymentForm):
    kind_of_event = events.Refusal

    amount = MoneyField(label=_("Part of the limit given up"))


class RefundForm(EntryForm):
    kind_of_event: type[Event] = events.Refund

    amount = MoneyField()
    currency = CurrencyField()

    def suggested(self) -> dict[str, Any]:
        held = (self.now.position.owed_back or self.now.position.advance).items()
        return next(({"currency": code, "amount": total} for code, total in held), {})


class TransferForm(RefundForm):
    kind_of_event = events.Transfer
    field_order = ["to_facility", "on"]

    to_facility = forms.ChoiceField()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        others = self.facility.customer.facilities.exclude(pk=self.facility.pk)
        text = _("%(number)s · %(unpaid)s unpaid")
        choices = {"": "–"}
        for one in others.order_by("-unpaid", "number"):
            unpaid = display.money(one.unpaid, one.currency)
            choices[one.number] = text % {"number": one.number, "unpaid": unpaid}
        self.fields["to_facility"].choices = choices  # type: ignore[attr-defined]


class PayoffForm(NoticeForm):
    def events(self) -> list[Event]:
        data = self.cleaned_data
        quote = payoff_quote(self.facility, on=data["on"], today=self.now.position.on)
        notice = {name: data[name] for name in ("notified_on", "notice_waived")}
        if not (found := payoff_events(self.facility, quote, **notice)):
            raise ValidationError({"on": _("Nothing is owed on that day.")})
        return found


class ChargeForm(EntryForm):
    kind_of_event = events.Charge
    when = {"currency": ("kind", [Kind.COSTS])}

    kind = forms.ChoiceField(choices=_kinds(Kind.SERVICE_FEE, Kind.PENALTY, Kind.COSTS))
    amount = MoneyField(help_text=_("Fees and penalties are charged in euros."))
    currency = CurrencyField()
    due_on = DayField(required=False, help_text=_("If empty, at once."))
    note = forms.CharField(label=_("Reason"), max_length=500)

    def suggested(self) -> dict[str, Any]:
        return {"currency": EURO}


class WaiverForm(EntryForm):
    kind_of_event = events.Waiver

    kind = forms.ChoiceField(
        choices=_kinds(*(kind for kind in Kind if kind not in (Kind.PRINCIPAL, Kind.COVER))),
        initial=Kind.DEFAULT_INTEREST,
    )
    amount = MoneyField()
    note = forms.CharField(label=_("Reason"), max_length=500)


class LatePayoutForm(EntryForm):
    kind_of_event = events.LatePayout

    amount = MoneyField(label=_("Amount that was granted late"))
    ordered_on = DayField()
    granted_on = DayField()


class OpeningBalanceForm(EntryForm):
    kind_of_event = events.OpeningBalance

    amount = MoneyField(label=_("Principal not yet due"))
    paid_out = MoneyField(required=False, help_text=_("If empty, the whole credit."))
    first_payout_on = DayField(required=False, help_text=_("Rate periods count from it."))
    instalment = MoneyField(required=False)
    last_payment_on = DayField(required=False, help_text=_("If prepayments shortened the term."))
    rate_percent = NumberField(required=False)
    accrued_interest = MoneyField(required=False)
    accrued_reservation_fee = MoneyField(required=False)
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
