"""Reading tables from files as people save them: CSV, TSV and XLSX.

    columns = [
        MonthColumn("month", _("Month"), aliases=["period", "laikotarpis", "okres"]),
        NumberColumn("value", _("Value"), places=4),
    ]
    for row in Table(Source(path), columns):
        row.number, row["month"], row["value"]

Whatever is wrong with a file is a `TableError`, which is a Django `ValidationError`. What can be
read two ways is a `NeedsAnswers`; its questions are answered with `Source(path, answers=...)`.
"""

from core.tables.cells import Cell, RawRow, cell_text, folded
from core.tables.columns import (
    ChoiceColumn,
    Column,
    CurrencyColumn,
    DayColumn,
    IntegerColumn,
    MonthColumn,
    NumberColumn,
    PercentColumn,
    TextColumn,
    YesNoColumn,
)
from core.tables.problems import BadCell, NeedsAnswers, Problem, Question, TableError
from core.tables.safe_xml import parse_xml, xml_elements
from core.tables.source import Sheet, Source
from core.tables.table import Row, Table

__all__ = [
    "BadCell",
    "Cell",
    "ChoiceColumn",
    "Column",
    "CurrencyColumn",
    "DayColumn",
    "IntegerColumn",
    "MonthColumn",
    "NeedsAnswers",
    "NumberColumn",
    "PercentColumn",
    "Problem",
    "Question",
    "RawRow",
    "Row",
    "Sheet",
    "Source",
    "Table",
    "TableError",
    "TextColumn",
    "YesNoColumn",
    "cell_text",
    "folded",
    "parse_xml",
    "xml_elements",
]
