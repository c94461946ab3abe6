"""Finding the sheet and the row that hold a table's headings, and the column under each."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from core.tables import limits
from core.tables.cells import RawRow, cell_text, folded, quoted
from core.tables.columns import Column
from core.tables.problems import NeedsAnswers, Question, TableError
from core.tables.source import Sheet

NOT_IN_FILE = "none"

# What follows the name in `Rate (EUR)`, `Kaina, Eur` and `Cena [zł]`.
_UNIT = re.compile(
    r"\s*([(\[][^()\[\]]*[)\]]|,[^,]*|\s(eur|pln|zł|proc\.?))[\s*:]*$", re.IGNORECASE
)
# A heading that scales its figures is not the plain column of that name.
_SCALE = re.compile(r"\b(thousands?|millions?|tukst|tys|mln|000s?|ct|cents?|gr)\b")


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    row: RawRow
    # For each column's key, the places whose heading fits it best; more than one is a doubt.
    matches: dict[str, list[int]]

    @property
    def headings(self) -> list[str]:
        return [quoted(cell) for cell in self.row.cells]

    def choices(self) -> dict[str, str]:
        """Each column of the file by its letter."""
        return {get_column_letter(at + 1): text for at, text in enumerate(self.headings) if text}

    def place_of(self, answer: str) -> int | None:
        """The column that an answer names by its letter or its heading."""
        letters = [get_column_letter(at + 1) for at in range(len(self.row.cells))]
        if answer in letters:
            return letters.index(answer)
        names = [folded(cell_text(cell)) for cell in self.row.cells]
        return names.index(folded(answer)) if folded(answer) in filter(None, names) else None


def _matches(row: RawRow, columns: Sequence[Column]) -> dict[str, list[int]]:
    places: dict[tuple[bool, str], list[int]] = {}
    for at, cell in enumerate(row.cells):
        if isinstance(cell, str) and 0 < len(cell) <= 200:
            places.setdefault((False, folded(cell)), []).append(at)
            if not _SCALE.search(folded(cell)):
                places.setdefault((True, folded(_UNIT.sub("", cell))), []).append(at)
    ranked = sorted(
        (loose, rank, order, name)
        for order, column in enumerate(columns)
        for rank, name in enumerate(column.headings)
        for loose in (False, True)
        if name and (loose, name) in places
    )
    found: dict[str, list[int]] = {}
    for loose, _rank, order, name in ranked:
        taken = {at for matched in found.values() for at in matched}
        if free := [at for at in places[loose, name] if at not in taken]:
            found.setdefault(columns[order].key, free)
    return found


def _fit(header: Header, columns: Sequence[Column]) -> tuple[int, int, int]:
    """With no heading known, the header is the first of the widest rows."""
    required = sum(column.required and column.key in header.matches for column in columns)
    filled = sum(cell != "" for cell in header.row.cells)
    if filled == 1 and sum(column.required for column in columns) > 1:
        return 0, 0, 0
    return required, len(header.matches), 0 if header.matches else filled


def _first_rows(sheet: Sheet) -> Iterator[RawRow]:
    """A fault further down is reported when the rows are read, if this sheet is chosen."""
    rows = iter(sheet)
    yield from islice(rows, 1)
    with suppress(TableError):
        yield from islice(rows, limits.HEADER_ROWS)


def _best_rows(sheets: Sequence[Sheet], columns: Sequence[Column]) -> list[Header]:
    best, errors = [], []
    for sheet in sheets:
        try:
            rows = [Header(sheet, row, _matches(row, columns)) for row in _first_rows(sheet)]
        except TableError as error:
            if not sheet.separator:
                raise
            errors.append(error)
            continue
        if rows:
            best.append(max(rows, key=lambda header: _fit(header, columns)))
    if errors and not any(header.matches for header in best):
        raise errors[0]
    return best


def find_header(
    sheets: Sequence[Sheet],
    columns: Sequence[Column],
    *,
    names: Sequence[str],
    question_key: str,
    answers: Mapping[str, str],
    optional: bool,
) -> Header | None:
    """A sheet is known by an answer, then by one of `names`, then by its headings."""
    answer, wanted = answers.get(question_key), set(map(folded, names))
    named = [sheet for sheet in sheets if sheet.name and sheet.name == answer] or [
        sheet for sheet in sheets if sheet.name and folded(sheet.name) in wanted
    ]
    headers = _best_rows(named or sheets, columns)
    needed = sum(column.required for column in columns)
    whole = [h for h in headers if h.matches and _fit(h, columns)[0] == needed]
    if optional and not (whole or (named and headers)):
        return None
    if not headers:
        raise TableError(_("The file is empty."))
    if headers[0].sheet.separator:
        return max(headers, key=lambda header: _fit(header, columns)[:2])
    likely = whole or [header for header in headers if header.matches] or headers
    if len(likely) > 1:
        text = _("More than one sheet could hold the table. Which one is to be read?")
        choices = {header.sheet.name: header.sheet.name for header in likely}
        raise NeedsAnswers([Question(question_key, text, choices)])
    return likely[0]


def _missing(header: Header, column: Column, key: str) -> Question:
    """Refuses the file where every column that is left over is unfit."""
    known = {get_column_letter(at + 1) for places in header.matches.values() for at in places}
    choices, unfit = header.choices(), column.unfit
    spare = {letter: heading for letter, heading in choices.items() if letter not in known}
    whys = {letter: why for letter, heading in spare.items() if unfit and (why := unfit(heading))}
    if whys and whys.keys() == spare.keys():
        raise TableError(" ".join(whys.values()))
    text = _("The file has no column headed “%(name)s”. Which column holds it?")
    return Question(
        key,
        " ".join([*whys.values(), text % {"name": column.label}]),
        {letter: heading for letter, heading in choices.items() if letter not in whys},
    )


def place_columns(
    header: Header, columns: Sequence[Column], answers: Mapping[str, str], prefix: str
) -> tuple[dict[str, int], list[Question]]:
    """Where each column is, and what must be asked about the others."""
    given = {column.key: answers.get(f"{prefix}column.{column.key}", "") for column in columns}
    places = {key: at for key, text in given.items() if (at := header.place_of(text)) is not None}
    answered, questions = set(places.values()), []
    for column in columns:
        if column.key in places or (given[column.key] == NOT_IN_FILE and not column.required):
            continue
        found = [at for at in header.matches.get(column.key, []) if at not in answered]
        key = f"{prefix}column.{column.key}"
        if len(found) == 1:
            places[column.key] = found[0]
        elif found:
            text = _("More than one column could be “%(name)s”. Which one is it?")
            questions.append(Question(key, text % {"name": column.label}, header.choices()))
        elif column.required:
            questions.append(_missing(header, column, key))
    return places, questions
