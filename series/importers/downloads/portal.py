"""The Lithuanian statistics portal's CSV download, in Lithuanian or English."""

import re
from dataclasses import replace

from django.utils.translation import gettext as _

from core.tables import Row, Source, Table, TableError, TextColumn, cell_text, folded
from series.importers.downloads.columns import period_column, value_column
from series.importers.downloads.target import (
    Download,
    Target,
    choose,
    find_headings,
    keep,
    listed,
    with_values,
)
from series.models import Kind, Publisher
from series.services.official import PORTAL_NAMES

_PERIOD = {"laikotarpis", "time", "period", "time period"}
_INDICATOR = {"rodiklis", "indicator"}
_VALUE = {"reiksme", "value"}
_COMPARISON = {"lyginimas", "comparison", "compare", "compared"}
_CONSUMER_SERIES = ("lt-hicp", "lt-cpi", "lt-cpi-annual")

# Matched against folded labels.
_CONSUMER = re.compile(r"vartotoju kain|consumer price|\bh?i?cpi?\b")
_HARMONISED = re.compile(r"suderint|harmoni[sz]ed|\b(hicp|svki)\b")
_OTHER_TABLE = re.compile(r"pastovius mokesciu|constant tax|svoriai|weights")
_CHANGE = re.compile(r"pokyc|pokyt|change")
_AVERAGE = re.compile(r"\b12\b|12men|vidutin|average")
_YEAR_ON_YEAR = re.compile(r"^palyg pm$|(?=.*(atitinkam|corresponding|same))(?=.*\b(metu|year)\b)")
_YEAR_TO_DATE = re.compile(r"pradzios|beginning")
_ALL_ITEMS = re.compile(
    r"^((cp)?0?0|((cp)?00 )?(vartojimo prekes ir paslaugos|consumer goods and services)|total)$"
)
_OWN_TABLES = {
    "lt-construction": re.compile("statybos sanaudu"),
    "lt-ppi": re.compile("gamintoju"),
    "lt-wage": re.compile("darbo uzmokestis menesinis"),
}
_BASE = re.compile(r"\b((?:19|20)[0-9]{2}) (?:m )?100\b")


def _is_annual(label: str) -> bool:
    return bool(_YEAR_ON_YEAR.search(label)) and not (
        _AVERAGE.search(label) or _YEAR_TO_DATE.search(label)
    )


def _annual_inflation(rows: list[Row]) -> list[Row]:
    if "comparison" not in rows[0].values:
        raise TableError(_("The file does not say what its changes are compared with."))
    if all(_AVERAGE.search(folded(row["comparison"])) for row in rows):
        raise TableError(
            _(
                "This file holds the 12-month average change, which is not the annual inflation "
                "that the clause means. Download the comparison with the same month of the "
                "previous year instead."
            )
        )
    text = _("The comparison with the same month of the previous year is missing: %(found)s.")
    return keep(rows, "comparison", _is_annual, text)


def _official(rows: list[Row], code: str, dimensions: list[str]) -> list[Row]:
    def is_wanted(label: str) -> bool:
        consumer = _CONSUMER.search(label) and not _OTHER_TABLE.search(label)
        return bool(consumer) and bool(_HARMONISED.search(label)) == (code == "lt-hicp")

    text = (
        _("This series is the harmonised index (SVKI), and the file holds %(found)s.")
        if code == "lt-hicp"
        else _("This series follows the national index (VKI), and the file holds %(found)s.")
    )
    rows = keep(rows, "indicator", is_wanted, text)
    # The code and the name of the item stand in columns of their own; the first is enough.
    for key in [key for key in dimensions if "coicop" in key][:1]:
        text = _("The index of all items is not in the file, only %(found)s.")
        rows = keep(rows, key, _ALL_ITEMS.search, text)
    return _annual_inflation(rows) if code == "lt-cpi-annual" else rows


def _named(rows: list[Row], code: str, dimensions: list[str]) -> list[Row]:
    """Only the Lithuanian names are known."""
    text = _("This series is “%(names)s”, which is not in the file. Download it in Lithuanian.")
    names = PORTAL_NAMES[code]
    table = next(pattern for start, pattern in _OWN_TABLES.items() if code.startswith(start))
    wanted = set(map(folded, names))
    kept = [
        row
        for row in rows
        if table.search(folded(row["indicator"]))
        and wanted <= {folded(row[key] or "") for key in dimensions}
    ]
    if not kept:
        raise TableError(text % {"names": ", ".join(names)})
    return kept


def _of_right_kind(rows: list[Row], target: Target) -> list[Row]:
    if target.kind == Kind.INDEX:
        text = _("The file holds changes in percent, not an index: %(found)s.")
        return keep(rows, "indicator", lambda label: not _CHANGE.search(label), text)
    if target.kind == Kind.INFLATION:
        text = _("The file holds no changes in percent, only %(found)s.")
        return keep(rows, "indicator", _CHANGE.search, text)
    return rows


def _is_download(headings: list[str]) -> bool:
    return all(names.intersection(headings) for names in (_PERIOD, _INDICATOR, _VALUE))


def _key(heading: str) -> str:
    name = folded(heading)
    named = {"indicator": _INDICATOR, "comparison": _COMPARISON}
    return next((key for key, names in named.items() if name in names), name.replace(" ", "-"))


def read(source: Source, target: Target) -> Download | None:
    if not (found := find_headings(source, _is_download)):
        return None
    target.require_periods(*_CONSUMER_SERIES, *PORTAL_NAMES)
    headings = [cell_text(cell) for cell in found[1].cells]
    labels = {_key(name): name for name in headings if folded(name) not in {"", *_PERIOD, *_VALUE}}
    columns = [
        replace(period_column(target), label="Laikotarpis", aliases=sorted(_PERIOD)),
        value_column(target, blank=True),
        *(TextColumn(key, name, max_length=1000, blank=True) for key, name in labels.items()),
    ]
    dimensions = list(labels)
    rows = _of_right_kind(list(Table(source, columns)), target)
    if target.official_code in _CONSUMER_SERIES:
        rows = _official(rows, target.official_code, dimensions)
    elif target.official_code in PORTAL_NAMES:
        rows = _named(rows, target.official_code, dimensions)
    rows = choose(rows, dimensions, source)
    picked = "; ".join(listed(rows, key) for key in dimensions)
    base = _BASE.search(folded(picked)) if target.kind == Kind.INDEX else None
    figures = [
        Row(
            row.number,
            {"period": row["period"], "value": row["value"], "base": base and int(base[1])},
            row.sheet,
            row.headings,
        )
        for row in with_values(rows)
    ]
    note = _("Read from the statistics portal's download: %(found)s.") % {"found": picked}
    return Download(Publisher.OSP, figures, [note])
