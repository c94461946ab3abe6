"""Rows of an XLSX workbook, streamed.

The sheets are read here because openpyxl turns numbers into floats and shows a formula that was
never calculated as an empty cell.
"""

import posixpath
import re
import zipfile
import zlib
from array import array
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cached_property

from django.utils.translation import gettext as _
from openpyxl.utils import column_index_from_string

from core.money import trimmed
from core.tables import limits
from core.tables.cells import Broken, Cell, Padded, Percentage, RawRow, tidied
from core.tables.encodings import Opener
from core.tables.problems import TableError
from core.tables.safe_xml import feed_xml, local_name, parse_xml, too_intricate, xml_elements

DAY_ZERO = date(1899, 12, 30)

# A spreadsheet shows 15 digits; any beyond them are the noise of binary fractions.
_SHOWN = Context(prec=15, rounding=ROUND_HALF_UP)
_STORED_NUMBER = re.compile(r"[+-]?([0-9]{1,40}\.?[0-9]{0,40}|\.[0-9]{1,40})([eE][+-]?[0-9]{1,3})?")
_BUILT_IN_FORMATS = {"9": "%", "10": "%"} | {
    str(number): "d" for number in (14, 15, 16, 17, 22, *range(27, 32), 36, *range(50, 59))
}
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_ESCAPE = re.compile("_x(00[0-9A-Fa-f]{2})_")
_UNZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def _damaged() -> TableError:
    return TableError(_("The workbook is damaged or cut short. Open it and save it again."))


def _text(stored: str) -> str:
    if "_x00" in stored:
        stored = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), stored)
    return tidied(stored)


def _format_kind(code: str) -> str:
    """`%`, `d` for a date, `000000` or `.0000` for padding with zeros, or nothing."""
    code = _LITERALS.sub("", code[:255]).split(";")[0].lower()
    if "%" in code:
        return "%"
    if re.search("[dy]|mmm", code.replace("standard", "")):
        return "d"
    if (decimals := re.search(r"\.0{3,15}", code)) and not re.search("e[+-]|[hs]", code):
        return decimals[0]
    return code if re.fullmatch("00+", code) else ""


