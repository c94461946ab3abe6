"""One clean table, saved in all the ordinary ways. Every importer is tested against them.

    SAMPLE = [["Code", "Rate", "From"], ["A-1", Decimal("1234.50"), date(2024, 3, 4)], ...]

    @pytest.mark.parametrize("way", saved_ways(SAMPLE), ids=str)
    def test_rates_import_however_they_were_saved(way, officer, contract):
        way.run_import("rates", by=officer, target=contract)
        assert ...

Cells are text, Decimal, int, date, Month or None. For a workbook, give {sheet name: rows}.
"""

import csv
import io
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

import openpyxl

from core.dates import Month
from core.imports.running import run_import
from core.tables import NeedsAnswers

LITHUANIAN_MONTHS = [
    *("sausis", "vasaris", "kovas", "balandis", "gegužė", "birželis"),
    *("liepa", "rugpjūtis", "rugsėjis", "spalis", "lapkritis", "gruodis"),
]
POLISH_MONTHS = [
    *("styczeń", "luty", "marzec", "kwiecień", "maj", "czerwiec"),
    *("lipiec", "sierpień", "wrzesień", "październik", "listopad", "grudzień"),
]


@dataclass(frozen=True)
class Way:
    name: str
    content: bytes = field(repr=False)
    answers: dict = field(default_factory=dict)  # what whoever saved it would say, if asked

    def __str__(self):
        return self.name

    def read(self, reader):
        """`reader(content, answers)`, given the answers only once it has asked for them."""
        try:
            return reader(self.content, {})
        except NeedsAnswers:
            return reader(self.content, self.answers)

    def run_import(self, key, **arguments):
        return self.read(
            lambda content, answers: run_import(key, content, answers=answers, **arguments)
        )


def _each(rows, kind, change):
    return [[change(cell) if isinstance(cell, kind) else cell for cell in row] for row in rows]


def _numbers(rows, mark, group=""):
    marks = str.maketrans({".": mark, ",": group})
    return _each(rows, Decimal, lambda number: f"{number:,f}".translate(marks))


def _days(rows, pattern):
    return _each(rows, date, lambda day: pattern.format(day))


def _months(rows, write):
    return _each(rows, Month, lambda month: write(month.first_day))


def as_text(rows, separator=",", ending="\r\n", **dialect):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator=ending, **dialect).writerows(rows)
    return out.getvalue()


def as_workbook(sheets):
    """`sheets` maps each name to its rows. Months become dates, as a spreadsheet makes them."""
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in _months(rows, lambda day: day):
            sheet.append(row)
    book.save(out := io.BytesIO())
    return out.getvalue()


def _layouts(rows):
    head, *body = rows
    blank = [None] * len(head)
    return {
        "title-above": [["Made-up report"], ["Printed 2024-05-06"], [], *rows],
        "empty-rows": [blank, head, [], body[0], blank, *body[1:], blank, []],
        "footer": [*rows, [], ["Source: made-up records"], ["Prepared by the accounts office"]],
        "header-repeated": [head, body[0], head, *body[1:]],
        "upper-case-header": [[name.upper() for name in head], *body],
        "lower-case-header": [[name.lower() for name in head], *body],
        "padded": _each(rows, str, lambda text: f" {text}  "),
        "columns-reversed": [row[::-1] for row in rows],
        "empty-first-column": [[None, *row] for row in rows],
        "extra-column": [[*head, "Unrelated"], *([*row, "seen"] for row in body)],
    }


