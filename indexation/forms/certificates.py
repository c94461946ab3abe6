from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django import forms
from django.conf import settings
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.forms import DayField, NumberField, ScopedForm, fields_of
from core.money import ZERO
from indexation.documents.adjustment import WRITERS
from indexation.models import Certificate, CertifiedBill
from indexation.rules.formula.certificates import counts_reviews
from indexation.rules.formula.terms import MOST_REVIEWS, FormulaTerms
from indexation.wording.adjustment_tables import bill_name

_HEAD = ("number", "dated_on", "period_ends_on")


def _money(label: str, currency: str, **options: Any) -> NumberField:
    return NumberField(
        label=f"{capfirst(label)} ({currency})", max_digits=14, decimal_places=2, **options
    )


def _suffixes(groups: Iterable[str]) -> dict[str, str]:
    """The main formula's fields bear the service's own names, so its refusals stand beside them."""
    return {group: f"_{at}" if group else "" for at, group in enumerate(dict.fromkeys(groups))}


class CertificateForm(ScopedForm):
    def __init__(
        self,
        *args: Any,
        terms: FormulaTerms,
        currency: str,
        certificate: Certificate | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        stored = certificate.certified if certificate else ()
        self.suffixes = _suffixes([*terms.formulas, *(bill.group for bill in stored)])
        self.fields.update(fields_of(Certificate, *_HEAD))
        self.sections = [(capfirst(_("payment certificate")), list(_HEAD))]
        for group, suffix in self.suffixes.items():
            self._add_bill(group, suffix, currency)
        if certificate:
            self.initial.update({name: getattr(certificate, name) for name in _HEAD})
        for bill in stored:
            suffix = self.suffixes[bill.group]
            self.initial.update(
                {f"amount{suffix}": bill.amount, f"excluded{suffix}": bill.excluded}
            )

    def _add_bill(self, group: str, suffix: str, currency: str) -> None:
        is_alone = len(self.suffixes) == 1
        amount = _money(_("amount for the period, without VAT"), currency, required=is_alone)
        excluded = _money(_("of which not indexed"), currency, required=False)
        if not group:
            amount.help_text = _(
                "This period's own, not the running total. A credit is negative, with the "
                "period of the certificate that it credits."
            )
            excluded.help_text = _("Such as extra work that was priced at today's prices.")
        self.fields |= {f"amount{suffix}": amount, f"excluded{suffix}": excluded}
        title = _("Amount") if is_alone else bill_name(group)
        self.sections.append((title, [f"amount{suffix}", f"excluded{suffix}"]))

    def arguments(self) -> dict[str, Any]:
        data, bills = self.cleaned_data, []
        for group, suffix in self.suffixes.items():
            amount, excluded = data[f"amount{suffix}"], data[f"excluded{suffix}"] or ZERO
            if amount is not None or excluded:
                bills.append(CertifiedBill(group=group, amount=amount or ZERO, excluded=excluded))
        return {name: data[name] for name in _HEAD} | {"bills": bills}


class EarlierAdjustmentsForm(ScopedForm):
    def __init__(self, *args: Any, terms: FormulaTerms, currency: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["paid"] = _money(_("Their sum, without VAT"), currency)
        self.fields["until_on"] = DayField(label=_("Date of the last certificate that it covers"))
        if counts_reviews(terms):
            self.fields["reviews"] = forms.IntegerField(
                label=_("Reviews so far"),
                min_value=0,
                max_value=MOST_REVIEWS,
                help_text=_("The last of them is taken to have been held on that date."),
            )
        self.suffixes = _suffixes(terms.formulas if terms.interval_months else ())
        for group, suffix in self.suffixes.items():
            label = ", ".join(filter(None, [_("Last percentage applied"), group]))
            self.fields[f"applied{suffix}"] = NumberField(
                label=label, min_value=Decimal(-99), max_value=Decimal(9999), required=False
            )

    def arguments(self) -> dict[str, Any]:
        data = self.cleaned_data
        applied = {group: data[f"applied{suffix}"] for group, suffix in self.suffixes.items()}
        return {
            "paid": data["paid"],
            "until_on": data["until_on"],
            "reviews": data.get("reviews", 0),
            "applied": {group: one for group, one in applied.items() if one is not None},
        }


class ShownTotalForm(forms.Form):
    """What the page said when its button was pressed."""

    expected_total = forms.DecimalField(max_digits=18, decimal_places=2)


class ReversalForm(ScopedForm):
    reason = forms.CharField(
        label=gettext_lazy("Reason"), max_length=2000, widget=forms.Textarea({"rows": 3})
    )
    later = forms.IntegerField(widget=forms.HiddenInput)


class StatementFileForm(forms.Form):
    format = forms.ChoiceField(choices=[(one, one) for one in WRITERS], required=False)
    language = forms.ChoiceField(choices=settings.LANGUAGES, required=False)

    def asked_for(self) -> dict[str, Any]:
        if not self.is_valid():
            raise forms.ValidationError(self.errors.as_data())
        return self.cleaned_data
