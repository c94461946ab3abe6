"""The Bundesbank's CSV download of one EURIBOR series."""

import re

from django.utils.translation import gettext as _

from core.tables import BadCell, DayColumn, Problem, Row, Source, TableError, cell_text, folded
from series.importers.downloads.columns import value_column
from series.importers.downloads.target import Download, Target, find_headings
from series.models import Kind, Publisher

_KEY = re.compile(r"bbig1 d d0 eur mmkt euribor m([0-9]{2}) bid z")


def read(source: Source, target: Target) -> Download | None:
    found = find_headings(source, lambda names: any(map(_KEY.fullmatch, names[1:2])))
    if not found:
        return None
    sheet, header = found
    code = f"euribor-{int(_KEY.findall(folded(cell_text(header.cells[1])))[0])}m"
    if target.kind != Kind.INTEREST_RATE or target.official_code not in ("", code):
        raise TableError(_("This file holds the series %(code)s.") % {"code": code})
    day, rate, rows = DayColumn("period", ""), value_column(target), []
    for number, cells in sheet:
        if len(cells) < 2 or cells[1] == "." or not cell_text(cells[0])[:1].isdigit():
            continue
        try:
            mark = "comma" if "," in cell_text(cells[1]) else "point"
            values = {"period": day.read(cells[0]), "value": rate.read(cells[1], mark)}
        except BadCell as error:
            raise TableError(Problem(str(error), number)) from error
        rows.append(Row(number, values))
    return Download(Publisher.BUNDESBANK, rows)
