"""Quarterly, yearly and relative series, and every series as a price formula reads it."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import translation

from core import codec, display
from core.dates import Month
from core.demonstration import build_demo
from core.figures import Figure
from core.imports.running import run_import
from core.jobs.execution import run_pending
from core.periods import Quarter, Year
from core.tables import BadCell, TableError
from series.importers.periods import SpanColumn
from series.models import Series
from series.selectors import current_figures, find_series, monthly_history
from series.services import create_series
from tests.support.api import api_client
from tests.support.figures import exported, put
from tests.support.freight import make_scheme, put_tables, set_fuel

OURS = "--organisation=Test buyer"


@pytest.fixture
def own(officer, clock):
    def add(kind="price", frequency="quarterly", **fields):
        named = {"code": "ours", "name": "Ours"}
        return create_series(by=officer, kind=kind, frequency=frequency, **named, **fields)

    return add


@pytest.fixture
def load(officer, tmp_path):
    def run(series, text):
        (path := tmp_path / "figures.csv").write_text(text, encoding="utf-8")
        run_import("figures", path, by=officer, target=series)
        return exported("ours", OURS)

    return run


def read(text, months=3):
    return SpanColumn("period", "", months=months).read(text)


@pytest.mark.parametrize(
    "text",
    [
        *("2026-Q2", "2026Q2", "Q2 2026", "q2/2026", "2Q26", "Q2-26", "2nd quarter of 2026"),
        *("2026K2", "2026 m. II ketv.", "2026 m. 2 ketvirtis", "2026 II"),
        *("II kw. 2026", "2 kwartał 2026 r.", "2026-04-01", "30.06.2026", "01/04/2026 00:00"),
    ],
)
def test_a_quarter_as_people_write_it(text):
    assert SpanColumn("period", "").read(text, "dmy") == Quarter(2026, 2)


@pytest.mark.parametrize(
    "text", ["2026-2", "2026-04", "2026-Q5", "Q2", "2026", "2026-05-01", "I-II kw. 2026", "1890-Q1"]
)
def test_what_may_be_no_quarter_is_refused(text):
    with pytest.raises(BadCell):
        read(text)


def test_a_year_as_people_write_it():
    texts = ("2025", "2025 m.", "2025 r.", "rok 2025", "2025.0", "2025-12-31", Decimal(2025))
    assert {read(text, 12) for text in texts} == {Year(2025)}
    for text in ("25", "2025-06", "2025-Q1", "2024/2025", "2025-06-30"):
        with pytest.raises(BadCell):
            read(text, 12)


@pytest.mark.parametrize(
    ("frequency", "text", "expected"),
    [
        (
            "quarterly",
            "Kwartał;Wartość\nIV kw. 2021;1 679,3\nI kw. 2022;1 729,9\n",
            {"2021-Q4": "1679.3", "2022-Q1": "1729.9"},
        ),
        ("yearly", "Metai;Kaina\n2021 m.;642\n2022 m.;730\n", {"2021": "642", "2022": "730"}),
    ],
)
def test_an_import_is_exported_and_imports_again(own, load, frequency, text, expected):
    series = own(frequency=frequency)
    assert load(series, text) == expected
    again = "period,value\n" + "".join(f"{key},{value}\n" for key, value in expected.items())
    assert load(series, again) == expected


def test_months_do_not_go_into_a_quarterly_series_nor_quarters_into_a_monthly(own, load, diesel):
    series = own()
    with pytest.raises(TableError, match="not a quarter"):
        load(series, "period,value\n2022-01-01,5\n2022-02-01,6\n")
    with pytest.raises(ValidationError, match="for each quarter"):
        put(series, {"2022-01": "5"})
    with pytest.raises(ValidationError, match="for each month"):
        put(diesel, {"2022-Q1": "5"})


def test_eurostats_quarterly_download_keeps_old_estimates(own, load):
    rows = [("2021-Q3", "101.0", "e"), ("2021-Q4", "103.5", ""), ("2022-Q1", "108.0", "e")]
    text = "freq,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
    text += "".join(f"Q,I21,LT,{','.join(row)}\n" for row in rows)
    assert load(own("index", base=2021), text) == {"2021-Q3": "101.0", "2021-Q4": "103.5"}


def test_a_yearly_index_must_be_100_in_its_base_year(own, load):
    with pytest.raises(TableError, match="cannot be 2021"):
        load(own("index", "yearly", base=2021), "year,value\n2021,160.2\n")


def test_a_percentage_is_no_relative(own):
    with pytest.raises(ValidationError, match="above 30"):
        put(own("relative", "monthly"), {"2022-01": "0.3"})


@pytest.mark.parametrize(
    ("kind", "frequency"), [("relative", "daily"), ("interest-rate", "yearly")]
)
def test_a_frequency_must_suit_the_kind(own, kind, frequency):
    with pytest.raises(ValidationError, match="This kind of series"):
        own(kind, frequency)


def test_a_quarterly_price_cannot_drive_a_fuel_adjustment(own, officer):
    with pytest.raises(ValidationError) as raised:
        set_fuel(officer, make_scheme(officer), diesel=own())
    assert "diesel" in raised.value.message_dict


def test_the_page_of_a_quarterly_series(own, officer, visit, clock):
    series = own(unit="EUR", release_day=60)
    assert "is not a quarter" in visit(officer, "new_figure", series.pk, data={"period": "2022-2"})
    for period in ("2021 m. III ketv.", "Q1 2022"):
        page = visit(officer, "new_figure", series.pk, data={"period": period, "value": "1729.9"})
    assert "The last figure is 1,729.9 EUR, for Q1 2022." in page
    assert "1 period in between has no figure: Q4 2021." in page
    assert "<svg" in page
    # The second quarter is due 60 days after 30 June, on 29 August, and has a week's grace.
    for day, is_overdue in {"2022-09-05": False, "2022-09-06": True}.items():
        clock.move_to(f"{day} 09:00Z")
        assert ("figure is overdue" in visit(officer, "detail", series.pk)) == is_overdue


def test_the_api_takes_and_gives_years(own, officer):
    api, url = api_client(officer), f"/api/v1/series/{own(frequency='yearly').pk}/figures/"
    assert api.post(url, {"figures": [{"period": "2021-Q1", "value": "5"}]}).status_code == 400
    api.post(url, {"figures": [{"period": "2021", "value": "642"}]})
    (figure,) = api.get(url).json()["results"]
    # The seventh working day of 2022.
    assert (figure["period"], figure["published_on"]) == ("2021", "2022-01-11")


def test_a_publishers_quarterly_series_is_added_and_a_monthly_guess_refused(
    administrator, publishers, clock
):
    publishers.eurostat.put({"2021-Q4": "103.5", "2022-Q1": "108.0"}, unit="I21")
    feed = {"publisher": "eurostat", "dataset": "prc_hicp_minr", "selection": "geo=LT"}
    feed |= {"base": 2021, "starts_on": "2021-01-01"}
    api = api_client(administrator)
    assert "not monthly" in api.post("/api/v1/feeds/preview/", feed).content.decode()
    figures = api.post("/api/v1/feeds/preview/", feed | {"frequency": "quarterly"}).json()
    assert figures["figures"][-1] == {"period": "2022-Q1", "value": "108.0"}
    fields = {"name": "Ours", "code": "ours", "kind": "index", "frequency": "quarterly"}
    api.post("/api/v1/series/pulled/", fields | {"feed": feed})
    run_pending()
    assert exported("ours", OURS) == {"2021-Q4": "103.5", "2022-Q1": "108.0"}


def test_a_quarter_is_stored_in_a_step_and_worded():
    figure = Figure("ours", Quarter(2026, 2), Decimal(5))
    assert codec.restore(Figure, stored := codec.dump(figure)) == figure
    assert display.period(stored["period"]) == "Q2 2026"
    with translation.override("lt"):
        assert "II" in display.period(figure.period)


def by_month(series):
    return [
        (str(figure.period), figure.value, str(figure.published_on))
        for figure in monthly_history(series).figures
    ]


def test_a_quarter_stands_for_each_of_its_months_and_multiplies_once(own):
    put(series := own("relative", release_day=20), {"2022-Q1": "102.5"})
    assert by_month(series) == [(f"2022-0{n}", Decimal("102.5"), "2022-04-20") for n in (1, 2, 3)]
    history = monthly_history(series)
    assert history.estimated_on(Month(2022, 4)) == date(2022, 7, 20)
    assert history.links(Month(2022, 2), Month(2022, 8)) == [Month(2022, 4), Month(2022, 7)]
    assert history.is_relative


def test_a_dated_price_gives_each_finished_month_the_mean_of_its_days(own):
    series = own(frequency="daily")
    put(series, {"2022-03-20": "100", "2022-04-11": "130", "2022-07-02": "500"})
    put(series, {"2022-03-20": "70"}, published_on=date(2022, 6, 10))
    # April has ten days at the first price and twenty at the second. March lacks its first days.
    assert by_month(series) == [
        ("2022-04", 120, "2022-05-01"),
        ("2022-04", 110, "2022-06-10"),
        ("2022-05", 130, "2022-06-01"),
        ("2022-06", 130, "2022-07-01"),
    ]


def test_a_month_that_lacks_an_nbp_table_has_no_mean(db, clock):
    put_tables("2022-03", "4.7")
    put_tables("2022-04", "4.6", without=["2022-04-12"])
    assert by_month(find_series("nbp-ask-eur")) == [("2022-03", Decimal("4.7"), "2022-04-01")]


def test_the_demo_has_made_up_series_for_formulas(db):
    organisation = build_demo(today=date(2026, 10, 20), password="").organisation
    last = {"demo-construction-wages": "2026-08", "demo-wage": "2026-Q2"}
    for code, period in (last | {"demo-cpi-monthly": "2026-09"}).items():
        series = find_series(code, organisation)
        assert (series.is_made_up, str(current_figures(series)[-1].period)) == (True, period)


@pytest.mark.django_db(transaction=True)
def test_figures_stored_by_the_first_release_keep_their_meaning():
    executor = MigrationExecutor(connection)
    old = executor.migrate([("series", "0001_initial")]).apps
    try:
        row = old.get_model("series", "Series").objects.create(code="old", name="Old", kind="price")
        old.get_model("series", "StoredFigure").objects.create(
            **{"series": row, "period": date(2022, 4, 1), "value": 5, "places": 2, "number": 1},
            **{"entry": "first", "published_on": date(2022, 5, 10), "published_known": False},
        )
    finally:
        executor = MigrationExecutor(connection)
        executor.migrate(executor.loader.graph.leaf_nodes())
    series = Series.objects.get(code="old")
    assert by_month(series) == [("2022-04", Decimal("5.00"), "2022-05-10")]
    assert series.usual_release_on(date(2022, 4, 1)) == date(2022, 5, 10)
