"""Typed rows from under a header."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.tables import footers, limits
from core.tables.cells import Cell, RawRow, cell_text, quoted
from core.tables.columns import Column, TextColumn, has_other_currency
from core.tables.conventions import Evidence, settle
from core.tables.header import find_header, place_columns
from core.tables.problems import BadCell, NeedsAnswers, Problem, TableError
from core.tables.source import Source


@dataclass(frozen=True, slots=True)
class Row:
    """`row["rate"]` is the value of the column with that key."""

    number: int
    values: dict[str, Any]
    sheet: str = ""
    headings: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    # The cells that gave numbers, where they were text.
    written: dict[str, str] = field(default_factory=dict, compare=False, repr=False)

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    def problem(self, message: str, key: str = "") -> Problem:
        return Problem(message, self.number, self.headings.get(key, ""), self.sheet)

    def require_currency(self, currency: str) -> None:
        """Refuse amounts that are written with another currency's sign."""
        if faults := {
            key: _("“%(value)s” is not in %(currency)s.") % {"value": text, "currency": currency}
            for key, text in self.written.items()
            if has_other_currency(text, currency)
        }:
            raise ValidationError(faults)


class Table:
    """Iterating gives the good rows, and then raises `TableError` if there were others.

    The file is read twice, in flat memory: once to settle how each column writes its numbers and
    dates, and once for the rows. Rows passed over as totals or notes are listed in `skipped`.

    For one of several tables in a workbook, `key` prefixes its questions, `sheet_names` are the
    names its sheet may have, `taken` the sheets that hold the others, and an `optional` table may
    be absent or empty.
    """

    def __init__(
        self,
        source: Source,
        columns: Sequence[Column],
        *,
        key: str = "",
        sheet_names: Sequence[str] = (),
        taken: Sequence[str] = (),
        optional: bool = False,
    ) -> None:
        self.source, self.columns, self.optional = source, columns, optional
        self.prefix = f"{key}." if key else ""
        self.header = find_header(
            [sheet for sheet in source.candidates if sheet.name not in taken],
            columns,
            names=sheet_names,
            question_key=f"{self.prefix}sheet",
            answers=source.answers,
            optional=optional,
        )
        self.sheet = self.header.sheet.name if self.header else ""
        self.places, self.questions = (
            place_columns(self.header, columns, source.answers, self.prefix)
            if self.header
            else ({}, [])
        )
        # With no heading known, the user places the columns, and the first row may be data.
        self._headless = bool(
            self.header and not self.header.matches and self._has_figures(self.header.row)
        )
        found = self.header.headings if self.header else []
        self.headings = {column.key: str(column.label) for column in columns} | {
            key: found[at] for key, at in self.places.items() if found[at] and not self._headless
        }
        self.skipped: list[Problem] = []
        self._conventions: dict[str, str] | None = None
        self._length = 0

    def _raw_rows(self) -> Iterator[RawRow]:
        if header := self.header:
            for row in header.sheet:
                below = row.number > header.row.number and row.cells != header.row.cells
                if below or self._headless:
                    yield row

    def survey(self) -> int:
        """Settle the conventions or raise `NeedsAnswers`. Gives the rows under the header."""
        if self._conventions is None and not self.questions:
            watched = [
                (self.places[column.key], Evidence(column, self.headings[column.key]))
                for column in self.columns
                if column.conventions and column.key in self.places
            ]
            for number, cells in self._raw_rows():
                self._length += 1
                for at, evidence in watched:
                    if at < len(cells) and cells[at] and isinstance(cells[at], str):
                        evidence.see(number, cells[at])
            self._conventions, self.questions = settle(
                [evidence for _at, evidence in watched],
                self.source.answers,
                self.prefix,
                self.header.sheet.separator if self.header else "",
            )
        if self.questions:
            raise NeedsAnswers(self.questions)
        return self._length

    def _cell(self, raw: RawRow, column: Column) -> Cell:
        at = self.places.get(column.key, limits.COLUMNS)
        return raw.cells[at] if at < len(raw.cells) else ""

    def _typed(self, raw: RawRow) -> tuple[Row, list[Problem]]:
        row, problems = Row(raw.number, {}, self.sheet, self.headings), []
        conventions = self._conventions or {}
        for column in self.columns:
            try:
                cell, way = self._cell(raw, column), conventions.get(column.key, "")
                value = row.values[column.key] = column.read(cell, way)
                if isinstance(value, Decimal) and isinstance(cell, str):
                    row.written[column.key] = cell
            except BadCell as error:
                problems.append(row.problem(str(error), column.key))
        header = self.header
        if header and header.sheet.separator and len(raw.cells) > len(header.row.cells):
            text = _(
                "The row has more cells than the header. "
                "A value that holds “%(separator)s” needs quotation marks around it."
            )
            return row, [row.problem(text % {"separator": header.sheet.separator})]
        return row, problems

    def _has_figures(self, raw: RawRow) -> bool:
        return any(column.readings(self._cell(raw, column)) for column in self.columns)

    def _may_be_footer(self, raw: RawRow, after_gap: bool) -> bool:
        """Words that stand apart from the table, or where it has a number or a date."""
        if not footers.is_prose(raw.cells) or self._has_figures(raw):
            return False
        texts = (column for column in self.columns if isinstance(column, TextColumn))
        return after_gap or all(self._cell(raw, column) == "" for column in texts)

    def _skip(self, raw: RawRow) -> None:
        if len(self.skipped) < limits.PROBLEMS:
            text = quoted(" ".join(cell_text(cell) for cell in raw.cells if cell != ""))
            message = _("Passed over as a total or a note: “%(text)s”.") % {"text": text}
            self.skipped.append(Problem(message, raw.number, "", self.sheet))

    def _is_aside(self, raw: RawRow, row: Row, faulty: bool, sums: Mapping[str, Decimal]) -> bool:
        """A row that would also do as data is a total only if it adds up the rows above."""
        if footers.is_total(raw.cells):
            return faulty or any(row[key] == total for key, total in sums.items())
        alone = sum(cell != "" for cell in raw.cells) == 1
        return (
            faulty and footers.is_marked_note(raw.cells) and (alone or not self._has_figures(raw))
        )

    def _is_lone_note(self, raw: RawRow) -> bool:
        """Where one text makes a whole row, as in a list of names, a note would pass as data."""
        return sum(cell != "" for cell in raw.cells) == 1 and footers.is_marked_note(raw.cells)

    def outcomes(self) -> Iterator[Row | Problem]:
        """Each good row and each problem, in the order of the file."""
        self.survey()
        self.skipped = []
        sums: dict[str, Decimal] = defaultdict(Decimal)
        # Rows that are a footer unless data follows them.
        held: list[tuple[RawRow, list[Problem]]] = []
        previous, has_data, in_notes = 0, False, False
        for raw in self._raw_rows():
            row, problems = self._typed(raw)
            after_gap, previous = bool(held) or raw.number > previous + 1, raw.number
            in_notes = has_data and (after_gap or in_notes) and self._is_lone_note(raw)
            if in_notes or self._is_aside(raw, row, bool(problems), sums):
                self._skip(raw)
            elif problems and has_data and len(held) < 30 and self._may_be_footer(raw, after_gap):
                held.append((raw, problems))
            else:
                has_data = True
                yield from (problem for _raw, earlier in held for problem in earlier)
                held.clear()
                for key, value in row.values.items():
                    if isinstance(value, Decimal):
                        sums[key] += value
                yield from problems
                if not problems:
                    yield row
        for raw, _problems in held:
            self._skip(raw)
        if not (has_data or self.optional):
            yield Problem(_("There are no rows under the header."), sheet=self.sheet)

    def __iter__(self) -> Iterator[Row]:
        problems: list[Problem] = []
        for outcome in self.outcomes():
            if isinstance(outcome, Row):
                yield outcome
                continue
            problems.append(outcome)
            if len(problems) == limits.PROBLEMS:
                break
        if problems:
            raise TableError(problems)
