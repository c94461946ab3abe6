"""The portal's series of which only names are known: built in, sought, and found by an officer."""

from datetime import date

import pytest
from django.core.cache import cache
from django.core.management import CommandError
from django.urls import reverse

from core.jobs.execution import run_now, run_pending
from series.models import Feed, Series
from series.selectors import current_figures, find_series, last_figure
from tests.support.api import api_client
from tests.support.figures import exported, import_series
from tests.support.publisher_services import COSTS, PRODUCERS, WAGES

HICP = {"2026-04": "104.89", "2026-05": "105.12", "2026-06": "105.40"}
FLOW = "S7R329_M2020217_9"
FURNITURE = {"table": "lt-ppi", "selection": "EVRK2M2020313=p1 rinka1=r0"}


@pytest.fixture
def costs(publishers, clock):
    cache.clear()
    for group, value in {"c0": "118.1", "c1": "126.868", "c2": "107.3", "c3": "111.4"}.items():
        publishers.osp.put_series(COSTS, {"2022-05": value}, PSSGM2020424=group)
    for at, (activity, market) in enumerate([("p0", "r0"), ("p0", "r1"), ("p1", "r0")]):
        codes = {"EVRK2M2020313": activity, "rinka1": market}
        publishers.osp.put_series(PRODUCERS, {"2022-06": f"13{at}.5"}, **codes)


def test_each_built_in_series_is_found_by_its_name_and_then_kept_by_code(costs, publishers, pull):
    expected = {
        "lt-construction": "118.1",
        "lt-construction-materials": "126.868",
        "lt-construction-machinery": "107.3",
        "lt-construction-wages": "111.4",
        "lt-ppi": "130.5",
    }
    pull(*expected, "--since=2022-01-01")
    assert {code: exported(code).popitem()[1] for code in expected} == expected
    publishers.osp.names.clear()
    publishers.osp.put_series(COSTS, {"2022-06": "127.0"}, PSSGM2020424="c1")
    assert "New: 1." in pull("lt-construction-materials", "--since=2022-01-01")


@pytest.mark.parametrize(
    ("code", "name", "cause"),
    [("c1", "Kita", "fits the selection"), ("c2", "Medžiagos ir gaminiai", "several series")],
)
def test_a_name_that_fits_no_code_or_two_stores_nothing(costs, publishers, pull, code, name, cause):
    publishers.osp.names[COSTS]["PSSGM2020424"][code] = name, name
    with pytest.raises(CommandError, match=cause):
        pull("lt-construction-materials")
    assert exported("lt-construction-materials") == {}


def test_another_base_is_noticed_before_the_earlier_years_are_stored(publishers, pull):
    values = {f"{year}-{month:02}": "140.0" for year in (2020, 2021) for month in range(1, 13)}
    publishers.osp.put_series(COSTS, values, PSSGM2020424="c0")
    with pytest.raises(CommandError, match="base year cannot be 2021"):
        pull("lt-construction")
    assert exported("lt-construction") == {}


def test_the_wage_arrives_by_quarter_and_the_portal_dates_the_last(publishers, pull):
    whole = {"Ekon_sektoriusM3061118": "0in", "savivaldybesRegdb": "00", "Lytis": "0"}
    gross = {"2021-Q4": "1679.3", "2022-Q1": "1729.9"}
    publishers.osp.put_series(WAGES, gross, darboM3060321="bruto", **whole)
    publishers.osp.put_series(WAGES, {"2022-Q1": "1087.3"}, darboM3060321="neto", **whole)
    publishers.osp.updated_on = "2022-05-27"
    assert "overdue" not in pull("lt-wage")
    assert exported("lt-wage") == gross
    assert [
        (str(f.published_on), f.published_known) for f in current_figures(find_series("lt-wage"))
    ] == [
        ("2022-03-01", False),
        ("2022-05-27", True),
    ]


def test_the_portals_download_gives_a_cost_group_its_own_figures(db, tmp_path):
    title = "Statybos sąnaudų elementų kainų indeksai (2021 m. – 100)"
    groups = {"Visos statybos sąnaudos": "118.1", "Medžiagos ir gaminiai": "126.868"}
    rows = "".join(f"2022M05,{title},{group},{value}\n" for group, value in groups.items())
    (path := tmp_path / "sski.csv").write_text(
        f"Laikotarpis,Rodiklis,Grupė,Reikšmė\n{rows}", "utf8"
    )
    import_series("lt-construction-materials", path)
    assert exported("lt-construction-materials") == {"2022-05": "126.868"}
    with pytest.raises(CommandError, match="not in the file"):
        import_series("lt-construction-wages", path)


@pytest.fixture
def eurostat(publishers, pull, clock):
    """On 12 August 2026 the agency has July's figure, and Eurostat does not."""
    clock.move_to("2026-08-12 09:00Z")
    Feed.objects.update(starts_on=date(2026, 1, 1))
    publishers.publish("lt-hicp", HICP, base=2025)


