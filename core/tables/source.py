"""A file to read, as bytes, text, XML or sheets of raw rows."""

import io
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import IO, Literal

from django.utils.translation import gettext as _

from core.tables import limits
from core.tables.cells import RawRow
from core.tables.delimited import delimited_rows, likely_separators, lines_of
from core.tables.encodings import chunks, detect_encoding, marked_encoding
from core.tables.problems import Problem, TableError
from core.tables.workbook import Workbook


def refuse_if_too_large(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise TableError(
            _("The file is larger than the limit of %(limit)s MB. Split it into several.")
            % {"limit": limits.FILE_BYTES // limits.MEGABYTE}
        )


def _too_many_rows() -> TableError:
    return TableError(
        _("The file has more than the limit of %(limit)s rows. Split it into several.")
        % {"limit": limits.ROWS}
    )


@dataclass(frozen=True)
class Sheet:
    """Iterates, any number of times, over the rows that hold something."""

    name: str  # empty for a text file
    _read: Callable[[], Iterator[RawRow]]
    separator: str = ""

    def __iter__(self) -> Iterator[RawRow]:
        for count, row in enumerate(self._read(), 1):
            if count > limits.ROWS:
                raise _too_many_rows()
            while row.cells and row.cells[-1] == "":
                row.cells.pop()
            if len(row.cells) > limits.COLUMNS:
                text = _("The row has more than the limit of %(limit)s columns.")
                raise TableError(
                    Problem(text % {"limit": limits.COLUMNS}, row.number, "", self.name)
                )
            if row.cells:
                yield row


class Source:
    """A path or the bytes themselves. The kind of file is told from its content, not its name.

    `answers` maps the key of a `Question` to the value chosen.
    """

    def __init__(
        self,
        content: Path | str | bytes,
        *,
        name: str = "",
        answers: Mapping[str, str] | None = None,
    ) -> None:
        self._content = Path(content) if isinstance(content, str) else content
        self.answers = dict(answers or {})
        self.name = name or ("" if isinstance(self._content, bytes) else self._content.name)
        try:
            with self.open() as file:
                if not file.seekable():
                    self._content = file.read(limits.FILE_BYTES + 1)
            with self.open() as file:
                self.start = file.read(4096)
                self.size = file.seek(0, io.SEEK_END)
        except OSError as error:
            text = _("The file “%(name)s” cannot be opened: %(reason)s.")
            raise TableError(text % {"name": self.name, "reason": error.strerror}) from error
        refuse_if_too_large(self.size)
        if not self.size:
            raise TableError(_("The file is empty."))

    def open(self) -> IO[bytes]:
        content = self._content
        return io.BytesIO(content) if isinstance(content, bytes) else content.open("rb")

    def chunks(self) -> Iterator[bytes]:
        """What `parse_xml` and `xml_elements` take."""
        return chunks(self.open)

    @cached_property
    def kind(self) -> Literal["xlsx", "xml", "text"]:
        if self.start.startswith(b"PK\x03\x04"):
            return "xlsx"
        if self.start.startswith(b"\xd0\xcf\x11\xe0"):
            raise TableError(
                _(
                    "This is an old Excel file (XLS) or one locked with a password. "
                    "Save it as XLSX without a password, or as CSV."
                )
            )
        text = self.start.decode(marked_encoding(self.start) or "latin-1", "replace")
        if "\0" in text.rstrip("\0") or text.startswith(("%PDF", "\x1f\x8b")):
            raise TableError(
                _("This file is not a table: it holds binary data. Save the table as XLSX or CSV.")
            )
        return "xml" if text.lstrip().startswith("<") else "text"

    @cached_property
    def _workbook(self) -> Workbook:
        return Workbook(self.open)

    @property
    def unpacked_size(self) -> int:
        return self._workbook.unpacked_size if self.kind == "xlsx" else self.size

    @cached_property
    def encoding(self) -> str:
        return detect_encoding(self.open, self.start, self.answers.get("encoding", ""))

    def lines(self) -> Iterator[str]:
        """The decoded lines of a text file, with their endings."""
        encoding = self.encoding
        return lines_of(io.TextIOWrapper(self.open(), encoding, newline=""))

    @cached_property
    def candidates(self) -> list[Sheet]:
        """A workbook's visible sheets, or a text file split by each separator, likeliest first."""
        if self.kind == "xml":
            raise TableError(
                _("This is XML or a web page, not a table. Save the table as XLSX or CSV.")
            )
        if self.kind == "xlsx":
            book = self._workbook
            return [Sheet(name, partial(book.rows, name)) for name in book.sheet_paths]
        if sum(max(c.count(b"\n"), c.count(b"\r")) for c in self.chunks()) > limits.ROWS:
            raise _too_many_rows()
        return [
            Sheet("", partial(self._delimited, separator), separator)
            for separator in likely_separators(self.lines())
        ]

    def _delimited(self, separator: str) -> Iterator[RawRow]:
        return delimited_rows(self.lines(), separator)

    @property
    def sheets(self) -> list[Sheet]:
        """A workbook's visible sheets; a text file is one sheet."""
        return self.candidates if self.kind == "xlsx" else self.candidates[:1]

    def rows(self) -> Iterator[RawRow]:
        """The raw rows of every sheet, for a layout that is not one header over its rows."""
        for sheet in self.sheets:
            yield from sheet
