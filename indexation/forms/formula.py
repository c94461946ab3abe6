"""The terms of a price formula, as the clause form and the calculator both ask for them."""

from collections.abc import Collection, Iterable
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.forms import ScopedForm
from core.steps import Forbidden
from core.term_fields.labels import translated
from core.term_fields.nested import ADD, REMOVE, NestedTerms, Part
from core.terms import Declared, Unit
from indexation.rules.formula.consistency import contradictions
from indexation.rules.formula.needs import NEEDS, needs_of
from indexation.rules.formula.terms import FormulaTerms
from indexation.selectors.formula_figures import followable_series, formula_series
from series.models import Series

# A heading, and under it each term with the fields that stand beside it.
Section = tuple[StrOrPromise, list[tuple[Part, list[forms.BoundField]]]]


class FormulaForm(NestedTerms, ScopedForm):
    """Shows the terms in `shown`, and folds the others away. `terms` is None while one is wrong."""

    no_series: StrOrPromise = "–"

    def __init__(
        self, *args: Any, start: FormulaTerms, shown: Collection[str], **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self._choices = self._series_choices(followable_series(self.user.organisation))
        self.add_terms(start)
        self.start, self.shown = start, set(shown)
        self.beside: dict[str, list[str]] = {}
        self.said_faults: list[tuple[str, str]] = []
        self.terms: FormulaTerms | None = None
        self.series: dict[str, Series] = {}

    def _series_choices(self, series: Iterable[Series]) -> list[tuple[StrOrPromise, Any]]:
        """Should two have one code, the organisation's own is the one that is followed."""
        by_code = {one.code: one for one in sorted(series, key=lambda one: not one.is_official)}
        shelves: dict[StrOrPromise, list[tuple[str, str]]] = {}
        for one in sorted(
            by_code.values(), key=lambda one: (one.is_daily, one.is_official, str(one))
        ):
            shelf = _("Official series") if one.is_official else _("Your organisation's series")
            shelf = _("Prices and exchange rates by day") if one.is_daily else shelf
            shelves.setdefault(shelf, []).append((one.code, str(one)))
        return list(shelves.items())

    def term_field(self, declared: Declared) -> forms.Field:
        field = super().term_field(declared)
        if declared.term.unit is not Unit.SERIES:
            return field
        return forms.ChoiceField(
            label=field.label,
            help_text=field.help_text,
            required=False,
            choices=[("", self.no_series if declared.name == "series" else "–"), *self._choices],
            widget=forms.Select({"data-live-choices": True}),
        )

    def ask_beside_terms(self, start: FormulaTerms, facts: Collection[str]) -> None:
        """Each of these fields stands beside the term that needs it, or else one that might."""
        needed = needs_of(start)
        for fact in facts:
            need = next(one for one in (*needed, *NEEDS) if one.fact == fact)
            self.beside.setdefault(need.term, []).append(fact)
            if need in needed:
                self.shown.add(need.term)

    def _faults_of(self, terms: FormulaTerms) -> list[Forbidden | ValidationError]:
        if found := contradictions(terms):
            return [*found]
        try:
            self.series = formula_series(terms, self.user.organisation)
        except ValidationError as error:
            return [error]
        return []

    def consistent(self, terms: FormulaTerms) -> FormulaTerms | None:
        """Each fault goes beside its field."""
        faults = self._faults_of(terms)
        for fault in faults:
            self.refuse(fault)
        return None if faults else terms

    def clean(self) -> dict[str, Any] | None:
        typed = self.read_terms()
        self.terms = typed and self.consistent(typed)
        return super().clean()

    def as_typed(self) -> FormulaTerms | None:
        """The terms that the form now describes, unless they have faults."""
        if self.is_bound:
            self.is_valid()
        elif not self._faults_of(self.start):
            self.terms = self.start
        return self.terms

    def _sections(self, *, shown: bool) -> list[Section]:
        sections: dict[str, list[tuple[Part, list[forms.BoundField]]]] = {}
        for name, part in self.parts.items():
            if (name in self.shown) == shown:
                beside = [self[one] for one in self.beside.get(name, ())]
                sections.setdefault(part.declared.term.section, []).append((part, beside))
        return [(translated(heading), parts) for heading, parts in sections.items()]

    def shown_sections(self) -> list[Section]:
        return self._sections(shown=True)

    def folded_sections(self) -> list[Section]:
        return self._sections(shown=False)

    def folded_names(self) -> set[str]:
        folded = self.parts.keys() - self.shown
        return {
            one
            for name in folded
            for one in (*self.parts[name].names(), *self.beside.get(name, ()))
        }

    def is_unfolded(self) -> bool:
        """A folded term is changed or faulty, or has just been given a row."""
        if not self.is_bound:
            return False
        touched = {*self.errors, self.data.get(ADD), self.data.get(REMOVE, "").rpartition("-")[0]}
        touched |= {name for name in self.changed_data if self[name].data or self[name].initial}
        return not touched.isdisjoint(self.folded_names())

    def hush(self) -> None:
        """Adding or removing a row is no attempt to save, so no field is marked yet."""
        self.said_faults = self.faults()
        for name in [name for name in self.errors if name != NON_FIELD_ERRORS]:
            del self.errors[name]

    def faults(self) -> list[tuple[str, str]]:
        """Each error once, with the label of its field."""
        found = ((str(field.label), str(text)) for field in self for text in field.errors)
        return self.said_faults or list(dict.fromkeys(found))
