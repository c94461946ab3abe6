from collections import Counter

from django import forms
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract
from core import events
from core.forms import NumberField, ScopedForm
from core.imports.importer import register
from core.tables import DayColumn, NumberColumn, Row, TableError, TextColumn
from freight.importers.columns import (
    BASE_ALIASES,
    CURRENCY,
    DAY_ALIASES,
    REFERENCE,
    SHIPMENT,
    stated_in,
)
from freight.importers.contract_files import ContractFile
from freight.models import Invoice, InvoiceLine
from freight.models.invoice import USUAL_TOLERANCE
from freight.rules.limits import MOST_MONEY
from freight.selectors.prices import PriceList
from freight.services.checking import check
from freight.services.locks import lock_scheme_of

_MOST_INVOICES = 500
_STORED_OTHERWISE = _("Invoice %(number)s is stored with other lines. Delete its check first.")


class InvoiceOptions(ScopedForm):
    number = forms.CharField(
        label=_("Invoice number"),
        max_length=60,
        required=False,
        help_text=_("Needed where the file has no column for it."),
    )
    tolerance = NumberField(
        label=_("Tolerance"),
        decimal_places=2,
        min_value=0,
        max_value=10_000,
        initial=USUAL_TOLERANCE,
        required=False,
        help_text=_("A line that differs by no more than this amount counts as correct."),
    )


@register
class InvoiceImporter(ContractFile):
    key = "freight-invoice"
    title = _("Carrier's invoice to check")
    description = _(
        "Each line is matched to a stored order by its number. A line without one is checked if "
        "it gives the day of the order, and its lane and load or its base price."
    )
    target_model = Contract
    options_form = InvoiceOptions
    columns = [
        TextColumn(
            "invoice",
            _("Invoice number"),
            aliases=["invoice no", "sąskaita", "sąskaitos nr", "faktura", "nr faktury"],
            max_length=60,
            required=False,
            example="FV/101",
        ),
        REFERENCE,
        NumberColumn(
            "billed",
            _("Billed"),
            aliases=["net amount", "net", "amount", "suma be pvm", "suma", "netto", "kwota"],
            places=2,
            minimum=-MOST_MONEY,
            maximum=MOST_MONEY,
            example="1263.00",
            help=_("With both adjustments, without VAT."),
        ),
        NumberColumn(
            "billed_base",
            _("Base price"),
            aliases=BASE_ALIASES,
            places=2,
            minimum=-MOST_MONEY,
            maximum=MOST_MONEY,
            required=False,
            example="1250.00",
        ),
        DayColumn(
            "stated_on", _("Taken on"), aliases=DAY_ALIASES, required=False, example="2024-03-15"
        ),
        *SHIPMENT,
        CURRENCY,
    ]

    def start(self) -> None:
        self.scheme = lock_scheme_of(self.target)
        self.invoices: dict[str, Invoice] = {}
        self.lengths = Counter[str]()

    def _invoice(self, number: str) -> Invoice:
        if number not in self.invoices:
            if len(self.invoices) == _MOST_INVOICES:
                text = gettext("A file may hold up to %(limit)s invoices.")
                raise TableError(text % {"limit": _MOST_INVOICES})
            tolerance = self.options.get("tolerance")
            self.invoices[number], _new = Invoice.objects.get_or_create(
                organisation_id=self.target.organisation_id,
                contract=self.target,
                number=number,
                defaults={
                    "currency": self.target.currency,
                    "tolerance": USUAL_TOLERANCE if tolerance is None else tolerance,
                },
            )
        return self.invoices[number]

    def _line(self, row: Row) -> InvoiceLine:
        if not (number := row["invoice"] or self.options.get("number")):
            raise TableError(row.problem(gettext("Give the invoice's number."), "invoice"))
        self.lengths[number] += 1
        return InvoiceLine(
            organisation_id=self.target.organisation_id,
            invoice=self._invoice(number),
            position=self.lengths[number],
            **stated_in(row, InvoiceLine.STATED),
        )

    def apply(self, rows: list[Row]) -> None:
        before = self.lengths.copy()
        given = [(row, self._line(row)) for row in rows if self.is_in_currency(row, self.target)]
        places = Q(pk__in=[])
        for number in {line.invoice.number for _row, line in given if line.invoice.line_count}:
            span = before[number] + 1, self.lengths[number]
            places |= Q(invoice=self.invoices[number], position__range=span)
        stored = InvoiceLine.objects.filter(places)
        known = set(stored.values_list("invoice", "position", *InvoiceLine.STATED))
        for row, line in given:
            stated = (getattr(line, name) for name in InvoiceLine.STATED)
            if (line.invoice_id, line.position, *stated) in known:
                self.already_there += 1
            elif line.invoice.line_count:
                raise TableError(row.problem(_STORED_OTHERWISE % {"number": line.invoice.number}))
        new = [line for _row, line in given if not line.invoice.line_count]
        self.added += len(InvoiceLine.objects.bulk_create(new))

    def finish(self) -> None:
        prices = PriceList(self.scheme)
        for number, invoice in self.invoices.items():
            if not invoice.line_count:
                check(invoice, prices)
                events.record(self.target, "core.added", by=self.by, name=number)
            elif invoice.line_count != self.lengths[number]:
                raise TableError(_STORED_OTHERWISE % {"number": number})
        count = sum(invoice.differing_count for invoice in self.invoices.values())
        self.notes.append(gettext("Lines that differ: %(count)s.") % {"count": count})

    def result_url(self) -> str:
        first, *others = self.invoices.values()
        return reverse("freight:invoices") if others else first.get_absolute_url()