def test_the_agencys_own_harmonised_index_is_found_and_preferred(eurostat, publishers, pull):
    publishers.osp.put("S7R329_M1", dict.fromkeys(HICP, "104.00"))
    publishers.osp.put("S7R329_M2", HICP | {"2026-07": "101.00"})
    publishers.osp.titles["S7R329_M2"] = "SVKI pagal pastovius mokesčių tarifus"
    publishers.osp.put(FLOW, HICP | {"2026-07": "105.31"})
    publishers.osp.updated_on = "2026-08-11"
    pull("lt-hicp")
    publishers.publish("lt-hicp", {"2026-07": "105.30"}, base=2025)
    pull("lt-hicp")
    figure = last_figure(find_series("lt-hicp"))
    assert (str(figure.value), figure.source) == ("105.31", "osp")
    assert (figure.published_on, figure.published_known) == (date(2026, 8, 11), True)


def test_eurostat_still_fills_in_when_the_agencys_table_stops(eurostat, publishers, pull):
    publishers.osp.put(FLOW, HICP)
    pull("lt-hicp")
    publishers.publish("lt-hicp", {"2026-07": "105.30"}, base=2025)
    pull("lt-hicp")
    assert last_figure(find_series("lt-hicp")).source == "eurostat"


def test_a_table_that_disagrees_with_eurostat_is_not_used(eurostat, publishers, pull):
    publishers.osp.put(FLOW, HICP | {"2026-05": "105.14", "2026-07": "105.31"})
    with pytest.raises(CommandError, match=f"agrees with Eurostat's figures: {FLOW}"):
        pull("lt-hicp")
    assert exported("lt-hicp") == HICP


def test_the_catalogue_is_read_once_a_day_and_the_page_says_what_came_of_it(
    eurostat, publishers, visit, viewer
):
    assert [run_now("series.pull").errors for _ in range(2)] == [0, 0]
    assert [one.path for one in publishers.asked("osp")].count("/dataflow/") == 1
    assert "lists no such table under the indicator S7R329" in visit(viewer, "status")


def test_an_officer_finds_a_sub_index_and_follows_it_once(costs, visit, officer):
    page = visit(officer, "find", query={"words": "baldu gamybos"})
    assert "Furniture, Total market" in page
    assert f'value="{FURNITURE["selection"]}"' in page
    for _ in range(2):
        visit(officer, "follow", data=FURNITURE)
    run_pending()
    series = Series.objects.get(organisation=officer.organisation)
    assert series.name == "Lithuanian producer prices (PPI): Furniture, Total market"
    figure = last_figure(series)
    assert (str(figure.value), figure.base) == ("132.5", 2021)
    assert "Already here" in visit(officer, "find", query={"words": "furniture"})


def test_names_are_in_the_readers_language_and_built_in_series_are_linked(costs, officer):
    api = api_client(officer)
    reply = api.post("/api/v1/series/find/", {"words": "medžiagų"}, HTTP_ACCEPT_LANGUAGE="lt")
    (found,) = reply.json()["sub_indices"]
    materials = find_series("lt-construction-materials")
    assert (found["name"], found["series"]) == ("Medžiagos ir gaminiai", materials.pk)
    chosen = {name: found[name] for name in ("table", "selection")}
    assert api.post("/api/v1/series/follow/", chosen).json()["id"] == materials.pk


def test_a_name_that_only_begins_like_a_built_in_one_is_another_series(costs, publishers, officer):
    publishers.osp.names[PRODUCERS]["EVRK2M2020313"]["p1"] = "Pramonė be naftos", "Without oil"
    found = api_client(officer).post("/api/v1/series/find/", {"words": "pramonė visa"}).json()
    assert [one["series"] for one in found["sub_indices"]] == [find_series("lt-ppi").pk, None]


def test_a_search_that_reached_no_table_does_not_say_that_nothing_matches(
    costs, publishers, visit, officer
):
    for name in ("osp", "eurostat"):
        publishers.fail(name, "html")
    page = visit(officer, "find", query={"words": "food"})
    assert "Not searched:" in page
    assert "Nothing matches" not in page


def test_eurostat_is_searched_while_the_portal_is_down(costs, publishers, visit, officer):
    for item in ("TOTAL", "CP01"):
        publishers.eurostat.put({"2022-06": "88.10"}, unit="I25", coicop18=item, geo="PL")
    publishers.eurostat.labels["CP01"] = "Food <b>and</b> drink"
    publishers.fail("osp", "html")
    page = visit(officer, "find", query={"words": "food"})
    assert "Food &lt;b&gt;and&lt;/b&gt; drink" in page
    assert page.count("web page instead of data") == 1


def test_only_a_listed_series_is_followed_and_only_by_an_officer(
    costs, visit, officer, viewer, client
):
    page = visit(officer, "follow", data=FURNITURE | {"selection": "rinka1=r9"})
    assert "no longer lists" in page
    client.force_login(viewer)
    assert client.post(reverse("series:follow"), FURNITURE).status_code == 403
    assert not Series.objects.exclude(organisation=None).exists()
