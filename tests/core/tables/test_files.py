import subprocess
import tracemalloc
from datetime import date
from decimal import Decimal

import pytest

from core import tables
from core.tables import NeedsAnswers, Source, Table, TableError, limits
from tests.support.saved_ways import as_workbook
from tests.support.workbooks import EXCEL_BOOK, raw_workbook

COLUMNS = [
    tables.TextColumn("code", "Code"),
    tables.NumberColumn("rate", "Rate"),
    tables.DayColumn("day", "Day", required=False),
]


def read(content, columns=COLUMNS, **answers):
    source = Source(content.encode() if isinstance(content, str) else content, answers=answers)
    return [tuple(row.values.values()) for row in Table(source, columns)]


def rates(content, **answers):
    return [str(row[1]) for row in read(content, **answers)]


def asked(content):
    with pytest.raises(NeedsAnswers) as error:
        read(content)
    return {question.key: list(question.choices) for question in error.value.questions}


def test_the_last_row_of_a_column_settles_its_first():
    assert rates("Code;Rate\na;1,234\nb;2,5") == ["1.234", "2.5"]
    assert rates("Code;Rate\na;1,234\nb;2.5") == ["1234", "2.5"]
    assert read("Code,Rate,Day\na,1,03/04/2024\nb,1,13/04/2024")[0][2] == date(2024, 4, 3)
    assert read("Code,Rate,Day\na,1,03/04/2024\nb,1,04/13/2024")[0][2] == date(2024, 3, 4)


def test_what_nothing_settles_is_asked():
    assert asked("Code;Rate;Day\na;1,234;03/04/2024") == {
        "decimal.rate": ["point", "comma"],
        "dates.day": ["dmy", "mdy"],
    }
    assert "decimal.rate" in asked("Code;Rate\na;1,234\nb;2,5\nc;2.5")
    assert "column.rate" in asked("Code,Rate,Rate\na,1,2")
    assert "column.rate" in asked("Code,Rate (thousands)\na,1")
    assert asked(as_workbook({name: [["Code", "Rate"], ["a", 1]] for name in "AB"})) == {
        "sheet": ["A", "B"]
    }


def test_a_code_page_that_the_letters_do_not_show_is_asked():
    content = "Code;Rate\nKęstutis;1".encode("cp1257")
    assert "encoding" in asked(content)
    assert read(content, encoding="cp1257")[0][0] == "Kęstutis"


def test_a_file_without_a_header_keeps_its_first_row():
    assert rates("a,1\nb,2", **{"column.code": "A", "column.rate": "B"}) == ["1", "2"]


def test_a_total_is_passed_over_and_reported_but_an_item_named_total_is_kept():
    table = Table(Source("Code;Rate\na;1\nb;2\nIš viso;3".encode()), COLUMNS)
    assert [row["code"] for row in table] == ["a", "b"]
    assert [note.row for note in table.skipped] == [4]
    assert rates("Code;Rate\na;1\nTotal;7") == ["1", "7"]


def test_cells_as_excel_stores_them():
    assert read(EXCEL_BOOK) == [("00007", Decimal("0.3"), date(2024, 3, 31))]
    rows = '<row><c t="s"><v>0</v></c></row><row><c s="%s"><v>%s</v></c></row>'
    percent = raw_workbook(rows % (2, "5.6000000000000001E-2"), strings=["x"])
    assert read(percent, [tables.PercentColumn("x", "")]) == [(Decimal("5.6"),)]
    mac = raw_workbook(rows % (1, 43920), strings=["x"], from_1904=True)
    assert read(mac, [tables.DayColumn("x", "")]) == [(date(2024, 3, 31),)]


@pytest.mark.program("soffice")
def test_a_workbook_saved_by_libreoffice(tmp_path):
    (tmp_path / "in.csv").write_text("Code,Rate,Day\nA-1,=1.1*3,2024-03-31\n")
    profile = f"-env:UserInstallation=file://{tmp_path}/profile"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "in.csv"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    saved = (tmp_path / "in.xlsx").read_bytes()
    assert read(saved) == [("A-1", Decimal("3.3"), date(2024, 3, 31))]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\n\n", "is empty"),
        (b"Code,Rate\n", "no rows under the header"),
        (b"%PDF-1.7 ...", "not a table"),
        (b"<html><table>", "web page"),
        (b"\xd0\xcf\x11\xe0 old", "old Excel file"),
        (EXCEL_BOOK[:-40], "damaged or cut short"),
        (b"Code,Rate\na,1,5\n", "Row 2: The row has more cells than the header"),
        (b'Code,Rate\n"a,1\nb,2\n', "Row 2: A quotation mark is opened"),
        (b"Code,Rate\na,1\nb\n", "Row 3, column “Rate”: A value is needed"),
        ("Code,Rate\nšą,1\n".encode() + b"\xf0,2", "Line 3 is not in the encoding"),
        (as_workbook({"S": [["Code", "Rate"], ["a", "=1+1"]]}), "formula has no result"),
        (as_workbook({"S": [["Code", "Rate"], ["a", "#REF!"]]}), "shows the error #REF!"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause(content, cause):
    with pytest.raises(TableError, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("limit", "value", "cause"),
    [
        ("FILE_BYTES", 100, "file is larger than the limit"),
        ("UNPACKED_BYTES", 100, "Unpacked, the workbook is larger"),
        ("ROWS", 1, "limit of 1 rows"),
        ("COLUMNS", 2, "limit of 2 columns"),
        ("SHEETS", 0, "limit of 0 sheets"),
    ],
)
def test_each_limit_is_named(monkeypatch, limit, value, cause):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(TableError, match=cause):
        read(EXCEL_BOOK)


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_memory_does_not_grow_with_the_rows(tmp_path, kind):
    def peak(count):
        path = tmp_path / str(count)
        if kind == "csv":
            path.write_text("Code,Rate\n" + "".join(f"{'x' * 90}{n},{n}.5\n" for n in range(count)))
        else:
            head = '<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c></row>'
            row = f'<row><c t="str"><v>{"x" * 90}</v></c><c><v>1.5</v></c></row>'
            path.write_bytes(raw_workbook(head + row * count, strings=["Code", "Rate"]))
        tracemalloc.start()
        try:
            assert sum(1 for _row in Table(Source(path), COLUMNS)) == count
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert 1.5 * peak(1_500) > peak(7_500)
