from datetime import date
from decimal import Decimal

import pytest

from core.dates import Month
from core.tables import DayColumn, MonthColumn, NumberColumn, Source, Table, TextColumn
from tests.support.saved_ways import saved_ways

COLUMNS = [
    TextColumn("code", "Code", aliases=["kodas", "kod"]),
    TextColumn("name", "Name", aliases=["pavadinimas", "nazwa"]),
    NumberColumn("rate", "Rate", aliases=["įkainis", "stawka"], places=4),
    DayColumn("day", "Day", aliases=["diena", "dzień"]),
    MonthColumn("month", "Month", aliases=["mėnuo", "miesiąc"]),
]
HEADER = ["Code", "Name", "Rate", "Day", "Month"]
LITHUANIAN = [
    ["007", "Šaligatvių valymas, žiemą", Decimal("1234567.5"), date(2024, 3, 4), Month(2022, 1)],
    ["A-2", 'Ąžuolų "genėjimas"; kopėčios', Decimal("1.234"), date(2024, 12, 31), Month(2022, 10)],
    ["A-3", "Būgnas", Decimal("-0.05"), date(2023, 1, 2), Month(2023, 5)],
]
# Nothing in these rows shows the decimal mark or the order of day and month.
POLISH = [
    ["B-1", "Przewóz materiałów", Decimal("1.234"), date(2024, 3, 4), Month(2022, 2)],
    ["B-2", "Załadunek, część", Decimal("2.500"), date(2024, 5, 6), Month(2022, 8)],
]
HEADERS = [
    ["Kodas", "PAVADINIMAS", "Įkainis, Eur", "Diena", "Mėnuo"],
    ["kod", "Nazwa", "Stawka [zł]", "DZIEŃ", "Miesiąc"],
]


def read(content, answers):
    return [list(row.values.values()) for row in Table(Source(content, answers=answers), COLUMNS)]


@pytest.mark.parametrize("way", saved_ways([HEADER, *LITHUANIAN], headers=HEADERS), ids=str)
def test_a_table_that_shows_its_conventions_is_read_with_no_question(way):
    assert read(way.content, {}) == LITHUANIAN


@pytest.mark.parametrize("way", saved_ways([HEADER, *POLISH]), ids=str)
def test_an_ambiguous_table_is_read_rightly_or_asked_about(way):
    assert way.read(read) == POLISH
