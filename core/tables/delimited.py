"""Rows of CSV and TSV text."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, count, islice
from typing import IO

from django.utils.translation import gettext as _

from core.tables import limits
from core.tables.cells import Cell, RawRow, tidied
from core.tables.problems import Problem, TableError

SEPARATORS = "\t;|,"

_DECLARED = re.compile(r'\ufeff?"?sep=([^"\r\n])"?[;,\t ]*[\r\n]*', re.IGNORECASE)


def lines_of(text: IO[str]) -> Iterator[str]:
    with text:
        while line := text.readline(limits.LINE_CHARACTERS):
            if len(line) == limits.LINE_CHARACTERS:
                raise TableError(
                    _("A line is longer than the limit of %(limit)s characters.")
                    % {"limit": limits.LINE_CHARACTERS}
                )
            yield line


def likely_separators(lines: Iterable[str]) -> list[str]:
    """The one that a `sep=` line names, or all: first the one that splits most rows alike."""
    sample = list(islice(lines, 200))
    if sample and (declared := _DECLARED.fullmatch(sample[0])):
        return [declared[1]]

    def rows_alike(separator: str) -> int:
        try:
            widths = Counter(map(len, csv.reader(sample, delimiter=separator)))
        except csv.Error:
            return 0
        return max((rows for width, rows in widths.items() if width > 1), default=0)

    return sorted(SEPARATORS, key=rows_alike, reverse=True)


def _records(lines: Iterator[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    spaces = separator != " "
    record: list[str] = []

    def remembered() -> Iterator[str]:
        for line in lines:
            record.append(line)
            yield line

    reader = csv.reader(remembered(), delimiter=separator, skipinitialspace=spaces, strict=True)
    for number in count(1):
        record.clear()
        try:
            yield number, next(reader)
        except StopIteration:
            return
        except csv.Error:
            # Text after a closing quote is harmless. An open quote would swallow the next rows.
            line = record[0]
            if len(record) > 1 or line.count('"') % 2 or len(line) > limits.CELL_CHARACTERS:
                text = _("A quotation mark is opened and not closed, or a cell is far too long.")
                raise TableError(Problem(text, number)) from None
            yield number, next(csv.reader([line], delimiter=separator, skipinitialspace=spaces))


def _cell(text: str) -> Cell:
    text = tidied(text)
    # Programs write ="007" to keep zeros, and '=A1 to keep a spreadsheet from calculating text.
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text


def delimited_rows(lines: Iterator[str], separator: str) -> Iterator[RawRow]:
    first = next(lines, "")
    if not _DECLARED.fullmatch(first):
        lines = chain([first], lines)
    for number, record in _records(lines, separator):
        yield RawRow(number, [_cell(text) if text else "" for text in record])
