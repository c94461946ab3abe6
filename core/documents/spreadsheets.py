"""Workbooks and CSV. Only a `Formula` is ever computed; any other text stays text."""

import csv
import io
import re
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import IO, Any

import openpyxl
from django.http import FileResponse
from django.utils import formats, timezone
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from core.documents.content import printable
from core.documents.downloads import download

EXPORT_FORMATS = ("csv", "xlsx")


@dataclass(frozen=True)
class Formula:
    """Such as `ROUND(B2*C2,2)`, shown with `places` decimals. Never built from users' text."""

    text: str
    places: int = 2


class DayFormula(Formula):
    """A formula whose result is a date."""


@dataclass(frozen=True)
class Bold:
    value: object


@dataclass(frozen=True)
class Right:
    """Aligned as numbers are."""

    value: object


@dataclass(frozen=True)
class Wrapped:
    text: str


@dataclass(frozen=True)
class Sheet:
    """`rows` hold text, Decimals, integers, dates, None and the classes above."""

    title: str
    rows: Iterable[Sequence[object]]
    widths: Sequence[int] = ()
    header: bool = False  # the first row is bold and stays in view


def _number_format(places: int) -> str:
    return "#,##0" + ("." + "0" * places if places > 0 else "")


def _local(moment: datetime) -> datetime:
    return timezone.localtime(moment).replace(tzinfo=None, microsecond=0)


def _cell(sheet: Any, value: object) -> Any:
    match value:
        case Bold():
            cell = _cell(sheet, value.value)
            cell.font = Font(name="Calibri", size=11, bold=True)
        case Right():
            cell = _cell(sheet, value.value)
            cell.alignment = Alignment(horizontal="right")
        case Wrapped():
            cell = _cell(sheet, value.text)
            cell.alignment = Alignment(wrap_text=True, vertical="top")
        case Formula():
            cell = WriteOnlyCell(sheet, f"={value.text}")
            is_day = isinstance(value, DayFormula)
            cell.number_format = "yyyy-mm-dd" if is_day else _number_format(value.places)
        case Decimal():
            cell = WriteOnlyCell(sheet)
            cell.value = value
            cell.number_format = _number_format(-int(value.as_tuple().exponent))
        case datetime():
            cell = WriteOnlyCell(sheet, _local(value))
        case None | int() | date():
            cell = WriteOnlyCell(sheet)
            cell.value = value
        case _:
            cell = WriteOnlyCell(sheet, printable(value))
            cell.data_type = "s"
    return cell


def _write_workbook(sheets: Iterable[Sheet], file: IO[bytes]) -> None:
    book = openpyxl.Workbook(write_only=True)
    for content in sheets:
        sheet = book.create_sheet(re.sub(r"[\[\]:*?/\\']", " ", printable(content.title))[:31])
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToHeight = 0
        for number, width in enumerate(content.widths, start=1):
            sheet.column_dimensions[get_column_letter(number)].width = width
        if content.header:
            sheet.freeze_panes = "A2"
        for index, row in enumerate(content.rows):
            bold = content.header and index == 0
            sheet.append([_cell(sheet, Bold(value) if bold else value) for value in row])
    book.save(file)


def workbook(*sheets: Sheet) -> bytes:
    _write_workbook(sheets, file := io.BytesIO())
    return file.getvalue()


def _csv_text(value: object, decimal_mark: str) -> str:
    match value:
        case None:
            return ""
        case Decimal():
            return f"{value:f}".replace(".", decimal_mark)
        case datetime():
            return str(_local(value))
        case int() | date():
            return str(value)
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def write_csv(rows: Iterable[Sequence[object]], file: IO[str], *, decimal_mark: str = ".") -> None:
    """With decimal commas the separator is a semicolon, as Excel expects in those countries."""
    writer = csv.writer(file, delimiter="," if decimal_mark == "." else ";")
    writer.writerows([_csv_text(value, decimal_mark) for value in row] for row in rows)


def export(rows: Iterable[Sequence[object]], *, name: str, kind: str) -> FileResponse:
    """A header row and its data as a download, spooled to disk so that memory stays flat."""
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    if kind == "xlsx":
        _write_workbook([Sheet(name, rows, widths=[20] * 26, header=True)], file)
    else:
        text = io.TextIOWrapper(file, encoding="utf-8-sig", newline="")
        write_csv(rows, text, decimal_mark=formats.get_format("DECIMAL_SEPARATOR"))
        text.detach()
    file.seek(0)
    return download(file, f"{name}.{kind}")
