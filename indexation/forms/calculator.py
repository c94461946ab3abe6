from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from core.forms import DayField, NumberField
from core.money import ZERO
from core.sentences import refusal
from core.steps import Forbidden
from indexation.forms.clause import HISTORY_SECTION, TERM_SECTIONS, TermsForm
from indexation.forms.fields import ASK_ORDERED, RatesField
from indexation.rules.conditions import check_consistent
from indexation.rules.terms import Facts
from indexation.wording.kinds.base import wording_of

_FIELD_OF_FACT = {
    "previous.signed_on": "earlier_signed_on",
    "previous.index_month": "earlier_index_month",
}


class CalculatorForm(TermsForm):
    starts_on = DayField()
    requested_on = DayField(label=_("Date of the request"))
    ends_on = DayField(label=_("Last day"), required=False)
    rates = RatesField(label=_("Rates without VAT"))
    contract_value = NumberField(
        label=_("Value without VAT"), decimal_places=2, min_value=0, required=False
    )
    ordered_value = NumberField(
        label=_("Already ordered, without VAT"), decimal_places=2, min_value=0, required=False
    )

    sections = [
        (
            _("Contract"),
            ["series", "starts_on", "requested_on", "rates", "contract_value", "ordered_value"],
        ),
        *TERM_SECTIONS,
        (_("End of the contract"), ["ends_on"]),
        HISTORY_SECTION,
    ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["earlier_signed_on"].help_text = ""
        wording = wording_of(self.instance.kind)
        self.fields["starts_on"].label = wording.starts_field
        self.fields["rates"].help_text = wording.rates_help
        if not self.instance.rule.recalculates_value:
            del self.fields["contract_value"], self.fields["ordered_value"]

    def clean(self) -> dict[str, Any] | None:
        typed = self.cleaned_data
        if typed.get("contract_value") is not None and typed.get("ordered_value", ZERO) is None:
            self.add_error("ordered_value", ASK_ORDERED)
        return super().clean()

    def has_adjusted_terms(self) -> bool:
        """Whether a field outside the first section is changed or faulty."""
        _title, basics = self.sections[0]
        return self.is_bound and not {*self.changed_data, *self.errors} <= set(basics)

    def facts(self) -> Facts:
        """Refuses, naming the field, what cannot all be true."""
        typed = self.cleaned_data
        facts = Facts(
            starts_on=typed["starts_on"],
            requested_on=typed["requested_on"],
            ends_on=typed["ends_on"],
            previous=self.instance.earlier,
            rates=typed["rates"],
            contract_value=typed.get("contract_value"),
            ordered_value=typed.get("ordered_value") or ZERO,
            ordered_stated=typed.get("ordered_value") is not None,
            from_current_rates=self.instance.from_current_rates,
        )
        try:
            check_consistent(facts)
        except Forbidden as error:
            field = error.field or ""
            raise ValidationError({_FIELD_OF_FACT.get(field, field): refusal(error)}) from None
        return facts
