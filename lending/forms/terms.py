"""A facility's terms, as they are signed and as they are amended."""

from collections.abc import Iterator
from dataclasses import fields
from itertools import permutations
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.money import ZERO
from core.term_fields.labels import translated
from core.terms import Declared, terms_of
from lending.forms.base import GuidedForm, Sections
from lending.forms.fields import field_of
from lending.rules.terms import (
    SECTIONS,
    Group,
    Interest,
    Method,
    Product,
    Successor,
    Terms,
)
from lending.wording.facts import order_of
from series.models import Kind
from series.selectors import visible_series

_BLANK = ("", "–")

_INTEREST = {name: one for name, one in terms_of(Interest).items() if name != "successor"}
_SUCCESSOR = {f"successor_{name}": one for name, one in terms_of(Successor).items()}
_TERMS = {name: one for name, one in terms_of(Terms).items() if name != "interest"}

# The rules need these wherever they apply, and the form starts with these answers.
_NEEDED = ("method", "first_payment_on", "repayments", "fixed_percent", "margin_percent")
_USUAL = {"product": Product.BUSINESS_CREDIT, "method": Method.ANNUITY}


def _asked_under(section: str) -> Iterator[str]:
    """Lists come last, being the tallest."""
    terms = terms_of(Terms)
    names = dict.fromkeys([*Terms.asked_first, *terms])
    for name in sorted(names, key=lambda name: terms[name].is_list):
        if terms[name].term.section != section:
            continue
        if name == "interest":
            yield from dict.fromkeys(["rate_kind", *_INTEREST, "successor_series", *_SUCCESSOR])
        else:
            yield name


def _orders() -> list[tuple[str, str]]:
    return [(" ".join(order), order_of(order)) for order in permutations(Group)]


class TermsForm(GuidedForm):
    rate_kind = forms.ChoiceField(
        label=_("Kind of rate"),
        choices={"fixed": _("Fixed rate"), "variable": _("Benchmark plus margin")},
        initial="fixed",
    )

    sections: Sections = [(translated(title), list(_asked_under(title))) for title in SECTIONS]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        rates = visible_series(kwargs["user"].organisation_id).filter(kind=Kind.INTEREST_RATE)
        self._benchmarks = [(series.code, str(series)) for series in rates]
        has_successor = ("successor_series", [code for code, _name in self._benchmarks])
        self.when = {
            **self.when,
            **dict.fromkeys(_SUCCESSOR, has_successor),
            "successor_series": ("rate_kind", ["variable"]),
        }
        super().__init__(*args, **kwargs)

    def declared(self) -> dict[str, Declared]:
        return _TERMS | _INTEREST | _SUCCESSOR

    def field_of(self, name: str, declared: Declared) -> forms.Field:
        term = declared.term
        label = translated(term.asked or term.label)
        if declared.name == "series":
            return forms.ChoiceField(
                label=label,
                help_text=translated(term.help),
                choices=[_BLANK, *self._benchmarks],
                required=name == "series",
            )
        if name == "allocation":
            return forms.TypedChoiceField(
                label=label,
                choices=_orders,
                coerce=lambda order: tuple(map(Group, order.split())),
                required=False,
                empty_value=None,
            )
        changes: dict[str, Any] = {"required": True} if name in _NEEDED else {}
        if name in _USUAL:
            changes["initial"] = _USUAL[name]
        return field_of(declared, **changes)

    def interest(self) -> Interest:
        data, successor = self.cleaned_data, None
        if series := data.get("successor_series"):
            spread = data["successor_spread_percent"] or ZERO
            successor = Successor(data["successor_on"], series, spread)
        return Interest(**self.given(list(_INTEREST)), successor=successor)

    def terms(self) -> Terms:
        return Terms(**self.given(list(_TERMS)), interest=self.interest())


def as_initial(terms: Terms) -> dict[str, Any]:
    interest = terms.interest
    initial = {name: getattr(terms, name) for name in _TERMS}
    initial |= {name: getattr(interest, name) for name in _INTEREST}
    if interest.successor:
        initial |= {
            f"successor_{part.name}": getattr(interest.successor, part.name)
            for part in fields(Successor)
        }
    rate_kind = "variable" if interest.series else "fixed"
    return initial | {"rate_kind": rate_kind, "allocation": " ".join(terms.allocation)}