def _spellings(rows):
    """Each with the answers that go with it."""
    comma, point = {"decimal": "comma"}, {"decimal": "point"}
    day_first, month_first = {"dates": "dmy"}, {"dates": "mdy"}
    return {
        "decimal-comma": (_numbers(rows, ","), comma),
        "grouped-by-spaces": (_numbers(rows, ",", " "), comma),
        "grouped-by-hard-spaces": (_numbers(rows, ",", "\xa0"), comma),
        "grouped-by-dots": (_numbers(rows, ",", "."), comma),
        "grouped-by-commas": (_numbers(rows, ".", ","), point),
        "days-dotted": (_days(rows, "{:%d.%m.%Y}"), {}),
        "days-year-first": (_days(rows, "{:%Y.%m.%d}"), {}),
        "days-british": (_days(rows, "{:%d/%m/%Y}"), day_first),
        "days-american": (_days(rows, "{0.month}/{0.day}/{0.year}"), month_first),
        "days-named": (_days(rows, "{:%d %b %Y}"), {}),
        "days-with-time": (_days(rows, "{:%Y-%m-%d} 00:00:00"), {}),
        "months-with-m": (_months(rows, "{:%YM%m}".format), {}),
        "months-dotted": (_months(rows, "{:%m.%Y}".format), {}),
        "months-as-days": (_months(rows, "{:%d/%m/%Y}".format), day_first),
        "months-by-excel": (_months(rows, "{:%b-%y}".format), {}),
        "months-lithuanian": (
            _months(rows, lambda day: f"{day.year} m. {LITHUANIAN_MONTHS[day.month - 1]}"),
            {},
        ),
        "months-polish": (
            _months(rows, lambda day: f"{POLISH_MONTHS[day.month - 1]} {day.year}"),
            {},
        ),
    }


def _text_ways(rows):
    plain, point = as_text(rows), {"decimal": "point"}
    yield Way("clean", plain.encode())
    for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"):
        yield Way(encoding, plain.encode(encoding))
    local = as_text(_numbers(rows, ","), ";")
    for page in ("cp1257", "cp1250"):
        if local.encode(page, "replace").decode(page) == local:
            yield Way(page, local.encode(page), {"decimal": "comma", "encoding": page})
    for name, separator in {"semicolons": ";", "tabs": "\t", "bars": "|"}.items():
        yield Way(name, as_text(rows, separator).encode(), point)
    yield Way("unicode-text", as_text(rows, "\t").encode("utf-16"), point)
    yield Way("sep-line", f"sep=;\r\n{as_text(rows, ';')}".encode("utf-8-sig"), point)
    yield Way("unix-lines", as_text(rows, ending="\n").encode())
    yield Way("old-mac-lines", as_text(rows, ending="\r").encode())
    yield Way("no-last-line-break", plain.rstrip().encode())
    yield Way("all-quoted", as_text(rows, quoting=csv.QUOTE_ALL).encode())
    yield Way("trailing-separators", as_text([[*row, "", ""] for row in rows]).encode())
    yield Way("quoted-decimal-comma", as_text(_numbers(rows, ",")).encode(), {"decimal": "comma"})
    for name, laid_out in _layouts(rows).items():
        yield Way(name, as_text(laid_out).encode())
    for name, (spelled, answers) in _spellings(rows).items():
        if spelled != rows:
            yield Way(name, as_text(spelled, ";").encode(), point | answers)


def _workbook_ways(sheets, every_spelling):
    yield Way("xlsx", as_workbook(sheets))
    yield Way("xlsx-notes-first", as_workbook({"Read me": [["Made up for a test"]], **sheets}))
    for name in _layouts(next(iter(sheets.values()))):
        laid_out = {title: _layouts(rows)[name] for title, rows in sheets.items()}
        yield Way(f"xlsx-{name}", as_workbook(laid_out))
    spellings = {title: _spellings(rows) for title, rows in sheets.items()}
    for name, (_rows, answers) in next(iter(spellings.values())).items():
        spelled = {title: ways[name][0] for title, ways in spellings.items()}
        if spelled != sheets and (every_spelling or name in ("grouped-by-spaces", "days-dotted")):
            yield Way(f"xlsx-{name}", as_workbook(spelled), answers)
    if len(sheets) > 1:
        yield Way("xlsx-sheets-reversed", as_workbook(dict(reversed(sheets.items()))))
        renamed = {f"Sheet{number}": rows for number, rows in enumerate(sheets.values(), 1)}
        yield Way("xlsx-sheets-unnamed", as_workbook(renamed))


def saved_ways(sample, *, headers=()):
    """`headers` are other header rows for a single table, such as its Lithuanian and Polish."""
    if isinstance(sample, dict):
        sheets = {name: [list(row) for row in rows] for name, rows in sample.items()}
        return list(_workbook_ways(sheets, every_spelling=True))
    rows = [list(row) for row in sample]
    translated = [
        Way(f"header-{number}", as_text([header, *rows[1:]]).encode())
        for number, header in enumerate(headers, 1)
    ]
    return [*_text_ways(rows), *translated, *_workbook_ways({"Sheet1": rows}, every_spelling=False)]
