"""A month's orders of one party, as a PDF and as a workbook whose prices are formulas."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

from django.http import FileResponse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext
from openpyxl.utils import get_column_letter

from core import display
from core.documents.content import Block, Document, Grid, Heading, Paragraph
from core.documents.downloads import download
from core.documents.pdf import pdf
from core.documents.spreadsheets import Bold, Formula, Sheet, workbook
from freight.documents.cells import adjustment, basis_of, factor_headings, printed, shown
from freight.models import Factor, TransportOrder
from freight.models.adjustment_columns import AMOUNT_FIELDS
from freight.rules.adjustments import ADJUSTMENTS
from freight.rules.factor import caf_percent
from freight.selectors.statements import AMOUNTS, Statement
from freight.wording.adjustments import amount_headings, percent_headings

MOST_LINES_IN_PDF = 5000

# The columns of the workbook's orders.
_COUNT = len(ADJUSTMENTS)
_BASE, *_PARTS, _REAL = (get_column_letter(7 + place) for place in range(2 * _COUNT + 2))
_PERCENTS, _AMOUNTS = _PARTS[:_COUNT], _PARTS[_COUNT:]


def title_of(statement: Statement) -> str:
    return _("Freight statement, %(month)s") % {"month": display.month(statement.month)}


def _method() -> str:
    return _(
        "Each adjustment is taken on the base price and rounded to cents. Amounts are without "
        "VAT. An order that waits for its price is in none of the totals."
    )


def _amount_headings() -> list[str]:
    return [_("Base price"), *amount_headings(), _("Real price")]


def _factor_headings() -> list[str]:
    return [_("Freight scheme"), *factor_headings()]


def _printed_order(order: TransportOrder) -> list[str]:
    amounts = [getattr(order, name) for name in AMOUNT_FIELDS]
    waits = order.real_price is None
    return [
        *(order.reference, order.ordered_on.isoformat(), order.contract.number, order.lane),
        *printed(order.base_price, *chain(*zip(order.percentages, amounts, strict=True))),
        order.get_state_display()
        if waits
        else display.money(order.real_price or 0, order.currency),
    ]


def _printed_orders(statement: Statement) -> Block:
    orders = list(statement.orders[: MOST_LINES_IN_PDF + 1])
    if len(orders) > MOST_LINES_IN_PDF:
        return Paragraph(_("There are too many lines to print. The workbook lists them all."))
    base, *amounts, real = _amount_headings()
    header = [pgettext("freight", "Order"), _("Taken on"), _("Contract"), _("Lane")]
    header += [base, *chain(*zip(percent_headings(), amounts, strict=True)), real]
    rows = [_printed_order(order) for order in orders]
    return Grid(header, rows, list(range(4, len(header))), wide=3)


def _document(statement: Statement) -> Document:
    totals = [
        [
            row["currency"],
            *printed(row["order_count"], row["waiting_count"]),
            *printed(*(row[f"{name}_total"] for name in AMOUNTS)),
        ]
        for row in statement.totals()
    ]
    header = [_("Currency"), pgettext("freight", "Orders"), _("Waiting"), *_amount_headings()]
    blocks: list[Block] = [
        Grid(header, totals, list(range(1, len(header)))),
        Paragraph(_method(), small=True),
    ]
    if factors := [
        [
            *(one.scheme.name, one.currency, display.month(one.month)),
            *printed(*basis_of(one), shown(one.caf_percent)),
        ]
        for one in statement.factors()
    ]:
        blocks += [Heading(_("Published factors")), Grid(_factor_headings(), factors, [3, 4, 5, 6])]
    blocks += [Heading(pgettext("freight", "Orders")), _printed_orders(statement)]
    parties = f"{statement.party.organisation} – {statement.party}"
    return Document(title_of(statement), blocks, parties, footer=parties, landscape=True)


def _factor_row(factor: Factor, row: int) -> list[object]:
    """The factor is a formula only where that gives the published figure."""
    base, monthly, share = factor.base_rate, factor.monthly_rate, factor.cost_share_percent
    percent: object = shown(factor.caf_percent)
    if base and monthly and share and caf_percent(base, monthly, share) == factor.caf_percent:
        percent = Formula(f"ROUND(ROUND((D{row}-E{row})*F{row}/D{row},10),2)")
    return [
        factor.scheme.name,
        factor.currency,
        f"{factor.month:%Y-%m}",
        *basis_of(factor),
        percent,
    ]


def _percent_cells(order: TransportOrder, cells: Mapping[int | None, str]) -> list[object]:
    """A factor is taken from its own sheet."""
    cell = cells.get(order.publication_id)
    return [
        Formula(cell) if cell and kind.source and kind.source.field == "publication" else percent
        for kind, percent in order.percents.items()
    ]


def _order_rows(statement: Statement, cells: dict[int | None, str]) -> Iterator[Sequence[object]]:
    base, *amounts, real = _amount_headings()
    yield [
        *(
            pgettext("freight", "Order"),
            _("Taken on"),
            _("Contract"),
            _("Lane"),
            _("Currency"),
            _("State"),
        ),
        *(base, *percent_headings(), *amounts, real),
    ]
    for row, order in enumerate(statement.orders.iterator(2000), start=2):
        facts = [order.reference, order.ordered_on, order.contract.number, order.lane]
        facts += [order.currency, order.get_state_display(), order.base_price]
        prices = [
            *_percent_cells(order, cells),
            *(adjustment(f"{_BASE}{row}", f"{column}{row}") for column in _PERCENTS),
            Formula("+".join(f"{column}{row}" for column in (_BASE, *_AMOUNTS))),
        ]
        yield facts if order.real_price is None else [*facts, *prices]


def _quoted(sheet: str) -> str:
    return f"'{sheet}'!"


def _summary(statement: Statement, orders_sheet: str) -> Iterator[Sequence[object]]:
    totals, sheet = statement.totals(), _quoted(orders_sheet)
    last = 1 + sum(row["order_count"] for row in totals)

    def column(letter: str) -> str:
        return f"{sheet}{letter}2:{letter}{last}"

    yield from ([Bold(title_of(statement))], [str(statement.party)], [])
    yield [
        Bold(text)
        for text in (
            _("Currency"),
            pgettext("freight", "Orders"),
            _("Waiting"),
            *_amount_headings(),
        )
    ]
    for number, row in enumerate(totals, start=5):
        counted = f"({column('E')}=A{number})*ISNUMBER({column(_REAL)})"
        sums = [
            Formula(f"SUMPRODUCT({counted},{column(letter)})")
            for letter in (_BASE, *_AMOUNTS, _REAL)
        ]
        yield [row["currency"], row["order_count"], row["waiting_count"], *sums]
    yield from ([], [_method()])


def _workbook(statement: Statement) -> bytes:
    factors = list(enumerate(statement.factors(), start=2))
    orders_sheet, factors_sheet = pgettext("freight", "Orders"), _("Factors")
    cells = {one.publication_id: f"{_quoted(factors_sheet)}G{row}" for row, one in factors}
    factor_rows: list[Sequence[object]] = [_factor_headings()]
    factor_rows += (_factor_row(one, row) for row, one in factors)
    return workbook(
        Sheet(
            _("Statement"), _summary(statement, orders_sheet), [12, 10, 10, 18, 22, *[18] * _COUNT]
        ),
        Sheet(orders_sheet, _order_rows(statement, cells), [18] * (8 + 2 * _COUNT), header=True),
        Sheet(factors_sheet, factor_rows, [30, *[19] * 6], header=True),
    )


def statement_file(statement: Statement, kind: str) -> FileResponse:
    """`kind` is pdf or xlsx."""
    content = _workbook(statement) if kind == "xlsx" else pdf(_document(statement))
    return download(content, f"{_('Statement')} {statement.month} {statement.party}.{kind}")
