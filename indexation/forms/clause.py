from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract
from core.forms import ScopedModelForm
from indexation.forms.fields import MOST_ITEM_FIELDS
from indexation.models import Clause
from indexation.models.clause import TERMS
from indexation.selectors import suitable_series
from indexation.selectors.presets import PRESETS

_RATIO_ONLY = ("start_month", "earlier_index_month")
_EXCESS_ONLY = ("figure_month_number", "from_current_rates")

TERM_SECTIONS = [
    (
        _("Figure and threshold"),
        ["series", "threshold_percent", "threshold_inclusive", "start_month"],
    ),
    (_("Waiting periods"), ["wait_months", "interval_months", "figure_month_number"]),
    (
        _("New rates"),
        ["share_percent", "cap_percent", "change_decimals", "rate_decimals", "from_current_rates"],
    ),
]
HISTORY_SECTION = (_("If it was recalculated before"), ["earlier_signed_on", "earlier_index_month"])


class TermsForm(ScopedModelForm[Clause]):
    """The terms of one kind of clause: the preset's if one is named, else the instance's."""

    threshold_inclusive = forms.TypedChoiceField(
        label=_("The change must"),
        choices=[(False, _("exceed the threshold")), (True, _("reach the threshold"))],
        coerce=lambda value: value == "True",
    )

    class Meta(ScopedModelForm.Meta):
        model = Clause
        fields = ["series", *TERMS]
        widgets = {"series": forms.Select({"class": "wide"})}

    def __init__(self, *args: Any, preset: str | None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        clause = self.instance
        if preset:
            clause.kind = PRESETS[preset].terms.kind.value
        series = suitable_series(self.user.organisation, clause.kind)
        self.fields["series"].queryset = series  # type: ignore[attr-defined]
        self.fields["series"].empty_label = None  # type: ignore[attr-defined]
        if preset:
            self.initial.update(PRESETS[preset].fields())
            # The official series are empty until somebody loads them, and the demo works offline.
            if made_up := series.filter(is_made_up=True).first():
                self.initial["series"] = made_up
        for name in _EXCESS_ONLY if clause.is_ratio else _RATIO_ONLY:
            del self.fields[name]

    def as_typed(self) -> Clause | None:
        """The unsaved clause that the form now describes, unless it has faults."""
        if self.is_bound:
            return self.instance if self.is_valid() else None
        clause = Clause(kind=self.instance.kind)
        for name in self.fields.keys() & TERMS:
            setattr(clause, name, self.initial.get(name))
        series = self.initial["series"]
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
