from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from core.demonstration import build_demo
from core.jobs.execution import run_pending
from series.models import Feed, HeldFigure, Kind, Pull, Series, StoredFigure
from series.selectors import find_series
from series.services import create_series
from tests.support.figures import exported, put

FOOD = {
    "publisher": "eurostat",
    "dataset": "prc_hicp_minr",
    "selection": "geo=LV coicop18=CP01 unit=I15",
    "base": 2015,
    "starts_on": "2022-01-01",
    "name": "Food in Latvia",
    "code": "lv-food",
    "kind": "index",
}


def test_a_series_opens_with_its_last_figure_and_credits_its_publisher(visit, viewer, clock):
    put("lt-hicp", {"2022-03": "130.30", "2022-05": "135.64", "2022-06": "139.02"}, base=2015)
    page = visit(viewer, "detail", find_series("lt-hicp").pk)
    assert "The last figure is 139.02 (2015 = 100), for June 2022." in page
    assert "1 period in between has no figure: April 2022." in page
    assert "Published by: Eurostat." in page
    assert "<svg" in page
    assert "Import figures" not in page


def test_the_download_is_what_the_command_prints(visit, viewer):
    series = put("lt-hicp", {"2022-06": "139.20"}, base=2015).series
    put(series, {"2022-06": "85.30"}, base=2025)
    assert visit(viewer, "download", series.pk) == "period,value 2022-06,85.30"
    assert visit(viewer, "download", series.pk, query={"base": 2015}).endswith("2022-06,139.20")


def test_an_officer_keeps_a_series_by_hand(visit, officer):
    fields = {"code": "diesel", "name": "<b>Diesel</b>", "kind": "price", "frequency": "monthly"}
    fields["release_working_day"] = 1
    assert "&lt;b&gt;Diesel" in visit(officer, "new", data=fields)
    assert "already have a series" in visit(officer, "new", data=fields)
    series = Series.objects.get(code="diesel")
    visit(officer, "edit", series.pk, data=fields | {"unit": "PLN/m³"})
    page = visit(officer, "new_figure", series.pk, data={"period": "2024-01", "value": "5 120,50"})
    assert "5,120.50 PLN/m³" in page
    page = visit(officer, "new_figure", series.pk, data={"period": "2024-01", "value": "-1"})
    assert "must be above 0" in page
    assert "no longer be changed" in visit(
        officer, "edit", series.pk, data=fields | {"kind": "index"}
    )
    entry = StoredFigure.objects.get()
    assert "no figures yet" in visit(officer, "figure", entry.pk, data={"reason": "Wrong month"})
    assert "Wrong month" in visit(officer, "figure", entry.pk)


@pytest.mark.parametrize("name", ["edit", "new_figure", "source"])
def test_only_the_site_administrator_gets_an_official_series_forms(client, administrator, name):
    client.force_login(administrator)
    url = reverse(f"series:{name}", args=[find_series("lt-hicp").pk])
    assert client.get(url).status_code == 403


def test_pull_now_shows_the_result_or_the_error(visit, officer, publishers, clock):
    Feed.objects.update(starts_on=date(2021, 12, 1))
    publishers.publish("lt-hicp", {"2022-06": "139.02"}, base=2015)
    publishers.fail("nbp", "html")
    assert "A pull is under way" in visit(officer, "pull_all", data={})
    run_pending()
    page = visit(officer, "status")
    assert "2 series are overdue or could not be pulled." in page
    assert [text for text in ("139.02", "24 Aug 2022", "a web page") if text not in page] == []
    assert not publishers.asked("bundesbank")


def test_offline_the_status_page_says_so_once(visit, officer, publishers, settings):
    for name, url in publishers.offline_env.items():
        setattr(settings, name, url)
    visit(officer, "pull_all", data={})
    run_pending()
    page = visit(officer, "status")
    assert (page.count("No publisher can be reached"), page.count("No connection")) == (1, 0)


