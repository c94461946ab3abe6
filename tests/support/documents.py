"""Reading back what the product wrote."""

import io
import subprocess

import docx
import openpyxl
import pypdf


def body(response):
    return b"".join(response.streaming_content) if response.streaming else response.content


def pdf_text(content):
    pages = pypdf.PdfReader(io.BytesIO(content)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def docx_text(content):
    paragraphs = docx.Document(io.BytesIO(content)).element.xpath("//w:p")
    return " ".join(" ".join(paragraph.text for paragraph in paragraphs).split())


def recalculated(content, folder):
    """The workbook with the values that LibreOffice computes. Mark the test program("soffice")."""
    (folder / "book.xlsx").write_bytes(content)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
    subprocess.run([*command, "book.xlsx"], cwd=folder, check=True, capture_output=True)
    return openpyxl.load_workbook(folder / "out" / "book.xlsx", data_only=True)
