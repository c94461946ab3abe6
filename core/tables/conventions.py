"""Settling a column's decimal mark or order of day and month from all of its values."""

from collections.abc import Mapping, Sequence
from datetime import date

from django.utils.translation import gettext as _

from core import display
from core.tables.cells import Cell, quoted
from core.tables.columns import Column
from core.tables.problems import Question


class Evidence:
    """What one column's cells show."""

    def __init__(self, column: Column, heading: str) -> None:
        self.column = column
        self.heading = heading
        self.possible = set(column.conventions)
        self.plausible = set(column.conventions)
        # For each set of conventions that disagree on some cell, the first such cell and its row.
        self.doubts: dict[frozenset[str], tuple[int, Cell]] = {}

    def see(self, row: int, cell: Cell) -> None:
        found = self.column.readings(cell)
        if not found:
            return
        self.possible.intersection_update(found)
        if len(set(found.values())) > 1:
            self.doubts.setdefault(frozenset(found), (row, cell))
            self.plausible &= {way for way in found if self.column.is_plausible(found[way])}
        elif isinstance(value := next(iter(found.values())), date):
            self.plausible &= set(found) if self.column.is_plausible(value) else set()

    def question(self, key: str) -> Question:
        row, cell = next(iter(self.doubts.values()))
        found = self.column.readings(cell)
        return Question(
            key,
            _("What does “%(value)s” mean in row %(row)s, column “%(column)s”?")
            % {"value": quoted(cell), "row": row, "column": self.heading},
            {way: _spelled_out(value) for way, value in found.items()},
        )


def _spelled_out(value: object) -> str:
    if isinstance(value, date):
        return _("%(month)s, day %(day)s") % {"month": display.month(value), "day": value.day}
    whole, _point, decimals = f"{value:f}".partition(".")
    if not decimals:
        return _("%(number)s, a whole number") % {"number": whole}
    return _("%(whole)s and %(thousandths)s thousandths") % {
        "whole": whole,
        "thousandths": int(decimals),
    }


def _shown(evidence: Evidence, others: Sequence[Evidence], separator: str) -> str | None:
    if not evidence.possible:
        return None
    elsewhere = evidence.possible.intersection(
        *(other.possible for other in others if other.column.question == evidence.column.question)
    )
    for ways in (evidence.possible, evidence.possible & evidence.plausible, elsewhere):
        if len(ways) == 1:
            return next(iter(ways))
    # Where commas part the cells, a dot is the decimal point; a quoted comma could be either.
    dotted = all("." in quoted(cell) for _row, cell in evidence.doubts.values())
    return "point" if separator == "," and dotted and "point" in elsewhere else None


def settle(
    columns: Sequence[Evidence], answers: Mapping[str, str], prefix: str, separator: str
) -> tuple[dict[str, str], list[Question]]:
    """Each doubtful column's convention, and the questions where nothing shows it.

    The answer `decimal.rate` is about one column; `decimal` is for all that remain in doubt.
    """
    settled, questions = {}, []
    for evidence in columns:
        column = evidence.column
        if not evidence.doubts:
            continue
        key = f"{prefix}{column.question}.{column.key}"
        general = answers.get(column.question)
        ways = (
            answers.get(key),
            general if general in evidence.possible else None,
            _shown(evidence, columns, separator),
            general,
        )
        if way := next((way for way in ways if way in column.conventions), None):
            settled[column.key] = way
        else:
            questions.append(evidence.question(key))
    return settled, questions