def test_held_figures_are_decided_on_the_page(visit, site_administrator, publishers, pull):
    publishers.publish("lt-hicp", {"2022-05": "135.64", "2022-06": "85.20"}, base=2015)
    pull("lt-hicp")
    held = HeldFigure.objects.get()
    assert "Held figures wait" in visit(site_administrator, "status")
    assert "85.20 (2015 = 100)" in visit(site_administrator, "detail", held.series_id)
    visit(site_administrator, "decide", held.series_id, data={"held": held.pk, "accept": ""})
    assert exported("lt-hicp")["2022-06"] == "85.20"


def test_a_publishers_series_is_previewed_and_then_added(visit, administrator, publishers, clock):
    for geo, value in {"LV": "151.20", "EE": "149.10"}.items():
        publishers.eurostat.put({"2022-06": value}, unit="I15", coicop18="CP01", geo=geo)
    vague = FOOD | {"selection": "coicop18=CP01 unit=I15", "save": ""}
    assert "<kbd>geo=EE</kbd>" in visit(administrator, "new_pulled", data=vague)
    assert "151.20" in visit(administrator, "new_pulled", data=FOOD)
    assert not Series.objects.filter(code="lv-food").exists()
    visit(administrator, "new_pulled", data=FOOD | {"save": ""})
    run_pending()
    assert exported("lv-food", "--organisation=Test buyer") == {"2022-06": "151.20"}
    assert find_series("lv-food") is None


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"dataset": "prc_hicp_midx"}, "froze this"),
        ({"dataset": "../other"}, "publisher&#x27;s code"),
        ({"dataset": "gone"}, "No such dataset"),
        ({"selection": "geo=XX"}, "no figure for the last twelve months"),
        ({"base": ""}, "which year equals 100"),
        ({"code": "lt-hicp"}, "official series has this code"),
    ],
)
def test_a_wrong_source_is_not_saved(visit, administrator, publishers, clock, change, cause):
    publishers.eurostat.put({"2022-06": "151.20"}, unit="I15", coicop18="CP01", geo="LV")
    assert cause in visit(administrator, "new_pulled", data=FOOD | change | {"save": ""})
    assert not Series.objects.exclude(organisation=None).exists()


def test_the_harmonised_index_is_moved_to_a_flow_found_in_the_catalogue(
    visit, site_administrator, publishers, clock
):
    publishers.osp.put("S7R999", {"2022-06": "85.20"})
    publishers.osp.titles["S7R999"] = "Suderinti vartotojų kainų indeksai (2025 m. – 100)"
    series, search = find_series("lt-hicp"), {"publisher": "osp", "words": "suderinti kainu"}
    assert "dataset=S7R999" in visit(site_administrator, "source", series.pk, query=search)
    flow = {"publisher": "osp", "dataset": "S7R999", "selection": "CP00", "base": 2025, "save": ""}
    visit(site_administrator, "source", series.pk, data=flow | {"starts_on": "2022-01-01"})
    run_pending()
    assert StoredFigure.objects.get().source == "osp"
    feeds = series.feeds.filter(is_active=True).values_list("base", "publisher")
    assert list(feeds) == [(2015, "eurostat"), (2025, "osp")]


@pytest.mark.parametrize("name", ["list", "status"])
def test_queries_do_not_grow_with_series(visit, officer, name):
    def queries_after_adding(code):
        for suffix in ("typed", "pulled"):
            series = create_series(by=officer, code=f"{code}-{suffix}", name=code, kind=Kind.PRICE)
            put(series, {"2024-01": "5"})
        owned = {"organisation": officer.organisation}
        feed = Feed.objects.create(series=series, publisher="osp", starts_on="2024-01-01", **owned)
        Pull.objects.create(feed=feed, **owned)
        visit(officer, name)
        with CaptureQueriesContext(connection) as queries:
            visit(officer, name)
        return len(queries)

    assert queries_after_adding("one") == queries_after_adding("two")


def test_the_demo_adds_only_the_months_that_have_come_out_since(db):
    def made_up_after(day):
        build_demo(today=day, password="")
        return StoredFigure.objects.filter(
            series__code="demo-paper-price", source="made-up"
        ).count()

    first = made_up_after(date(2026, 10, 20))
    assert made_up_after(date(2026, 10, 20)) == first
    assert made_up_after(date(2026, 12, 20)) == first + 2
    assert not StoredFigure.objects.filter(organisation=None).exists()
