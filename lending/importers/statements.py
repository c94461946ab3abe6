from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.forms import ScopedForm
from core.imports.importer import Importer, register
from core.tables import Row
from lending.importers.camt import read_camt
from lending.importers.statement_tables import COLUMNS, currency_of, read_rows
from lending.models import BankStatement, LineState
from lending.models.facility import validate_account
from lending.selectors.statements import warnings
from lending.services.statement_content import Statement
from lending.services.statements import import_statements

_STATEMENTS_CHECKED = 20


class StatementOptions(ScopedForm):
    account = forms.CharField(
        label=_("Statement's account"),
        required=False,
        max_length=50,
        validators=[validate_account],
        help_text=_("The IBAN, for a table that has no column for it."),
    )
    is_substitute = forms.BooleanField(
        label=_("It is a substitute account (clause 7.6)"),
        required=False,
        help_text=_("What is paid to it on a non-working day counts on the next working day."),
    )


@register
class StatementImporter(Importer):
    """Gathers the whole file first, since its balances and its repeats show only in the whole."""

    key = "statement"
    title = _("Bank statement")
    description = _(
        "ISO 20022 camt.053 XML as the bank sends it, or a table. Payments that clearly belong to "
        "a facility are booked, and doubtful ones wait for a decision. An overdraft's own account "
        "feeds that overdraft. Statements may overlap."
    )
    columns = COLUMNS
    changes_money = True
    options_form = StatementOptions
    quick_bytes = 50_000  # each payment replays a facility

    def __init__(self, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.from_xml: list[Statement] = []
        self.rows: list[Row] = []
        self.stored: list[BankStatement] = []

    def read(self) -> Iterable[Row] | None:
        if self.source.kind != "xml":
            return None
        self.from_xml = read_camt(self.source.chunks())
        lines = ((one.currency, line) for one in self.from_xml for line in one.lines)
        return (
            Row(number, asdict(line) | {"currency": currency})
            for number, (currency, line) in enumerate(lines, 1)
        )

    def apply(self, rows: list[Row]) -> None:
        if not self.from_xml:
            self.rows += rows
            for row in rows:
                with self.checking(row):
                    row.require_currency(currency_of(row))

    def finish(self) -> None:
        assert self.by
        intake = import_statements(
            statements=self.from_xml or read_rows(self.rows, self.options.get("account", "")),
            by=self.by,
            file_name=self.source.name,
            is_substitute=bool(self.options.get("is_substitute")),
        )
        self.stored, self.already_there = intake.statements, intake.repeated
        self.added = sum(not line.is_carried for line in intake.lines)
        if states := Counter(line.state for line in intake.lines if not line.is_carried):
            text = gettext("Booked: %(booked)s. To decide: %(waiting)s. Set aside: %(aside)s.")
            self.notes.append(
                text
                % {
                    "booked": states[LineState.BOOKED],
                    "waiting": states[LineState.WAITING],
                    "aside": states[LineState.SET_ASIDE],
                }
            )
        found = (text for one in self.stored[:_STATEMENTS_CHECKED] for text in warnings(one))
        self.notes += dict.fromkeys(found)

    def result_url(self) -> str:
        if len(self.stored) == 1:
            return self.stored[0].get_absolute_url()
        return reverse("admin:lending_bankstatement_changelist")
