import pytest

from core.jobs.execution import run_pending
from series.models import HeldFigure, Series
from series.selectors import find_series
from tests.support.api import api_client
from tests.support.figures import exported, put

FOOD = {
    "publisher": "eurostat",
    "dataset": "prc_hicp_minr",
    "selection": "geo=LV coicop18=CP01 unit=I15",
    "base": 2015,
    "starts_on": "2022-01-01",
}


def figures_url(series):
    return f"/api/v1/series/{series.pk}/figures/"


def test_an_own_series_is_created_filled_revised_and_read(officer):
    api = api_client(officer)
    created = api.post("/api/v1/series/", {"code": "diesel", "name": "Diesel", "kind": "price"})
    assert (created.status_code, created.json()["is_official"]) == (201, False)
    series = Series.objects.get(code="diesel")
    figures = [{"period": "2024-01", "value": "5000.10"}, {"period": "2024-02", "value": "5100"}]
    assert api.post(figures_url(series), {"figures": figures}).json() == {"added": 2, "revised": 0}
    figures[1]["value"] = "5150.0"
    assert api.post(figures_url(series), {"figures": figures}).json() == {"added": 0, "revised": 1}
    shown = api.get(figures_url(series), {"since": "2024-02-01"}).json()["results"]
    assert [(item["period"], item["value"]) for item in shown] == [("2024-02", "5150.0")]
    entries = api.get("/api/v1/figure-entries/", {"series": series.pk}).json()["results"]
    assert [item["value"] for item in entries] == ["5000.10", "5100", "5150.0"]
    api.post(f"/api/v1/figure-entries/{entries[0]['id']}/withdraw/", {"reason": "A typing slip"})
    assert api.get(figures_url(series)).json()["count"] == 1
    assert api.patch(f"/api/v1/series/{series.pk}/", {"unit": "PLN"}).json()["unit"] == "PLN"


@pytest.mark.parametrize(
    "figure",
    [
        {"period": "2024-13", "value": "1"},
        {"period": 202401, "value": "1"},
        {"period": "2024-02", "value": "1e999"},
        {"period": "2024-02", "value": "-1"},
        {"period": "2024-02", "value": "1", "base": 2015},
        {"period": "2024-02", "value": "1", "published_on": "2023-01-01"},
    ],
)
def test_one_bad_figure_stores_none(officer, diesel, figure):
    api, body = api_client(officer), {"figures": [{"period": "2024-01", "value": "5"}, figure]}
    reply = api.post(figures_url(diesel), body)
    assert (reply.status_code, len(reply.json()["error"]["fields"])) == (400, 1)
    assert api.get(figures_url(diesel)).json()["count"] == 0


def test_who_may_write_figures(diesel, viewer, administrator, outsider):
    body = {"figures": [{"period": "2024-01", "value": "5"}]}
    attempts = [(viewer, diesel), (outsider, diesel), (administrator, find_series("lt-cpi-annual"))]
    replies = [api_client(user).post(figures_url(series), body) for user, series in attempts]
    assert [reply.status_code for reply in replies] == [403, 404, 403]


def test_a_publishers_series_is_found_previewed_added_and_pulled(administrator, publishers, clock):
    publishers.eurostat.put({"2022-06": "151.20"}, unit="I15", coicop18="CP01", geo="LV")
    api = api_client(administrator)
    found = api.post("/api/v1/feeds/catalogue/", {"publisher": "eurostat", "words": "hicp"})
    assert [dataset["code"] for dataset in found.json()] == ["prc_hicp_minr"]
    figures = api.post("/api/v1/feeds/preview/", FOOD).json()["figures"]
    assert figures == [{"period": "2022-06", "value": "151.20"}]
    assert api.post("/api/v1/feeds/preview/", FOOD | {"dataset": "gone"}).status_code == 400
    body = {"name": "Food in Latvia", "code": "lv-food", "kind": "index", "feed": FOOD}
    assert api.post("/api/v1/series/pulled/", body).json()["base"] == 2015
    run_pending()
    status = api.get("/api/v1/feeds/status/").json()["results"][-1]
    assert (status["last"]["value"], status["expected_on"]) == ("151.20", "2022-08-24")
    reply = api.get(f"/api/v1/publisher-replies/{status['last']['evidence']}/content/")
    assert b"151.20" in b"".join(reply.streaming_content)


def test_a_pull_is_asked_for_and_a_held_figure_accepted(site_administrator, publishers, clock):
    put("lt-cpi-annual", {"2022-05": "1.9"})
    publishers.publish("lt-cpi-annual", {"2022-06": "21.0"})
    api = api_client(site_administrator)
    assert api.post(f"/api/v1/series/{find_series('lt-cpi-annual').pk}/pull/").status_code == 202
    run_pending()
    reply = api.post(f"/api/v1/held-figures/{HeldFigure.objects.get().pk}/accept/")
    assert (reply.json()["state"], exported("lt-cpi-annual")["2022-06"]) == ("accepted", "21.0")
