import io
from datetime import date
from decimal import Decimal

import pypdf
import pytest
from defusedxml import ElementTree

from core.charts import Curve, line_chart
from core.documents.content import Document, Facts, Grid, Heading, Paragraph, Picture, Signatures
from core.documents.downloads import download
from core.documents.pdf import pdf
from core.documents.word import word
from tests.support.documents import docx_text, pdf_text

LETTERS = "ąčęėįšųūž łńśźż"
MARKUP = '#panic("x") *b* $x$ <w:p> &amp; @ref'


@pytest.mark.parametrize(("write", "read"), [(pdf, pdf_text), (word, docx_text)])
@pytest.mark.parametrize("text", [LETTERS, MARKUP])
def test_text_stays_text_in_every_block(write, read, text):
    blocks = [
        Heading(text),
        Paragraph(f"{text}\x00"),
        Facts([("label", text)]),
        Grid(["item"], [[text]]),
        Signatures([["Buyer", text]]),
    ]
    assert read(write(Document("Title", blocks))).count(text) == len(blocks)


def test_a_chart_of_one_point_keeps_its_label_as_text_in_page_and_pdf():
    svg = line_chart("Index", [Curve("<script>&", [(date(2022, 1, 1), Decimal(100))])])
    assert "<script>&" in "".join(ElementTree.fromstring(svg).itertext())
    assert "<script>&" in pdf_text(pdf(Document("Title", [Picture(svg)])))


def test_a_file_name_cannot_break_out_of_its_header():
    reply = download(b"", '../a"\r\nSet-Cookie: b.html')
    assert reply["Content-Disposition"] == 'attachment; filename="..-a-Set-Cookie- b.html"'
    assert reply["Content-Type"] == "application/octet-stream"


@pytest.mark.parametrize(
    ("blocks", "together"),
    [
        ([Paragraph("Rates:"), Grid(["Item"], [["Row"]] * 8)], ("Rates:", "Item")),
        ([Grid(["Sum"], [["Row"]] * 2), Signatures([["Buyer", "Name"]])], ("Sum", "Buyer")),
    ],
)
def test_no_page_break_parts_what_belongs_together(blocks, together):
    last_pages = set()
    for lines in range(24, 36, 2):
        content = pdf(Document("Title", [*[Paragraph("Line")] * lines, *blocks]))
        pages = [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(content)).pages]
        assert all(text in pages[-1] for text in together), lines
        last_pages.add(len(pages))
    assert last_pages == {1, 2}
