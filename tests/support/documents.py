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
    file = docx.Document(io.BytesIO(content))
    paragraphs = [*file.element.xpath("//w:p"), *file.sections[0].footer.paragraphs]
    return " ".join(" ".join(paragraph.text for paragraph in paragraphs).split())


def all_recalculated(contents, folder):
    """Workbooks with the values that LibreOffice computes. Mark the test program("soffice")."""
    names = [f"book-{number}.xlsx" for number in range(len(contents))]
    for name, content in zip(names, contents, strict=True):
        (folder / name).write_bytes(content)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
    subprocess.run([*command, *names], cwd=folder, check=True, capture_output=True)
    return [openpyxl.load_workbook(folder / "out" / name, data_only=True) for name in names]


def recalculated(content, folder):
    return all_recalculated([content], folder)[0]
