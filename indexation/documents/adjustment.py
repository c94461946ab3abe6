"""The statement of a payment certificate's adjustment, as it goes to the other side."""

from decimal import Decimal

from django.http import FileResponse
from django.utils import translation
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from core import display
from core.documents.content import Block, Document, Facts, Grid, Heading, Paragraph, Signatures
from core.documents.downloads import download
from core.documents.pdf import pdf
from core.documents.word import word
from indexation.documents import parts
from indexation.models import AdjustmentStatement, StatementKind
from indexation.wording.adjustment_tables import Tables
from indexation.wording.formula_words import plain_words
from series.selectors import visible_series
from series.selectors.credits import credit_for

WRITERS = {"pdf": pdf, "docx": word}


def _series(statement: AdjustmentStatement) -> tuple[dict[str, str], list[str]]:
    """The names by code, and whose figures they are."""
    reckoning, names = statement.reckoning, dict(statement.particulars.own_series)
    cited = {figure.series for step in reckoning.steps for figure in step.figures}
    codes = cited.union(reckoning.setting.terms.series_codes)
    used = list(visible_series(statement.organisation_id).filter(code__in=codes))
    names = {one.code: one.title for one in used} | names
    return names, list(dict.fromkeys(filter(None, map(credit_for, used))))


def tables_of(statement: AdjustmentStatement) -> Tables:
    names, _credits = _series(statement)
    particulars = statement.particulars
    vat = "" if statement.kind == StatementKind.OPENING else particulars.names.vat_percent
    return Tables(
        statement.reckoning, particulars.bills, names, statement.currency, Decimal(vat or 0)
    )


def answer_of(statement: AdjustmentStatement, tables: Tables) -> str:
    if statement.kind != StatementKind.OPENING:
        return tables.answer
    text = _("Certificates up to %(day)s were adjusted by %(amount)s in all, without VAT.")
    until_on = statement.reckoning.occasion.on
    assert until_on
    amount = display.money(statement.total, statement.currency)
    return text % {"day": display.day(until_on), "amount": amount}


def void(statement: AdjustmentStatement) -> str:
    if statement.stands:
        return ""
    text = _("This statement was reversed on %(day)s and does not apply. Reason: %(reason)s")
    reversal = statement.reversal
    return text % {"day": display.day(reversal.reversed_on), "reason": reversal.reason}


def _subject(statement: AdjustmentStatement) -> Facts:
    names, occasion = statement.particulars.names, statement.reckoning.occasion
    rows = [
        (_("Buyer"), parts.described(names.buyer)),
        (_("Seller"), parts.described(names.seller)),
        (capfirst(_("contract")), ", ".join(filter(None, [names.number, names.title]))),
    ]
    if occasion.on and occasion.period_ends_on:
        rows += [
            (capfirst(_("certificate number")), occasion.number),
            (capfirst(_("date of the certificate")), display.day(occasion.on)),
            (capfirst(_("last day of the period")), display.day(occasion.period_ends_on)),
        ]
    rows.append((capfirst(_("issued on")), display.day(statement.issued_on)))
    if statement.certificate:
        earlier = statement.certificate.statements.filter(pk__lt=statement.pk).first()
        rows += [(_("Replaces"), str(earlier))] if earlier else []
    return Facts(rows)


def _working(statement: AdjustmentStatement, tables: Tables) -> list[Block]:
    names, credits = _series(statement)
    reckoning = statement.reckoning
    if not reckoning.steps:
        return []
    blocks: list[Block] = [Heading(_("The clause as applied"))]
    blocks.append(Paragraph(" ".join(plain_words(reckoning.setting.terms, names))))
    blocks.append(Heading(_("How it is worked out")))
    for text, notes in parts.steps_in_words(tables.steps):
        blocks.append(Paragraph(text))
        blocks += [Paragraph("\n".join(notes), small=True)] if notes else []
    return [*blocks, *(Paragraph(credit, small=True) for credit in credits)]


def adjustment_statement(statement: AdjustmentStatement) -> Document:
    names, tables = statement.particulars.names, tables_of(statement)
    blocks: list[Block] = [] if statement.stands else [Heading(void(statement))]
    blocks += [_subject(statement), Heading(answer_of(statement, tables))]
    blocks += map(Paragraph, tables.remarks)
    for title, grid in tables.grids():
        blocks += [Heading(title), grid] if title else [grid]
    blocks.append(Grid([_("Adjustment"), _("Amount")], tables.sums, numeric=[1]))
    blocks.append(Signatures([parts.signer(names.buyer), parts.signer(names.seller)]))
    contract = _("Contract No. %(number)s") % {"number": names.number}
    return Document(
        title=str(statement),
        subtitle=f"{statement.get_kind_display()}. {contract}",
        blocks=[*blocks, *_working(statement, tables)],
        footer=f"{statement}. {contract}",
    )


def statement_file(statement: AdjustmentStatement, *, format: str, language: str) -> FileResponse:
    """An empty `format` is PDF, and an empty `language` the reader's."""
    format = format or "pdf"
    with translation.override(language or translation.get_language()):
        name = f"{statement} {statement.particulars.names.number}.{format}"
        return download(WRITERS[format](adjustment_statement(statement)), name)
