"""What a run saw in a file, as plain data for the page and the API."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from core import display
from core.dates import Month
from core.imports.importer import Part
from core.imports.running import Run
from core.tables import ChoiceColumn, Column, NumberColumn, Row, Table
from core.tables.cells import quoted


def _shown(column: Column, value: Any) -> str:
    if value is None:
        return ""
    if isinstance(column, ChoiceColumn):
        return str(dict(column.choices).get(value, value))
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, Decimal):
        return display.number(value)
    if isinstance(value, date | Month):
        return display.period(value)
    return quoted(column.written(value))


def _cell(column: Column, row: Row) -> dict[str, Any]:
    text = _shown(column, row.values.get(column.key))
    return {"text": text, "is_number": isinstance(column, NumberColumn)}


def _mapping(table: Table) -> list[dict[str, Any]]:
    return [
        {
            "key": f"{table.prefix}column.{column.key}",
            "label": str(column.label),
            "required": column.required,
            "place": get_column_letter(table.places[column.key] + 1)
            if column.key in table.places
            else "",
        }
        for column in table.columns
    ]


def _described(part: Part, table: Table | None, rows: list[Row]) -> dict[str, Any]:
    present = table.places if table else rows[0].values
    columns = [column for column in part.columns if column.key in present]
    return {
        "title": str(part.title),
        "sheet": table.sheet if table else "",
        "headings": table.header.choices() if table and table.header else {},
        "mapping": _mapping(table) if table else [],
        "columns": [
            {"label": str(column.label), "is_number": isinstance(column, NumberColumn)}
            for column in columns
        ],
        "first_rows": [
            {"number": row.number, "cells": [_cell(column, row) for column in columns]}
            for row in rows
            if columns
        ],
    }


def tables_seen(run: Run) -> list[dict[str, Any]]:
    """Each table with its column mapping and its first rows as they were understood."""
    tables = {part.key: table for part, table in run.tables if table.header}
    return [
        _described(part, tables.get(part.key), run.first_rows.get(part.key, []))
        for part in run.importer.parts_for(run.importer.target)
        if part.key in tables or part.key in run.first_rows
    ]