class Workbook:
    def __init__(self, opener: Opener) -> None:
        self._opener = opener
        try:
            with opener() as file, zipfile.ZipFile(file) as archive:
                members = archive.infolist()
        except _UNZIP_ERRORS as error:
            raise _damaged() from error
        # zipfile never unpacks more than a member declares, so the declared sizes bound the work.
        self.unpacked_size = sum(member.file_size for member in members)
        if self.unpacked_size > limits.UNPACKED_BYTES:
            raise TableError(
                _("Unpacked, the workbook is larger than the limit of %(limit)s MB.")
                % {"limit": limits.UNPACKED_BYTES // limits.MEGABYTE}
            )
        self._members = {m.filename.replace("\\", "/").lower(): m for m in members}
        if "xl/workbook.xml" not in self._members:
            raise TableError(
                _(
                    "This is a ZIP archive or a document of another kind, not an XLSX workbook. "
                    "Unpack it, or save the table as XLSX or CSV."
                )
            )
        book = parse_xml(self._chunks("xl/workbook.xml"))
        from_1904 = any(p.get("date1904") in ("1", "true") for p in book.iter("workbookPr"))
        self._day_zero = date(1904, 1, 1) if from_1904 else DAY_ZERO
        paths = {
            link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
            for link in parse_xml(self._chunks("xl/_rels/workbook.xml.rels"))
        }
        self.sheet_paths = {
            sheet.get("name", ""): paths.get(link, "")
            for sheet in book.iter("sheet")
            for attribute, link in sheet.items()
            if attribute.endswith(":id") and sheet.get("state", "visible") == "visible"
        }
        if len(self.sheet_paths) > limits.SHEETS:
            raise TableError(
                _("The workbook has more than the limit of %(limit)s sheets.")
                % {"limit": limits.SHEETS}
            )

    def _chunks(self, path: str) -> Iterator[bytes]:
        member = self._members.get(path.lower())
        if not member or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise _damaged()
        try:
            with self._opener() as file, zipfile.ZipFile(file) as zip_, zip_.open(member) as part:
                while chunk := part.read(1 << 16):
                    yield chunk
        except _UNZIP_ERRORS as error:
            raise _damaged() from error

    @cached_property
    def _strings(self) -> "tuple[bytearray, array[int]]":
        """Packed end to end, which takes a fraction of the memory of a list."""
        packed, ends = bytearray(), array("I", [0])
        if "xl/sharedstrings.xml" in self._members:
            for item in xml_elements(self._chunks("xl/sharedStrings.xml"), "si"):
                runs = (part if part.tag == "t" else part.find("t") for part in item)
                packed += _text("".join(r.text or "" for r in runs if r is not None)).encode()
                ends.append(len(packed))
        return packed, ends

    @cached_property
    def _formats(self) -> dict[str, str]:
        if "xl/styles.xml" not in self._members:
            return {}
        styles = parse_xml(self._chunks("xl/styles.xml"))
        kinds = _BUILT_IN_FORMATS | {
            item.get("numFmtId", ""): _format_kind(item.get("formatCode", ""))
            for item in styles.iterfind("numFmts/numFmt")
        }
        return {
            str(index): kinds.get(style.get("numFmtId", ""), "")
            for index, style in enumerate(styles.iterfind("cellXfs/xf"))
        }

    def _number(self, stored: str, style: str) -> Cell:
        if not _STORED_NUMBER.fullmatch(stored):
            return Broken(stored[:40])
        number, kind = _SHOWN.create_decimal(stored), self._formats.get(style, "")
        if kind == "d" and 1 <= number < 2_000_000:
            return self._day_zero + timedelta(days=int(number))
        if kind.startswith("0") and stored.isdigit():
            return stored.zfill(len(kind))
        plain = f"{(number.scaleb(2) if kind == '%' else number).normalize():f}"
        if kind.startswith(".") and abs(number.adjusted()) < _SHOWN.prec:
            return Padded(trimmed(Decimal(plain), kind.count("0")))
        return Percentage(plain) if kind == "%" else Decimal(plain)

    def cell(self, attributes: dict[str, str], stored: str, is_formula: bool) -> Cell:
        kind = attributes.get("t", "n")
        if not stored:
            return Broken() if is_formula and kind != "str" else ""
        if kind == "n":
            return self._number(stored, attributes.get("s", "0"))
        if kind == "s":
            (packed, ends), index = self._strings, int(stored)
            return packed[ends[index] : ends[index + 1]].decode()
        if kind == "b":
            return "TRUE" if stored in ("1", "true") else "FALSE"
        return Broken(stored[:40]) if kind == "e" else _text(stored)

    def rows(self, sheet: str) -> Iterator[RawRow]:
        reader = _SheetReader(self)
        chunks = self._chunks(self.sheet_paths[sheet])
        for _pause in feed_xml(chunks, reader.start, reader.end, reader.text):
            yield from reader.finished
            reader.finished.clear()


class _SheetReader:
    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        self.finished: list[RawRow] = []
        self.row = RawRow(0, [])
        self.attributes: dict[str, str] = {}
        self.stored = ""
        self.is_formula = self.in_value = False
        self.depth = self.column = 0

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        if ":" in name:
            name = local_name(name)
        if name == "c":
            self.attributes, self.stored, self.is_formula = attributes, "", False
        elif name in ("v", "t"):
            self.in_value = True
        elif name == "f":
            self.is_formula = True
        elif name == "row":
            self.row = RawRow(max(int(attributes.get("r", 0)), self.row.number + 1), [])
            self.column = 0
        if self.depth > limits.XML_DEPTH:
            raise too_intricate()

    def text(self, text: str) -> None:
        if self.in_value and len(self.stored) <= limits.CELL_CHARACTERS:
            self.stored += text

    def end(self, name: str) -> None:
        self.depth -= 1
        self.in_value = False
        if ":" in name:
            name = local_name(name)
        if name == "c":
            letters = self.attributes.get("r", "").rstrip("0123456789")
            self.column = max(column_index_from_string(letters) if letters else 0, self.column + 1)
            cell = self.workbook.cell(self.attributes, self.stored, self.is_formula)
            if cell != "" and len(self.row.cells) <= limits.COLUMNS:
                gap = min(self.column - 1, limits.COLUMNS) - len(self.row.cells)
                self.row.cells.extend([""] * gap + [cell])
        elif name == "row" and self.row.cells:
            self.finished.append(self.row)
