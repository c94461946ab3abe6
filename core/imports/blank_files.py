"""The templates to download: the headings in the reader's language, and one row of examples."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.http import FileResponse, Http404
from django.utils.translation import gettext as _

from core.documents.downloads import download
from core.documents.spreadsheets import Bold, Sheet, Wrapped, export, workbook
from core.imports.importer import Importer, Part
from core.tables import ChoiceColumn, Column, DayColumn, MonthColumn, NumberColumn


def guidance(column: Column) -> str:
    sentences = [str(column.help)]
    if isinstance(column, ChoiceColumn):
        labels = "; ".join(str(label) for _value, label in column.choices)
        sentences.append(_("One of: %(choices)s.") % {"choices": labels})
    if column.blank or not column.required:
        sentences.append(_("May be left empty."))
    return " ".join(filter(None, sentences))


def _example(column: Column) -> object:
    text = str(column.example)
    if text and isinstance(column, NumberColumn | DayColumn):
        return text if isinstance(column, MonthColumn) else column.read(text, "point")
    if text and isinstance(column, ChoiceColumn):
        return str(dict(column.choices).get(column.read(text), text))
    return text or None


def _rows(part: Part) -> list[list[object]]:
    return [[str(c.label) for c in part.columns], [_example(c) for c in part.columns]]


def _instructions(parts: Sequence[Part]) -> Iterator[list[object]]:
    yield [Wrapped(_("Replace the made-up example under the headings with your own rows."))]
    for part in parts:
        yield []
        yield [Bold(str(part.title))]
        for column in part.columns:
            if text := guidance(column):
                yield [Wrapped(f"{column.label}: {text}")]


def blank_workbook(importer: type[Importer], target: Any) -> bytes:
    parts = importer.parts_for(target)
    sheets = [
        Sheet(
            str(part.title),
            rows := _rows(part),
            widths=[
                max(14, len(str(heading)) + 4, len(str(example)) + 2)
                for heading, example in zip(*rows, strict=True)
            ],
            header=True,
        )
        for part in parts
    ]
    return workbook(*sheets, Sheet(_("How to fill it in"), _instructions(parts), widths=[120]))


def blank_file(importer: type[Importer], target: Any, *, as_csv: bool) -> FileResponse:
    """Of a workbook, the CSV holds the first table."""
    if not (parts := importer.parts_for(target)):
        raise Http404
    if as_csv:
        return export(_rows(parts[0]), name=str(importer.title), kind="csv")
    return download(blank_workbook(importer, target), f"{importer.title}.xlsx")
