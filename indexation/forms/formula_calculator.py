from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract
from core.forms import DayField, fields_of
from core.steps import Forbidden
from indexation.forms.fields import RatesField
from indexation.forms.formula import FormulaForm
from indexation.rules.formula.facts import NO_PAST, Facts, Item, Occasion
from indexation.rules.formula.needs import NEEDS
from indexation.rules.formula.outcome import Outcome
from indexation.rules.formula.review import review
from indexation.rules.formula.runs import run_until
from indexation.rules.formula.terms import Component, FormulaTerms, Trigger
from indexation.selectors.figures import published_figures

_BASICS = ("concluded_on", "requested_on", "rates", "period_ends_on")
_FIELD_OF_FACT = {"contract_value": "value", "amount": "rates", "on": "requested_on"}


def _typed_first(formula: tuple[Component, ...]) -> tuple[Component, ...]:
    """A preset comes with its series chosen, and whoever types both figures means those."""
    return tuple(
        one if None in (one.start, one.end) else replace(one, series="") for one in formula
    )


class FormulaCalculatorForm(FormulaForm):
    """One review or certificate, as the first under its contract; or a band's crossings."""

    concluded_on = DayField(label=_("Contract concluded on"), required=False)
    requested_on = DayField(label=_("Day of the review or certificate"), required=False)
    rates = RatesField(
        label=_("Rates, or the certificate's amount, without VAT"),
        help_text=_("One on each line. With groups, each is worked out for every group."),
    )
    period_ends_on = DayField(label=_("The certificate's period ends on"), required=False)

    no_series = _("Not held here: type its figures")
    upfront = ("start", "end")

    def __init__(self, *args: Any, start: FormulaTerms, **kwargs: Any) -> None:
        super().__init__(*args, start=start, **kwargs)
        self.trigger = start.trigger
        self.fields |= fields_of(Contract, "in_force_on", *dict.fromkeys(one.fact for one in NEEDS))
        self.beside["waits_from"] = ["in_force_on"]
        self.ask_beside_terms(start, {need.fact for need in NEEDS})
        if not start.on_payments:
            self.beside["applies_to"] = ["period_ends_on"]
        for name, field in self.fields.items():
            if name.endswith("-start"):
                field.help_text = ""
            elif name.endswith("-end"):
                field.help_text = _("With both figures typed, the series is not used.")

    def basics(self) -> list[Any]:
        return [self[name] for name in _BASICS if name not in self.beside.get("applies_to", ())]

    def consistent(self, terms: FormulaTerms) -> FormulaTerms | None:
        """Typed figures are those of one review, whatever brings it about."""
        groups = (replace(one, components=_typed_first(one.components)) for one in terms.groups)
        terms = replace(terms, components=_typed_first(terms.components), groups=tuple(groups))
        is_typed = not any(one.series for formula in terms.formulas.values() for one in formula)
        self.trigger = terms.trigger
        if is_typed and terms.trigger is not Trigger.REQUEST:
            terms = replace(terms, trigger=Trigger.REQUEST)
        return super().consistent(terms)

    def _facts(self, terms: FormulaTerms) -> Facts:
        typed = self.cleaned_data
        rates = [] if terms.on_payments else list(enumerate(typed["rates"], 1))
        return Facts(
            tender_on=typed["tender_on"],
            concluded_on=typed["concluded_on"],
            in_force_on=typed["in_force_on"] or typed["concluded_on"],
            due_on=typed["due_on"],
            contract_value=typed["value"],
            items=tuple(
                Item(f"{group}, {number}" if group else str(number), rate, group)
                for group in terms.formulas
                for number, rate in rates
            ),
        )

    def _occasion(self, terms: FormulaTerms) -> Occasion:
        """Typed figures need no days, and have them only if the contract's is given."""
        typed = self.cleaned_data
        if terms.series_codes and not typed["concluded_on"]:
            raise ValidationError({"concluded_on": _("The clause's terms need this.")})
        on = typed["requested_on"] if typed["concluded_on"] else None
        if terms.on_payments and len(typed["rates"]) != 1:
            raise ValidationError({"rates": _("A certificate has one amount.")})
        amount = typed["rates"][0] if terms.on_payments else None
        return Occasion(on, amount, typed["period_ends_on"])

    def _reviews(self, terms: FormulaTerms) -> tuple[list[Outcome], Outcome]:
        occasion, facts = self._occasion(terms), self._facts(terms)
        sources = {code: published_figures(one) for code, one in self.series.items()}
        crossings = []
        if terms.trigger is Trigger.CROSSING and occasion.on:
            crossings = run_until(terms=terms, facts=facts, sources=sources, until=occasion.on)
        past = crossings[-1].after if crossings else NO_PAST
        found = review(terms=terms, occasion=occasion, facts=facts, sources=sources, past=past)
        for one in crossings or [found]:
            if one.fault:
                raise Forbidden(one.fault, "rate_decimals")
        return crossings, found

    def outcomes(self) -> tuple[list[Outcome], Outcome] | None:
        """The crossings up to the day, and the day's own review after them.

        None if it is refused, and the refusal then stands beside its field.
        """
        assert self.terms
        self.field_at |= _FIELD_OF_FACT
        try:
            return self._reviews(self.terms)
        except (Forbidden, ValidationError) as error:
            self.refuse(error)
            return None
