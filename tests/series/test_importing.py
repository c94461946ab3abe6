"""Plain files of periods and values, through the commands."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.core.management import CommandError

from core.dates import Month
from core.imports.running import run_import
from series.models import Feed, StoredFigure
from series.selectors import find_series, last_figure
from tests.support.figures import exported, import_series, load_real, put, real_values
from tests.support.saved_ways import saved_ways
from tests.support.shared import shared

pytestmark = pytest.mark.django_db

INDEX = {"2021-12": "99.125", "2022-01": "101.342", "2022-02": "102.875"}
INTEREST = {"2022-03-04": "-0.495", "2022-03-07": "1.125", "2022-03-08": "0.013"}
RATES = {"2022-03-04,EUR": "4.8535", "2022-03-04,HUF": "0.012731", "2022-03-07,EUR": "4.9105"}


@pytest.fixture
def saved(tmp_path):
    def save(*lines):
        (path := tmp_path / "figures.csv").write_text("\n".join(lines) + "\n")
        return path

    return save


def numbers(values):
    return {period: Decimal(value) for period, value in values.items()}


@pytest.mark.parametrize(
    "way",
    saved_ways(
        [["Period", "Value"], *([Month.parse(key), Decimal(INDEX[key])] for key in INDEX)],
        headers=[["Laikotarpis", "Reikšmė"], ["Miesiąc", "Wartość"], ["TIME_PERIOD", "OBS_VALUE"]],
    ),
    ids=str,
)
def test_an_index_imports_however_it_was_saved(way):
    way.run_import("figures", by=None, target=find_series("lt-cpi"), options={"base": 2025})
    assert numbers(exported("lt-cpi")) == numbers(INDEX)


@pytest.mark.parametrize(
    "way",
    saved_ways(
        [
            ["Date", "Rate"],
            *([date.fromisoformat(key), Decimal(INTEREST[key])] for key in INTEREST),
        ],
        headers=[["Data", "Norma"], ["Dzień", "Stawka"]],
    ),
    ids=str,
)
def test_interest_rates_import_however_they_were_saved(way):
    way.run_import("figures", by=None, target=find_series("euribor-3m"))
    assert numbers(exported("euribor-3m")) == numbers(INTEREST)


@pytest.mark.parametrize(
    "way",
    saved_ways(
        [
            ["Period", "Currency", "Value"],
            *([date.fromisoformat(key[:10]), key[11:], Decimal(RATES[key])] for key in RATES),
        ],
        headers=[["Data", "Valiuta", "Kursas"], ["Data", "Kod waluty", "Kurs sprzedaży"]],
    ),
    ids=str,
)
def test_exchange_rates_import_however_they_were_saved(way):
    way.run_import("nbp-tables", by=None, target=Feed.objects.get(family="nbp-ask"))
    assert numbers(exported("nbp-ask")) == numbers(RATES)


@pytest.mark.parametrize(
    ("code", "name"),
    [
        ("lt-hicp", "lt-hicp-2025"),
        ("lt-cpi", "lt-cpi-2025"),
        *((code, code) for code in ("lt-cpi-annual", "nbp-ask", "euribor-6m", "estr", "eonia")),
    ],
)
def test_a_real_series_comes_out_as_it_went_in_and_twice_adds_nothing(code, name):
    path, real = shared(f"data/series/{name}.csv"), real_values(name)
    assert f"Added: {len(real)}." in import_series(code, path)
    assert f"Added: 0. Changed: 0. Already there: {len(real)}." in import_series(code, path)
    assert exported(code) == real


def test_the_bases_are_kept_apart_and_the_newest_is_exported_by_default():
    load_real("lt-hicp")
    assert exported("lt-hicp", "--base=2015") == real_values("lt-hicp-2015")
    assert exported("lt-hicp") == real_values("lt-hicp-2025")


def test_a_base_that_the_file_does_not_show_is_asked_for_and_a_wrong_one_refused():
    path = shared("data/series/lt-hicp-2015.csv")
    with pytest.raises(CommandError, match="--base YEAR"):
        import_series("lt-hicp", path)
    with pytest.raises(CommandError, match="cannot be 2025"):
        import_series("lt-hicp", path, "--base=2025")
    assert not StoredFigure.objects.exists()


def test_a_new_month_joins_the_base_that_it_carries_on_from(saved):
    put("lt-hicp", {"2026-09": "173.00"}, base=2015)
    put("lt-hicp", {"2026-09": "106.00"}, base=2025)
    import_series("lt-hicp", saved("period,value", "2026-10,173.50"))
    assert exported("lt-hicp", "--base=2015")["2026-10"] == "173.50"


def test_a_changed_value_is_a_revision_and_is_said(saved):
    put("lt-cpi-annual", {"2022-06": "21.0"})
    said = import_series("lt-cpi-annual", saved("period,value", "2022-06,21.1"))
    assert "June 2022: from 21.0 to 21.1" in said
    assert (exported("lt-cpi-annual"), StoredFigure.objects.count()) == ({"2022-06": "21.1"}, 2)


def test_a_publication_day_in_the_file_is_kept(saved):
    import_series("lt-cpi-annual", saved("period,value,published", "2022-06,21.0,2022-07-08"))
    figure = last_figure(find_series("lt-cpi-annual"))
    assert (figure.published_on, figure.published_known) == (date(2022, 7, 8), True)


def test_one_currency_is_picked_from_a_table_of_many(saved):
    path = saved("period,currency,value", *(f"{key},{value}" for key, value in RATES.items()))
    import_series("nbp-ask-huf", path)
    assert exported("nbp-ask") == {"2022-03-04,HUF": "0.012731"}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("2022-02,abc", "Row 3, column “value”"),
        ("2022-02,", "Row 3, column “value”"),
        ("2022-02,NaN", "Row 3, column “value”"),
        ("2022-02,0", "Row 3, column “value”.*above 0"),
        ("2022-02,1e999", "Row 3, column “value”"),
        ("2022-13,101.5", "Row 3, column “period”"),
        ("2022-01,101.5", "Row 3.*given twice"),
    ],
)
def test_one_bad_row_is_named_and_nothing_is_stored(saved, line, cause):
    path = saved("period,value", "2022-01,100.5", line, "2022-03,102.5")
    with pytest.raises(CommandError, match=cause) as raised:
        import_series("lt-hicp", path, "--base=2015")
    assert (raised.value.returncode, StoredFigure.objects.count()) == (2, 0)


@pytest.mark.parametrize(
    ("code", "name", "cause"),
    [
        ("lt-cpi-annual", "lt-cpi-2025", "look like an index"),
        ("euribor-6m", "lt-cpi-annual", "column “period”"),
        ("lt-cpi-annual", "euribor-6m", "Row "),
        ("estr", "nbp-ask", "given twice"),
        ("no-such", "estr", "There is no series"),
    ],
)
def test_a_file_of_another_kind_is_refused(code, name, cause):
    with pytest.raises(CommandError, match=cause):
        import_series(code, shared(f"data/series/{name}.csv"))
    assert not StoredFigure.objects.exists()


def test_an_officer_imports_into_an_own_series_only(officer, diesel):
    content = b"month;price\n2024-01;5 120,50\n"
    run_import("figures", content, by=officer, target=diesel)
    assert exported("diesel", "--organisation=Test buyer") == {"2024-01": "5120.50"}
    with pytest.raises(PermissionDenied):
        run_import("figures", content, by=officer, target=find_series("lt-cpi-annual"))
