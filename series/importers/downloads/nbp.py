"""NBP's yearly archives (CSV), its daily tables (XML) and the XML of its web service."""

import re
from collections import defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from django.utils.translation import gettext as _

from core.tables import (
    BadCell,
    Cell,
    CurrencyColumn,
    DayColumn,
    IntegerColumn,
    NumberColumn,
    Problem,
    RawRow,
    Row,
    Sheet,
    Source,
    TableError,
    cell_text,
    folded,
    parse_xml,
)
from series.importers.downloads.target import Download, Target, find_headings
from series.models import Kind, Publisher
from series.models.figure import MAX_PLACES

_QUOTE = re.compile(r"(10{0,6}) ?([a-z]{3})")  # a folded heading, such as 100huf
_TABLE_NUMBER = re.compile(r"[0-9]+/([ABC])/NBP/[0-9]{4}")

_DAY = DayColumn("period", "")
_CURRENCY = CurrencyColumn("currency", "")
_PER = IntegerColumn("per", "", minimum=1)
_RATE = NumberColumn("value", "", places=MAX_PLACES, blank=True)


def _row(number: int, day: Cell, currency: str, rate: Cell, per: str = "1") -> Row:
    """NBP never groups digits, so whichever mark a rate has is its decimal mark."""
    try:
        values = {
            "period": _DAY.read(day),
            "currency": _CURRENCY.read(currency),
            "value": _RATE.read(rate, "comma" if "," in cell_text(rate) else "point"),
            "per": _PER.read(per),
        }
    except BadCell as error:
        raise TableError(Problem(str(error), number or None, currency[:20])) from error
    return Row(number, values, headings={"value": currency})


def _archive(sheet: Sheet, header: RawRow) -> tuple[set[str], list[Row]]:
    headings = [folded(cell_text(cell)) for cell in header.cells]
    places = defaultdict(list)
    for at, heading in enumerate(headings):
        if quote := _QUOTE.fullmatch(heading):
            places[quote[2].upper(), quote[1]].append(at)
    day_at = headings.index("data")
    numbered_at = headings.index("nr tabeli") if "nr tabeli" in headings else 0
    letters: set[str] = set()
    rows = []
    for number, cells in sheet:
        padded = [*cells, *[""] * len(headings)]
        # Rows of names stand under the header and at the foot.
        if number <= header.number or not re.search("[0-9]{2}", cell_text(padded[day_at])):
            continue
        if len(cells) == 1 and not _DAY.readings(cells[0]):
            continue
        if len(cells) <= numbered_at:
            text = _("The row is cut short: it has no table number.")
            raise TableError(Problem(text, number))
        letters.update(m[1] for c in cells if (m := _TABLE_NUMBER.fullmatch(cell_text(c))))
        for (currency, per), columns in places.items():
            quotes = [_row(number, padded[day_at], currency, padded[at], per) for at in columns]
            # Table C quotes a currency twice, and the selling rate is the higher.
            if all(quote["value"] is not None for quote in quotes):
                rows.append(max(quotes, key=lambda quote: quote["value"]))
    twice = all(len(columns) == 2 for columns in places.values())
    if letters == {"C"} and not twice:
        raise TableError(_("The file does not say whether it holds buying or selling rates."))
    return letters or {"C" if twice else "A"}, rows


def _text(element: Element, *names: str) -> str:
    return next((text.strip() for name in names if (text := element.findtext(name))), "")


def _xml_tables(root: Element) -> Iterator[tuple[str, Row]]:
    if root.tag == "tabela_kursow":
        for item in root.iter("pozycja"):
            rate = _text(item, "kurs_sprzedazy", "kurs_sredni")
            day, per = _text(root, "data_publikacji"), _text(item, "przelicznik")
            yield root.get("typ", ""), _row(0, day, _text(item, "kod_waluty"), rate, per)
    for table in (*root.iter("ExchangeRatesSeries"), *root.iter("ExchangeRatesTable")):
        for item in table.iterfind("Rates/Rate"):
            day = _text(item, "EffectiveDate") or _text(table, "EffectiveDate")
            currency = _text(item, "Code") or _text(table, "Code")
            yield _text(table, "Table"), _row(0, day, currency, _text(item, "Ask", "Mid"))


def _require_right_table(letters: set[str], target: Target) -> None:
    if target.kind != Kind.EXCHANGE_RATE:
        raise TableError(_("This file holds NBP's exchange rates, and this series does not."))
    if not target.nbp_table or letters == {target.nbp_table}:
        return
    if letters == {"A"}:
        raise TableError(
            _(
                "This is NBP's table A, which holds mid rates, not the selling rates of table C. "
                "Import it into nbp-mid."
            )
        )
    if letters == {"C"}:
        raise TableError(
            _(
                "This is NBP's table C, which holds selling rates, not the mid rates of table A. "
                "Import it into nbp-ask."
            )
        )
    raise TableError(_("Only NBP's table %(name)s belongs here.") % {"name": target.nbp_table})


def _is_archive(headings: list[str]) -> bool:
    return "data" in headings and any(map(_QUOTE.fullmatch, headings))


def read(source: Source, target: Target) -> Download | None:
    if source.kind == "xml":
        found = list(_xml_tables(parse_xml(source.chunks())))
        if not found:
            raise TableError(
                _("Of XML files, only NBP's exchange rates can be read. Use CSV or XLSX.")
            )
        letters, rows = {letter for letter, _row in found}, [row for _letter, row in found]
    elif archive := find_headings(source, _is_archive):
        letters, rows = _archive(*archive)
    else:
        return None
    _require_right_table(letters, target)
    return Download(Publisher.NBP, [row for row in rows if row["value"] is not None])
