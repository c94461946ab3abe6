import io
import zipfile
from datetime import date
from decimal import Decimal

import pytest

from core import tables
from core.dates import Month
from core.numbers import AmbiguousNumber, NotANumber, parse_number
from core.tables import BadCell, Source, Table, TableError, parse_xml
from tests.support.fuzzing import fuzz
from tests.support.saved_ways import saved_ways
from tests.support.workbooks import EXCEL_BOOK, raw_workbook

COLUMNS = [
    tables.TextColumn("code", "Code"),
    tables.NumberColumn("rate", "Rate"),
    tables.DayColumn("day", "Day"),
    tables.MonthColumn("month", "Month", required=False),
]
SAMPLE = [
    ["Code", "Rate", "Day", "Month"],
    ["Šūkis", Decimal("1234.5"), date(2024, 3, 24), Month(2022, 1)],
    ["A;2", Decimal("-0.05"), date(2023, 1, 2), Month(2023, 5)],
]
FILES = [way.content for way in saved_ways(SAMPLE)]
HEAD = b"Code,Rate,Day\n"


def read(content):
    for _row in Table(Source(content), COLUMNS):
        pass


def test_text_files():
    hostile = [
        HEAD + b"," * 5_000_000,
        HEAD + b'"' + b"a\n" * 900_000,
        HEAD + b"\n" * 2_000_000,
        HEAD + b"\r" * 2_000_000,
        HEAD + (b"x" * 900_000 + b"\n") * 20,
        (b"a ," * 1999 + b"\n") * 60,
        (b"a" + b" " * 190 + b"b,") * 1999,
        b"\xe0" * 3_000_000,
    ]
    texts = [content for content in FILES if not content.startswith(b"PK")]
    fuzz(read, texts, refusals=TableError, hostile=hostile, runs=1000)


def _many_members():
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        for number in range(20_000):
            archive.writestr(str(number), "")
    return out.getvalue()


def test_workbooks():
    hostile = [
        raw_workbook("<a>" * 100_000),
        raw_workbook('<row r="999999999999"><c r="XFD1"><v>1</v></c></row>'),
        raw_workbook("<row>" + "<c><v>1</v></c>" * 100_000 + "</row>"),
        raw_workbook('<row><c t="s"><v>99</v></c></row>'),
        raw_workbook('<row><c t="s"><v>-1</v></c></row>'),
        raw_workbook("<row><c><v>1e999</v></c></row>"),
        raw_workbook('<row a="' + "x" * 20_000_000 + '"/>'),
        raw_workbook("", strings=["x" * 20_000_000]),
        _many_members(),
    ]
    books = [EXCEL_BOOK, EXCEL_BOOK, next(content for content in FILES if content[:2] == b"PK")]
    fuzz(read, books, refusals=TableError, hostile=hostile, runs=500)


def test_xml():
    laughs = b'<!DOCTYPE a [<!ENTITY x "ha"><!ENTITY y "&x;&x;&x;">]><a>&y;</a>'
    sample = b'<?xml version="1.0" encoding="UTF-8"?><a xmlns="urn:a"><b c="1">2.5</b><b/></a>'
    hostile = [laughs, b"<a>" * 1_000_000, b"<a>" + b"<b/>" * 1_000_000 + b"</a>", b"", b" "]
    fuzz(parse_xml, [sample], refusals=TableError, hostile=hostile, runs=1000)


NUMBERS = ["1 234,56", "1,234.56", "-0.5", "(12.00)", "€ 5", "1.5E+03", "7,5 zł", "12-"]
DAYS = ["2024-03-31", "31.03.2024", "3/31/24 0:00", "2024 m. kovo 31 d.", "45382", "20240331"]


@pytest.mark.parametrize(
    ("column", "samples"),
    [
        (tables.NumberColumn("", ""), NUMBERS),
        (tables.PercentColumn("", ""), ["5,6 %", "-12.66%", "21"]),
        (tables.IntegerColumn("", ""), ["12", "1 000", "3.0"]),
        (tables.DayColumn("", ""), DAYS),
        (tables.MonthColumn("", ""), ["2022M01", "01.2022", "2022 m. sausis", "Jan-22", *DAYS]),
    ],
    ids=["number", "percent", "integer", "day", "month"],
)
def test_cells(column, samples):
    fuzz(column.read, samples, refusals=BadCell, runs=2000)


def test_typed_numbers():
    def parse(text):
        assert parse_number(f"{text} ").is_finite()

    fuzz(lambda text: parse(f"1{text}"), ["2.5", " 234,56"], refusals=(NotANumber, AmbiguousNumber))


def _spin(content):
    while True:
        pass


@pytest.mark.parametrize(
    ("parse", "said"),
    [
        (lambda content: content[5], "IndexError"),
        (lambda content: bytearray(2**30), "MemoryError"),
        (_spin, "Out of CPU time"),
    ],
)
def test_the_fuzzer_reports_a_crash_and_an_overrun(parse, said):
    with pytest.raises(pytest.fail.Exception, match=said):
        fuzz(parse, [b"sample"], refusals=TableError, cpu_seconds=0.2)
