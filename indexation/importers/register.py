from collections import Counter
from typing import Any

from django import forms
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from contracts.importers import (
    CONTRACT_COLUMNS,
    CONTRACT_NUMBER,
    PARTY_COLUMNS,
    RATE_COLUMNS,
    ContractRows,
    PartyRows,
    RateRows,
)
from contracts.models import Contract
from core.forms import ScopedForm
from core.imports.importer import Importer, Part, register
from core.models import User
from core.tables import Row
from indexation.importers.clauses import ClauseRows
from indexation.importers.columns import PRESET, TERMS
from indexation.importers.formula_columns import FORMULA_COLUMNS
from indexation.models import Outcome
from indexation.rules.kinds import KINDS
from indexation.selectors.presets import NO_CLAUSE_TITLE, presets_for
from indexation.services import refresh_verdicts


class RegisterOptions(ScopedForm):
    usual_clause = forms.ChoiceField(
        label=_("Price clause of the contracts whose row names none"),
        required=False,
    )

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, user=user, **kwargs)
        presets = presets_for(self.user.organisation).items()
        choices = [("", NO_CLAUSE_TITLE), *((key, one.title) for key, one in presets)]
        self.fields["usual_clause"].choices = choices  # type: ignore[attr-defined]


@register
class RegisterImporter(Importer):
    key = "register"
    title = _("Contract register")
    description = _(
        "All your contracts with their price clauses, rates and parties, from one workbook. You "
        "see at once which of them may be recalculated. Only the sheet of contracts is needed."
    )
    options_form = RegisterOptions
    parts = [
        Part(
            "parties",
            _("Parties"),
            PARTY_COLUMNS,
            aliases=["suppliers", "šalys", "tiekėjai", "įmonės", "strony", "kontrahenci"],
            optional=True,
        ),
        Part(
            "contracts",
            _("Contracts"),
            [*CONTRACT_COLUMNS, PRESET, *TERMS, *FORMULA_COLUMNS],
            aliases=["register", "sutartys", "sutarčių registras", "umowy", "rejestr umów"],
        ),
        Part(
            "rates",
            _("Rates"),
            [CONTRACT_NUMBER, *RATE_COLUMNS],
            aliases=["prices", "įkainiai", "kainos", "stawki", "ceny"],
            optional=True,
        ),
    ]

    def start(self) -> None:
        self._parties, self._rates = PartyRows(self), RateRows(self)
        self._contracts: ContractRows | None = None
        self._clauses = ClauseRows(self, self.options.get("usual_clause", ""))
        self._ids: set[int] = set()

    def apply_part(self, part: str, rows: list[Row]) -> None:
        if part == "parties":
            self._parties.save(rows)
        elif part == "contracts":
            # Made only now, so that it knows the parties of the sheet before.
            self._contracts = self._contracts or ContractRows(self)
            pairs = self._contracts.save(rows)
            self._clauses.save(pairs, self._contracts.touched)
            self._ids.update(contract.pk for contract, _row in pairs)
        else:
            self._ids |= self._rates.save(rows)

    def finish(self) -> None:
        ids, unpriced = sorted(self._ids), 0
        outcomes: Counter[str] = Counter()
        moving_value = [key for key, rule in KINDS.items() if rule.recalculates_value]
        fixed_price = Q(value__isnull=False, clause__kind__in=moving_value)
        for start in range(0, len(ids), self.batch_size):
            batch = ids[start : start + self.batch_size]
            outcomes.update(verdict.outcome for verdict in refresh_verdicts(batch))
            indexed = Contract.objects.filter(pk__in=batch, clause__isnull=False)
            unpriced += indexed.filter(items=None).exclude(fixed_price).count()
        counts = [(outcome.label, outcomes[outcome]) for outcome in Outcome]
        counts.append((_("No price clause"), len(ids) - outcomes.total()))
        self.notes.append(" ".join(f"{label}: {count}." for label, count in counts if count))
        self._advise(outcomes, unpriced)

    def _advise(self, outcomes: Counter[str], unpriced: int) -> None:
        if not outcomes:
            self.notes.append(
                gettext(
                    "To see which contracts qualify, fill in the column “Price clause”, or choose "
                    "a clause when you upload the file."
                )
            )
        if outcomes[Outcome.FIGURE_MISSING]:
            self.notes.append(
                gettext(
                    "Pull or import the missing figures, and the verdicts follow by themselves."
                )
            )
        if unpriced:
            text = ngettext(
                "%(count)s contract has no rates yet. It needs them before a request.",
                "%(count)s contracts have no rates yet. They need them before a request.",
                unpriced,
            )
            self.notes.append(text % {"count": unpriced})
        if kept := self._clauses.kept:
            text = ngettext(
                "%(count)s clause was adjusted in Ratebook, and keeps those terms.",
                "%(count)s clauses were adjusted in Ratebook, and keep those terms.",
                kept,
            )
            self.notes.append(text % {"count": kept})

    def result_url(self) -> str:
        return reverse("indexation:verdicts")
