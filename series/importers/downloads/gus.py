"""Statistics Poland's download of monthly price indices, which holds five presentations."""

from django.utils.translation import gettext as _

from core.dates import EARLIEST_DAY, LATEST_DAY, Month
from core.tables import IntegerColumn, NumberColumn, Row, Source, Table, TableError, TextColumn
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

_HEADINGS = {"nazwa zmiennej", "sposob prezentacji", "rok", "miesiac", "wartosc"}
_COLUMNS = [
    TextColumn("variable", "Nazwa zmiennej", max_length=1000),
    TextColumn("territory", "Jednostka terytorialna", required=False, default="Polska"),
    TextColumn("presentation", "Sposób prezentacji"),
    IntegerColumn("year", "Rok", minimum=1900, maximum=LATEST_DAY.year),
    IntegerColumn("month", "Miesiąc", minimum=1, maximum=12),
    NumberColumn("value", "Wartość", places=4, maximum=9_999, blank=True),
]
# Folded labels.
_PRESENTATIONS = {
    Kind.RELATIVE.value: "poprzedni miesiac 100",
    Kind.INFLATION.value: "analogiczny miesiac poprzedniego roku 100",
}
_CONSUMER_PRICES = "wskaznik cen towarow i uslug konsumpcyjnych"


def _require_fitting_series(target: Target) -> None:
    if target.official_code not in ("", "pl-cpi-monthly", "pl-cpi-annual"):
        raise TableError(
            _("This is Statistics Poland's file. Import it into pl-cpi-monthly or pl-cpi-annual.")
        )
    if target.kind not in _PRESENTATIONS or not (target.series and target.series.is_monthly):
        raise TableError(
            _(
                "This file compares each month with an earlier one. It fits a monthly series of "
                "annual changes, or one with the previous period = 100."
            )
        )


def read(source: Source, target: Target) -> Download | None:
    if not find_headings(source, _HEADINGS.issubset):
        return None
    _require_fitting_series(target)
    text = _("The comparison that this series holds is not in the file, only %(found)s.")
    wanted = _PRESENTATIONS[target.kind]
    rows = keep(list(Table(source, _COLUMNS)), "presentation", wanted.__eq__, text)
    if target.official_code:
        text = _("Poland's consumer price index is not in the file, only %(found)s.")
        rows = keep(rows, "variable", _CONSUMER_PRICES.__eq__, text)
        rows = keep(rows, "territory", "polska".__eq__, text)
    rows = choose(rows, ["variable", "territory"], source)
    picked = "; ".join(listed(rows, key) for key in ("variable", "territory", "presentation"))
    notes = [_("Read from Statistics Poland's download: %(found)s.") % {"found": picked}]
    if any(row["year"] < EARLIEST_DAY.year for row in rows):
        notes.append(_("Figures before %(year)s are left out.") % {"year": EARLIEST_DAY.year})
    # The same month a year before = 100 is kept in percent, like every annual change.
    less = 100 if target.kind == Kind.INFLATION else 0
    figures = [
        Row(
            row.number,
            {"period": Month(row["year"], row["month"]), "value": row["value"] - less},
            row.sheet,
            row.headings,
        )
        for row in with_values(rows)
        if row["year"] >= EARLIEST_DAY.year
    ]
    return Download(Publisher.GUS, figures, notes)
