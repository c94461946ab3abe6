"""Eurostat's SDMX-CSV download, with codes, labels or both in its cells."""

import re
from dataclasses import replace

from django.utils.translation import gettext as _

from core.tables import Row, Source, Table, TableError, TextColumn, cell_text, folded
from series.importers.downloads.columns import FLAG, period_column, value_column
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

_INDEX = re.compile(r"\b((?:19|20)[0-9]{2}) 100\b|^i([0-9]{2})\b")  # Index, 2025=100; or I25
_ANNUAL = re.compile(r"^(rch a|pch sm|annual rate of change)\b|same period in previous year")
_LITHUANIA = re.compile(r"^(lt|lithuania|lietuva|litauen|lituanie)\b")
_ALL_ITEMS = re.compile(r"^(total( total)?|cp00( .*)?|all items( hicp)?)$")
_HICP = re.compile(r"prc hicp (minr|midx)\b|^$")


def _base(unit: str) -> int | None:
    if not (found := _INDEX.search(folded(unit))):
        return None
    return int(found[1]) if found[1] else int(found[2]) + (1900 if found[2] >= "50" else 2000)


def _lithuanian_hicp(rows: list[Row], dimensions: list[str]) -> list[Row]:
    other = _("This is not Eurostat's harmonised index of consumer prices. It holds %(found)s.")
    rows = keep(rows, "dataflow", _HICP.search, other)
    rows = keep(rows, "geo", _LITHUANIA.search, _("Lithuania is not in the file, only %(found)s."))
    for name in (name for name in dimensions if name.startswith("coicop")):
        text = _("The index of all items is not in the file, only %(found)s.")
        rows = keep(rows, name, _ALL_ITEMS.search, text)
    return rows


def _require_fitting_series(target: Target) -> None:
    if target.official_code in ("lt-cpi", "lt-cpi-annual"):
        raise TableError(
            _(
                "Eurostat publishes the harmonised index (SVKI), and this series follows the "
                "national one (VKI). Import the file into lt-hicp."
            )
        )
    target.require_periods("lt-hicp")


def read(source: Source, target: Target) -> Download | None:
    found = find_headings(source, lambda names: {"geo", "time period", "obs value"} <= set(names))
    if not found:
        return None
    _require_fitting_series(target)
    # Dimensions are headed in small letters; everything else in capitals.
    headings = [cell_text(cell) for cell in found[1].cells]
    dimensions = [name for name in headings if re.fullmatch("[a-z][a-z0-9_]*", name)]
    if "geo" not in dimensions or "obs_value" in dimensions:
        known = ("freq", "unit", "coicop", "coicop18", "geo")
        dimensions = [name.lower() for name in headings if name.lower() in known]
    columns = [
        TextColumn("dataflow", "DATAFLOW", aliases=["structure id"], required=False),
        *(TextColumn(name, name, max_length=1000, blank=True) for name in dimensions),
        replace(period_column(target), label="TIME_PERIOD", aliases=()),
        value_column(target, blank=True),
        FLAG,
    ]
    rows = list(Table(source, columns))
    if target.official_code == "lt-hicp":
        rows = _lithuanian_hicp(rows, dimensions)
    if "unit" in dimensions and target.kind == Kind.INDEX:
        rows = keep(rows, "unit", _INDEX.search, _("The file holds no index, only %(found)s."))
        for row in rows:
            row.values["base"] = _base(row["unit"])
        rows = [row for row in rows if row["base"] == target.base] or rows
        # Each base is stored apart, so several need no question.
        dimensions.remove("unit")
    elif "unit" in dimensions and target.kind == Kind.INFLATION:
        text = _("The file holds no annual rate of change, only %(found)s.")
        rows = keep(rows, "unit", _ANNUAL.search, text)
    rows = choose(rows, dimensions, source)
    picked = "; ".join(listed(rows, column.key) for column in columns[1:-3])
    note = _("Read from Eurostat's download: %(found)s.") % {"found": picked}
    return Download(Publisher.EUROSTAT, with_values(rows), [note])
