"""Figures for tests: the real ones from the reference folder, or a few of the test's own."""

import io
from decimal import Decimal

from django.core.management import call_command

from core.periods import parse_period
from series.models import Series
from series.selectors import find_series
from series.services import Observation, store_figures
from tests.support.shared import shared

REAL = {
    "lt-hicp": [("series/lt-hicp-2015.csv", 2015), ("series/lt-hicp-2025.csv", 2025)],
    "lt-cpi": [("series/lt-cpi-2025.csv", 2025)],
    "pl-cpi-monthly": [("downloads/gus-cpi-monthly.csv", None)],
    "pl-cpi-annual": [("downloads/gus-cpi-monthly.csv", None)],
    "nbp-mid": [("downloads/nbp-table-a-2019.csv", None)],
}


def import_series(code, path, *arguments):
    """Run the command and return what it printed."""
    call_command("import_series", code, str(path), *arguments, stdout=(out := io.StringIO()))
    return out.getvalue()


def exported(code, *arguments):
    """What export_series prints, as `{"2022-01": "101.5"}`."""
    out = io.StringIO()
    call_command("export_series", code, *arguments, stdout=out, stderr=io.StringIO())
    return _by_period(out.getvalue())


def real_values(name):
    """A reference file of periods and values, in the same form."""
    return _by_period(shared(f"data/series/{name}.csv").read_text())


def _by_period(text):
    header, *lines = text.splitlines()
    assert header in ("period,value", "period,currency,value")
    return dict(line.rsplit(",", 1) for line in lines)


def load_real(*codes):
    """Import real series, such as `lt-hicp` (both bases), `euribor-6m` or `nbp-ask`."""
    for code in codes:
        for name, base in REAL.get(code, [(f"series/{code}.csv", None)]):
            import_series(code, shared(f"data/{name}"), *([f"--base={base}"] if base else []))


def put(series, values, *, base=None, published_on=None):
    """Store `{"2022-01": "101.5"}` in a series, or in the official one with that code.

    A period that already has another value is revised, on `published_on` or else today.
    """
    series = series if isinstance(series, Series) else find_series(series)
    observations = [
        Observation(parse_period(str(period)), Decimal(value), base, published_on)
        for period, value in values.items()
    ]
    return store_figures(series=series, observations=observations, by=None, source="file")
