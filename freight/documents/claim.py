"""An invoice's differences, to send to the carrier."""

from collections.abc import Iterator, Sequence

from django.http import FileResponse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext
from openpyxl.utils import get_column_letter

from core import display
from core.documents.content import Block, Document, Facts, Grid, Paragraph
from core.documents.downloads import download
from core.documents.pdf import pdf
from core.documents.spreadsheets import Bold, Formula, Sheet, workbook
from core.money import ZERO
from freight.documents.cells import adjustment, printed
from freight.documents.statement import MOST_LINES_IN_PDF
from freight.models import Invoice, InvoiceLine, Verdict
from freight.rules.adjustments import ADJUSTMENTS
from freight.selectors.invoices import differences
from freight.wording.adjustments import percent_headings


def _title(invoice: Invoice) -> str:
    return _("Claim on invoice %(number)s") % {"number": invoice.number}


def _header() -> list[str]:
    return [
        *(_("Line"), pgettext("freight", "Order"), _("Base price"), *percent_headings()),
        *(_("Should be"), _("Billed"), _("Difference"), _("Likely cause")),
    ]


def _printed(line: InvoiceLine) -> list[str]:
    amounts = printed(
        line.base_price, *line.percentages, line.expected, line.billed, line.difference
    )
    return [str(line.position), line.reference, *amounts, line.explanation]


def _document(invoice: Invoice) -> Document:
    contract, currency = invoice.contract, invoice.currency
    facts = [
        (_("Carrier"), str(contract.seller)),
        (_("Shipper"), str(contract.buyer)),
        (_("Contract"), contract.number),
        (_("Billed"), display.money(invoice.billed, currency)),
        (_("Billed too much"), display.money(invoice.overbilled, currency)),
        (_("Billed too little"), display.money(invoice.underbilled, currency)),
        (_("Balance to be credited"), display.money(invoice.balance, currency)),
        (_("Tolerance"), display.money(invoice.tolerance, currency)),
        (_("Lines not checked"), display.number(invoice.unchecked_count)),
    ]
    lines: Block = Paragraph(_("There are too many lines to print. The workbook lists them all."))
    if invoice.differing_count <= MOST_LINES_IN_PDF:
        last = len(_header()) - 1
        total = ["", _("Total"), *[""] * (last - 3), display.money(invoice.balance), ""]
        rows = [_printed(line) for line in differences(invoice)]
        lines = Grid(_header(), rows, [0, *range(2, last)], wide=last, total=total)
    method = _(
        "Each line is compared with the base price plus the currency and fuel adjustments, at the "
        "percentages that the carrier published for the month in which the order was taken. "
        "Amounts are without VAT."
    )
    blocks: list[Block] = [Facts(facts), Paragraph(method), lines]
    return Document(_title(invoice), blocks, footer=_title(invoice), landscape=True)


def _rows(invoice: Invoice) -> Iterator[Sequence[object]]:
    yield _header()
    letters = [get_column_letter(4 + place) for place in range(len(ADJUSTMENTS) + 3)]
    *percents, should_be, billed, difference = letters
    row = 1
    for row, line in enumerate(differences(invoice).iterator(2000), start=2):
        parts = [adjustment(f"C{row}", f"{column}{row}").text for column in percents]
        expected = Formula("+".join([f"C{row}", *parts]))
        yield [
            *(line.position, line.reference, line.base_price),
            *line.percentages,
            ZERO if line.verdict == Verdict.DUPLICATE else expected,
            *(line.billed, Formula(f"{billed}{row}-{should_be}{row}"), line.explanation),
        ]
    total = Bold(Formula(f"SUM({difference}1:{difference}{row})"))
    yield [Bold(_("Balance to be credited")), *[None] * (len(letters) + 1), total, invoice.currency]


def claim_file(invoice: Invoice, kind: str) -> FileResponse:
    """`kind` is pdf or xlsx."""
    if kind == "xlsx":
        widths = [8, 20, *[14] * (len(ADJUSTMENTS) + 4), 80]
        content = workbook(Sheet(_("Claim"), _rows(invoice), widths, header=True))
    else:
        content = pdf(_document(invoice))
    return download(content, f"{_title(invoice)}.{kind}")
