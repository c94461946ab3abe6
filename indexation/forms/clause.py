from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from contracts.models import Contract
from core.forms import ScopedModelForm
from core.term_fields.forms import form_field
from core.term_fields.labels import translated
from indexation.forms.fields import MOST_ITEM_FIELDS
from indexation.models import Clause
from indexation.models.clause import COLUMNS, TERMS
from indexation.rules.terms import SECTIONS, THRESHOLD
from indexation.selectors import suitable_series
from indexation.selectors.presets import as_offered, presets_for
from series.selectors import find_series


def _term_sections() -> list[tuple[StrOrPromise, list[str]]]:
    names: dict[str, list[str]] = {section: [] for section in SECTIONS} | {THRESHOLD: ["series"]}
    for name, declared in COLUMNS.items():
        names[declared.term.section].append(name)
    return [(translated(section), fields) for section, fields in names.items()]


TERM_SECTIONS = _term_sections()
HISTORY_SECTION = (_("If it was recalculated before"), ["earlier_signed_on", "earlier_index_month"])


class TermsForm(ScopedModelForm[Clause]):
    """The terms of one kind of clause: the preset's if one is named, else the instance's."""

    class Meta(ScopedModelForm.Meta):
        model = Clause
        fields = ["series", *TERMS]
        widgets = {"series": forms.Select({"class": "wide"})}

    def __init__(self, *args: Any, preset: str | None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, declared in COLUMNS.items():
            if declared.term.asked:
                self.fields[name] = form_field(declared)
        clause = self.instance
        organisation = self.user.organisation
        offered = as_offered(presets_for(organisation)[preset], organisation) if preset else None
        usual = offered.fields() if offered else {}
        for name in usual.keys() - {"series"}:
            setattr(clause, name, usual[name])
        series = suitable_series(self.user.organisation, clause.kind)
        self.fields["series"].queryset = series  # type: ignore[attr-defined]
        self.fields["series"].empty_label = None  # type: ignore[attr-defined]
        if offered:
            self.initial.update(usual)
            self.initial["series"] = find_series(offered.series_code, organisation)
        del self.fields["earlier_count"]  # neither kind limits their number
        for name in COLUMNS.keys() - clause.rule.columns.keys():
            del self.fields[name]
        if not clause.rule.has_start_index:
            del self.fields["earlier_index_month"]

    def as_typed(self) -> Clause | None:
        """The unsaved clause that the form now describes, unless it has faults."""
        if self.is_bound:
            return self.instance if self.is_valid() else None
        clause = Clause(kind=self.instance.kind, own_terms=self.instance.own_terms)
        for name in self.fields.keys() & TERMS:
            setattr(clause, name, self.initial.get(name))
        if (series := self.initial["series"]) is None:
            return None
        clause.series_id = getattr(series, "pk", series)
        return clause


class ClauseForm(TermsForm):
    indexed_item_ids = forms.TypedMultipleChoiceField(
        label=_("Rates that a recalculation changes"),
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    sections = [*TERM_SECTIONS, (_("Rates"), ["indexed_item_ids"]), HISTORY_SECTION]

    def __init__(self, *args: Any, contract: Contract, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.instance.contract = contract
        items = contract.items.all()[: MOST_ITEM_FIELDS + 1]
        if 0 < len(items) <= MOST_ITEM_FIELDS:
            choices = [(item.pk, f"{item.code}. {item.name}") for item in items]
            self.fields["indexed_item_ids"].choices = choices  # type: ignore[attr-defined]
            self.initial["indexed_item_ids"] = [item.pk for item in items if item.is_indexed]
        else:
            del self.fields["indexed_item_ids"]
