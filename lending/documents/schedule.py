"""The payment schedule, as a document and as a workbook."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from core import display
from core.documents.content import Block, Document, Facts, Grid, Heading, Paragraph
from core.documents.spreadsheets import Bold, Sheet, Wrapped, workbook
from core.money import ZERO, trimmed
from lending.documents import parts
from lending.models import Facility, labels
from lending.rules.results import Kind, Row, Standing
from lending.selectors import Outlook


def _header() -> list[str]:
    return [
        _("Date"),
        str(labels.KINDS[Kind.PRINCIPAL]),
        str(labels.KINDS[Kind.INTEREST]),
        _("Fees"),
        _("Payment"),
        _("Principal left"),
    ]


def _amounts(row: Row) -> list[Decimal]:
    return [row.principal, row.interest, row.fees, row.principal + row.interest + row.fees]


def _totals(rows: Sequence[Row]) -> list[Decimal]:
    return [sum((_amounts(row)[column] for row in rows), ZERO) for column in range(4)]


def _estimated_days(outlook: Outlook) -> set[date]:
    """Those from the first due that rests on a projected rate."""
    dues = [*outlook.past.dues, *outlook.future.dues]
    first = min((due.on for due in dues if due.projected), default=date.max)
    return {row.on for row in outlook.schedule if row.on >= first}


def _estimated_note() -> str:
    return _("* An estimate, at the last published benchmark.")


def _assumption() -> str:
    return _(
        "Coming payments assume that all is paid on time and that nothing more is paid out. "
        "Default interest is not included."
    )


def table(rows: Sequence[Row], outlook: Outlook, *, total: bool = True) -> list[Block]:
    estimated = _estimated_days(outlook)
    lines = [
        [
            display.day(row.on) + (" *" if row.on in estimated else ""),
            *map(display.money, [*_amounts(row), row.balance]),
        ]
        for row in rows
    ]
    last = [_("Total"), *map(display.money, _totals(rows)), ""] if total else []
    blocks: list[Block] = [Grid(_header(), lines, numeric=range(1, 6), total=last)]
    if any(row.on in estimated for row in rows):
        blocks.append(Paragraph(_estimated_note(), small=True))
    return blocks


def _other_currencies(outlook: Outlook) -> list[tuple[date, str, Decimal, str]]:
    """A credit in another currency still pays some fees in euros."""
    dues = [*outlook.past.dues, *outlook.future.dues]
    return [
        (due.on, str(labels.KINDS[due.kind]), due.amount, due.currency)
        for due in dues
        if due.currency != outlook.past.terms.currency
    ]


def schedule(facility: Facility, *, today: date) -> Document:
    outlook = parts.sound_outlook(facility, today)
    position, terms = outlook.past.position, outlook.future.terms
    facts = [
        (_("Credit granted"), display.money(position.limit, terms.currency)),
        (_("Principal outstanding"), display.money(position.outstanding, terms.currency)),
        (_("Interest rate"), parts.rate(position.rate_percent)),
        (_("Maturity"), display.day(terms.maturity_on)),
        (_("Payment reference"), facility.payment_reference),
    ]
    blocks: list[Block] = [Facts(facts)]
    for heading, rows in (
        (_("Coming payments, %(currency)s"), outlook.future.rows),
        (_("Fallen due so far, %(currency)s"), outlook.past.rows),
    ):
        if rows:
            blocks += [Heading(heading % {"currency": terms.currency}), *table(rows, outlook)]
    if others := _other_currencies(outlook):
        lines = [
            [display.day(on), kind, display.money(amount, code)]
            for on, kind, amount, code in others
        ]
        blocks.append(Heading(_("In other currencies")))
        blocks.append(Grid([_("Date"), _("Kind"), _("Amount")], lines, numeric=[2], wide=1))
    if not outlook.schedule:
        blocks.append(Paragraph(_("Nothing has been paid out, so no payment is scheduled yet.")))
    blocks.append(Paragraph(_assumption(), small=True))
    return parts.letter(facility, _("Payment schedule"), blocks, today=today)


def schedule_workbook(facility: Facility, *, today: date) -> bytes:
    outlook = parts.sound_outlook(facility, today)
    estimated, rows = _estimated_days(outlook), outlook.schedule
    payments: list[Sequence[object]] = [[*_header(), _("Currency"), _("Estimate")]]
    payments += [
        [row.on, *_amounts(row), row.balance, facility.currency, "*" * (row.on in estimated)]
        for row in rows
    ]
    payments.append([Bold(_("Total")), *map(Bold, _totals(rows))])
    rates: list[Sequence[object]] = [
        [_("From"), _("Interest rate, %"), _("Benchmark"), _("Benchmark, %"), _("Estimate")]
    ]
    rates += [
        [on, trimmed(rate, 2), series, benchmark, "*" * (standing is Standing.PROJECTED)]
        for on, rate, standing, series, _on, benchmark, _steps in (
            *outlook.past.fixings,
            *outlook.future.fixings,
        )
    ]
    about: list[Sequence[object]] = [
        [_("Facility"), facility.number],
        [_("Customer"), facility.customer.name],
        [_("Date"), display.day(today)],
        [None, Wrapped(_assumption())],
        [None, Wrapped(_estimated_note())],
    ]
    sheets = [
        Sheet(_("Payment schedule"), payments, widths=[16] * 8, header=True),
        Sheet(_("Interest rate"), rates, widths=[18] * 5, header=True),
        Sheet(_("Facility"), about, widths=[18, 70]),
    ]
    if others := _other_currencies(outlook):
        header = (_("Date"), _("Kind"), _("Amount"), _("Currency"))
        sheets.insert(1, Sheet(_("In other currencies"), [header, *others], [22] * 4, header=True))
    return workbook(*sheets)
