from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract
from contracts.selectors import current_value, latest_rates
from core import display
from core.dates import LATEST_DAY
from core.forms import DayField, NumberField
from indexation.forms.fields import ASK_ORDERED, MOST_ITEM_FIELDS, RatesField
from indexation.models import Clause, Recalculation
from indexation.selectors.history import Ordered
from indexation.selectors.recounts import recount
from indexation.selectors.scope import counts_acceptance
from indexation.wording.kinds.base import wording_of


class RequestForm(forms.Form):
    """One `received` from the other side also takes what they claim."""

    requested_on = DayField(
        label=_("Date of the request"),
        help_text=_("The day it is sent, which decides the figure that counts."),
    )
    ordered_value = NumberField(
        label=_("Already ordered, without VAT"),
        max_digits=14,
        decimal_places=2,
        min_value=0,
        required=False,
        help_text=_("Left empty, the orders recorded here are counted."),
    )
    note = forms.CharField(
        label=_("Note"),
        max_length=500,
        required=False,
        help_text=_("Such as the number of the letter."),
    )

    def __init__(
        self,
        *args: Any,
        clause: Clause,
        received: bool,
        claims: dict[int, Decimal | None] | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        if not clause.rule.recalculates_value or current_value(clause.contract) is None:
            del self.fields["ordered_value"]
        elif counts_acceptance(clause):
            self._ask_for_accepted(clause.contract)
        else:
            self._ask_for_orders(clause.contract)
        self.item_ids: list[int] = []
        if received:
            self.fields["claimed_percent"] = NumberField(
                label=_("Claimed change, %"), max_digits=10, required=False
            )
            own = list(self.fields)
            self._add_claimed_rates(clause, claims or {})
            rates = list(self.fields)[len(own) :]
            self.sections = [(_("Request"), own), (_("The new rates they claim, if any"), rates)]

    def _ask_for_orders(self, contract: Contract) -> None:
        """Where the records have no answer, an empty field would index the whole value."""
        orders, field = Ordered(contract), self.fields["ordered_value"]
        if orders.has_news(LATEST_DAY):
            return
        field.required, field.error_messages["required"] = True, ASK_ORDERED
        if before := orders.at_last_recalculation:
            field.help_text = _(
                "In all, including the %(amount)s ordered by the last recalculation. No later "
                "order is on record."
            ) % {"amount": display.money(before, contract.currency)}
        else:
            field.help_text = _("No order is on record. Enter 0 if nothing has been ordered.")

    def _ask_for_accepted(self, contract: Contract) -> None:
        records, field = Ordered(contract), self.fields["ordered_value"]
        field.label = _("Already accepted, without VAT")
        field.help_text = _("Left empty, the acceptances and deliveries recorded here are counted.")
        if records.has_news(LATEST_DAY):
            return
        field.required = True
        field.error_messages["required"] = _(
            "Say how much has been accepted in all, or 0 if nothing. That part keeps its price."
        )
        field.help_text = _(
            "The records come to %(amount)s. Enter the total to confirm it, or first record what "
            "else was accepted."
        ) % {"amount": display.money(records.at_last_recalculation, contract.currency)}

    def _add_claimed_rates(self, clause: Clause, claims: dict[int, Decimal | None]) -> None:
        rates = [rate for rate in latest_rates(clause.contract) if rate.item.is_indexed]
        self.item_ids = [rate.item_id for rate in rates]
        if len(rates) > MOST_ITEM_FIELDS:
            self.fields["claimed_rates"] = RatesField(
                label=_("Claimed rates"),
                required=False,
                help_text=_("One on each line, for every indexed item in the contract's order."),
                initial="\n".join(f"{rate:f}" for rate in claims.values() if rate is not None),
            )
            return
        for rate in rates:
            now = display.money(rate.amount, clause.contract.currency)
            self.fields[f"rate_{rate.item_id}"] = NumberField(
                label=f"{rate.item.code}. {rate.item.name}",
                min_value=0,
                required=False,
                initial=claims.get(rate.item_id),
                help_text=_("Now %(rate)s.") % {"rate": now},
            )

    def clean(self) -> None:
        pasted = self.cleaned_data.get("claimed_rates")
        if pasted and len(pasted) != len(self.item_ids):
            text = _("Rates given: %(given)s. Indexed items: %(items)s. Give one for each item.")
            counts = {"given": len(pasted), "items": len(self.item_ids)}
            self.add_error("claimed_rates", text % counts)

    def arguments(self) -> dict[str, Any]:
        typed = dict(self.cleaned_data)
        rates = typed.pop("claimed_rates", None)
        if rates is None:
            rates = [typed.pop(f"rate_{item_id}") for item_id in self.item_ids]
        return typed | {"claimed_rates": dict(zip(self.item_ids, rates, strict=False))}


class SigningForm(forms.Form):
    version = forms.CharField(widget=forms.HiddenInput)
    signed_on = DayField(label=_("Signed on"), help_text=_("The day the last party signed."))
    effective_on = DayField(label=_("New rates apply from"), required=False)
    recount_orders = forms.BooleanField(
        label=_("Count the orders placed since the request in the new contract value"),
        required=False,
        initial=True,
        help_text=_("They keep the old rates. Untick this if the signed text leaves them out."),
    )

    def __init__(self, *args: Any, recalculation: Recalculation, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["version"] = recalculation.version
        self.fields["effective_on"].help_text = wording_of(recalculation.kind).effective_help
        facts = recalculation.calculation.facts
        if facts.scope and facts.scope.on_delivery:
            self.fields["effective_on"].help_text = _("Left empty, as the price clause says.")
        if recount(recalculation, LATEST_DAY) is None:
            del self.fields["recount_orders"]
        elif facts.scope and facts.scope.by_acceptance:
            field = self.fields["recount_orders"]
            field.label = _("Count what was accepted since the request")
            field.help_text = _("It keeps the old price. Untick this if the signed text does not.")


class ReasonForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"), max_length=500, required=False, widget=forms.Textarea({"rows": 3})
    )


class ReleaseDayForm(forms.Form):
    edits_record = True

    published_on = DayField(
        label=_("Publication day"),
        help_text=_(
            "For a Lithuanian index, the State Data Agency's. Eurostat's later day does not count."
        ),
    )


class FigureAndDayForm(ReleaseDayForm):
    """For a month that is not stored."""

    value = NumberField(
        label=_("The figure"),
        decimal_places=8,
        required=False,
        help_text=_("Leave it empty if it was not out by the request."),
    )

    def __init__(self, *args: Any, base: int | None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if base:
            self.fields["value"].label = _("The figure, with %(year)s = 100") % {"year": base}
