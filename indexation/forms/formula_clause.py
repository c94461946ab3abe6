"""A contract's price formula, with the facts that it needs and each item's group."""

import hashlib
import json
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS
from django.http import QueryDict
from django.utils.translation import gettext as _

from contracts.models import Contract, RateItem
from core.forms import fields_of
from core.steps import Forbidden
from core.tables import folded
from core.term_fields.nested import Rows
from indexation.forms.fields import MOST_ITEM_FIELDS
from indexation.forms.formula import FormulaForm
from indexation.models import Clause
from indexation.models.clause import HISTORY
from indexation.rules.formula.needs import NEEDS, needs_of
from indexation.rules.formula.terms import Component, FormulaTerms
from indexation.selectors import certificates
from indexation.wording.plain_words import plain_words

_MAIN, _NOT_INDEXED = "main", "none"


def _digest(clause: Clause | None) -> str:
    stored = [clause.kind, clause.own_terms] if clause else None
    return hashlib.sha256(json.dumps(stored, sort_keys=True).encode()).hexdigest()[:12]


class FormulaClauseForm(FormulaForm):
    # `core.edits` compares field with field, so it cannot see a row that somebody has added.
    opened_on_terms = forms.CharField(widget=forms.HiddenInput, required=False)

    edits_record = True
    left_out = [(Component, "end")]  # a contract's clause is reviewed again and again

    def __init__(
        self,
        *args: Any,
        contract: Contract,
        stored: Clause | None,
        start: FormulaTerms,
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, start=start, **kwargs)
        self.contract, self.stored = contract, stored
        self.initial["opened_on_terms"] = _digest(stored)
        self.fields |= fields_of(Clause, *HISTORY)
        self.initial.update({name: getattr(stored, name, None) for name in HISTORY})
        self._ask_for_facts()
        # A certificate names its own group.
        self._items = [] if start.on_payments else list(contract.items.all())
        self._ask_for_groups()

    def _ask_for_facts(self) -> None:
        """One that was typed here stays asked for, though somebody has since given it."""
        known = {need.fact: getattr(self.contract, need.fact) for need in NEEDS}
        asked = [name for name, fact in known.items() if fact is None or self.data.get(name)]
        self.fields |= fields_of(Contract, *asked) if asked else {}
        self.initial.update({name: known[name] for name in asked})
        self.ask_beside_terms(self.start, asked)

    @property
    def _groups(self) -> Rows:
        groups = self.parts["groups"]
        assert isinstance(groups, Rows)
        return groups

    def _row_of(self, item: RateItem) -> str:
        """A group goes by its row, so that its items follow when it is renamed."""
        names = [folded(group.name) for group in self.start.groups]
        return f"groups-{names.index(own)}" if (own := folded(item.group)) in names else _MAIN

    def _ask_for_groups(self) -> None:
        named = [(row.name, self[f"{row.name}-name"].value()) for row in self._groups.rows]
        choices = [
            (_MAIN, _("The main formula")),
            *((row, name) for row, name in named if name),
            (_NOT_INDEXED, _("Not indexed")),
        ]
        for item in self._items if len(self._items) <= MOST_ITEM_FIELDS else ():
            row = self._row_of(item)
            label = f"{item.code}. {item.name}"
            if item.group and row == _MAIN:
                label += " " + _("(its cost group was “%(name)s”)") % {"name": item.group}
            self.fields[f"item-{item.pk}"] = forms.ChoiceField(
                label=label,
                choices=choices,
                widget=forms.Select({"data-live-choices": True}),
            )
            self.initial[f"item-{item.pk}"] = row if item.is_indexed else _NOT_INDEXED

    def item_fields(self) -> list[forms.BoundField]:
        return [self[name] for item in self._items if (name := f"item-{item.pk}") in self.fields]

    def has_too_many_items(self) -> bool:
        return len(self._items) > MOST_ITEM_FIELDS

    def history_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in HISTORY]

    def folded_names(self) -> set[str]:
        return super().folded_names() | set(HISTORY)

    def consistent(self, terms: FormulaTerms) -> FormulaTerms | None:
        issued = certificates.standing_statements().filter(contract=self.contract)
        if not terms.on_payments and issued.exists():
            self.refuse(Forbidden(certificates.said("clause-in-use"), "applies_to"))
            return None
        found = super().consistent(terms)
        for path, name in self.field_at.items():
            if path.endswith(".series") and name in self.errors and not self[name].data:
                self.errors[name] = self.error_class([_("Choose the series that it follows.")])
        return found

    def clean(self) -> dict[str, Any] | None:
        cleaned = super().clean()
        for need in needs_of(self.terms) if self.terms else ():
            is_lacking = need.fact in self.fields and self.cleaned_data.get(need.fact, "") is None
            if need.is_required and is_lacking:
                self.add_error(need.fact, _("The clause's terms need this."))
        return cleaned

    def _post_clean(self) -> None:
        """Comes after the check of `core.edits`, whose refusal it completes."""
        now, opened_on = _digest(self.stored), self.data.get("opened_on_terms")
        if not (self.stored and opened_on and opened_on != now) or self.stored.terms == self.terms:
            return
        said = [
            _("Nothing was saved, because this record was changed after you opened the form."),
            _("The clause now reads:"),
            *plain_words(self.stored),
            _("Saving again replaces that with what stands here."),
        ]
        self.add_error(None, " ".join(said[self.has_error(NON_FIELD_ERRORS, "stale") :]))
        if isinstance(self.data, QueryDict):
            self.data = self.data.copy()
            self.data["opened_on_terms"] = now

    def facts(self) -> dict[str, Any]:
        """Those of the contract that were typed here."""
        typed = self.cleaned_data if self.is_bound else {}
        return {need.fact: typed[need.fact] for need in NEEDS if typed.get(need.fact) is not None}

    def arguments(self) -> dict[str, Any]:
        """For `set_clause`."""
        assert self.terms
        typed, rows = self.cleaned_data, (row.name for row in self._groups.filled)
        names = dict(zip(rows, (group.name for group in self.terms.groups), strict=True))
        groups, indexed = {}, []
        for item in self._items:
            was = self._row_of(item)
            chosen = typed.get(f"item-{item.pk}", was if item.is_indexed else _NOT_INDEXED)
            indexed += [] if chosen == _NOT_INDEXED else [item.pk]
            group = names.get(was if chosen == _NOT_INDEXED else chosen, "")
            is_untouched = was == _MAIN and f"item-{item.pk}" not in typed
            if group != item.group and not is_untouched:
                groups[item.pk] = group
        return {name: typed[name] for name in HISTORY} | {
            "terms": self.terms,
            "facts": self.facts(),
            "item_groups": groups,
            "indexed_item_ids": indexed if self.item_fields() else None,
        }
