import io
from collections.abc import Sequence
from itertools import zip_longest

import docx
from django.utils.translation import get_language
from docx.document import Document as WordFile
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt
from docx.table import Table, _Cell, _Row
from docx.text.paragraph import Paragraph as WordParagraph

from core.documents.content import (
    Block,
    Document,
    Facts,
    Grid,
    Heading,
    Paragraph,
    Signatures,
    printable,
)


def _write(target: WordParagraph, text: str, *, bold: bool = False, size: float = 0) -> None:
    run = target.add_run(printable(text))
    run.bold = bold
    if size:
        run.font.size = Pt(size)


def _fill(cell: _Cell, text: str, *, bold: bool = False, right: bool = False) -> None:
    paragraph = cell.paragraphs[0]
    paragraph.paragraph_format.space_before = paragraph.paragraph_format.space_after = Pt(2)
    if right:
        paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    _write(paragraph, text, bold=bold, size=10)


def _table(file: WordFile, shares: Sequence[int]) -> Table:
    table: Table = file.add_table(rows=0, cols=len(shares))
    total = sum(column.width or 0 for column in table.columns)
    table.autofit = False
    for column, share in zip(table.columns, shares, strict=True):
        column.width = Mm(total / Mm(1) * share / sum(shares))
    gap = file.add_paragraph().paragraph_format
    gap.space_after, gap.line_spacing = Pt(0), Pt(6)
    return table


def _add_row(table: Table) -> _Row:
    row: _Row = table.add_row()  # type: ignore[no-untyped-call]
    return row


def _grid(file: WordFile, grid: Grid, *, is_signed: bool) -> None:
    table = _table(file, [5 if index == grid.wide else 2 for index in range(len(grid.header))])
    table.style = "Table Grid"
    lines = [(grid.header, True), *((row, False) for row in grid.rows)]
    for texts, bold in [*lines, (grid.total, True)] if grid.total else lines:
        for index, (cell, text) in enumerate(zip(_add_row(table).cells, texts, strict=True)):
            _fill(cell, text, bold=bold, right=index in grid.numeric)
            cell.paragraphs[0].paragraph_format.keep_with_next = is_signed or None
    table.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))


def _signatures(file: WordFile, block: Signatures) -> None:
    for paragraph in file.paragraphs[-1:]:
        paragraph.paragraph_format.keep_with_next = True
    row = _add_row(_table(file, [1] * len(block.signers)))
    row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
    for cell, lines in zip(row.cells, block.signers, strict=True):
        _write(cell.paragraphs[0], f"\n{lines[0]}\n", bold=True)
        _write(cell.paragraphs[0], "\n".join([*lines[1:], "", "", "_" * 30]))


def _add(file: WordFile, block: Block, following: Block | None) -> None:
    match block:
        case Heading():
            paragraph = file.add_paragraph()
            paragraph.paragraph_format.keep_with_next = True
            _write(paragraph, block.text, bold=True, size=12)
        case Paragraph():
            paragraph = file.add_paragraph()
            paragraph.paragraph_format.keep_with_next = block.text.endswith(":") or None
            _write(paragraph, block.text, size=9 if block.small else 0)
        case Facts():
            table = _table(file, [2, 3])
            for texts in block.rows:
                for cell, text in zip(_add_row(table).cells, texts, strict=True):
                    _fill(cell, text)
        case Grid():
            _grid(file, block, is_signed=isinstance(following, Signatures))
        case Signatures():
            _signatures(file, block)


def word(document: Document) -> bytes:
    file = docx.Document()
    file.core_properties.title = printable(document.title)[:255]
    file.core_properties.author = "Ratebook"
    file.core_properties.comments = ""
    normal = file.styles["Normal"]
    normal.font.name, normal.font.size = "Times New Roman", Pt(11)
    normal.paragraph_format.space_after, normal.paragraph_format.line_spacing = Pt(6), 1.05
    language = OxmlElement("w:lang", {qn("w:val"): get_language() or "en"})
    normal.element.get_or_add_rPr().append(language)

    page = file.sections[0]
    page.page_width, page.page_height = sorted((Mm(210), Mm(297)), reverse=document.landscape)
    page.left_margin = page.right_margin = page.top_margin = Mm(22)
    _write(page.footer.paragraphs[0], document.footer, size=8)

    title = file.add_paragraph()
    title.alignment = WD_ALIGN_PARAGRAPH.CENTER
    _write(title, document.title, bold=True, size=14)
    _write(title, f"\n{document.subtitle}\n" if document.subtitle else "\n")
    for block, following in zip_longest(document.blocks, document.blocks[1:]):
        _add(file, block, following)
    file.save(content := io.BytesIO())
    return content.getvalue()
