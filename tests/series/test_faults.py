"""A publisher that fails is named, damages nothing and holds up nobody."""

import json
import threading
from datetime import date

import pytest
from django.core.management import CommandError

from core.alerts.models import Alert
from core.jobs.execution import run_now
from series.models import Feed, StoredFigure
from series.services.listeners import LISTENERS
from tests.support.figures import exported, put
from tests.support.publishers import Reply

SAMPLES = {
    "osp": ("lt-cpi-annual", None, {"2022-05": "18.9"}, {"2022-06": "21.0"}),
    "eurostat": ("lt-hicp", 2015, {"2022-05": "135.64"}, {"2022-06": "139.02"}),
    "nbp": ("nbp-ask-eur", None, {"2022-07-21": "4.8100"}, {"2022-07-22": "4.8200"}),
    "ecb": ("estr", None, {"2022-07-21": "-0.580"}, {"2022-07-22": "-0.581"}),
    "bundesbank": ("euribor-6m", None, {"2022-07-21": "0.633"}, {"2022-07-22": "0.706"}),
}


@pytest.fixture(autouse=True)
def _short_history(db):
    Feed.objects.update(starts_on=date(2022, 5, 1))


def open_alerts():
    return sorted(Alert.objects.filter(closed_at=None).values_list("kind", flat=True))


@pytest.mark.parametrize("publisher", SAMPLES)
@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("html", "web page instead of data"),
        (Reply("<html><body>Brak danych</body></html>", 404), "web page instead of data"),
        ("busy", "HTTP 503"),
        ("cut", "cut short"),
        (Reply("404 NotFound", 404), "HTTP 404"),
        (Reply('{"unexpected": 1}'), "not in the expected form"),
    ],
)
def test_a_fault_is_named_and_the_next_pull_mends_it(publishers, pull, publisher, fault, cause):
    code, base, old, new = SAMPLES[publisher]
    put(code, old, base=base)
    publishers.publish(code, old | new, base=base)
    publishers.fail(publisher, fault)
    with pytest.raises(CommandError, match=cause) as raised:
        pull(code)
    assert (raised.value.returncode, exported(code)) == (1, old)
    publishers.mend(publisher)
    pull(code)
    assert exported(code) == old | new


@pytest.mark.parametrize(
    ("publisher", "fault"),
    [("ecb", "busy"), ("nbp", "cut"), ("eurostat", Reply('{"warning": {"status": 413}}'))],
)
def test_a_passing_fault_is_tried_again(publishers, pull, publisher, fault):
    code, base, _, new = SAMPLES[publisher]
    publishers.publish(code, new, base=base)
    publishers.fail(publisher, fault, times=2)
    pull(code)
    assert exported(code) == new


def test_a_lasting_fault_is_not_tried_again(publishers, pull):
    publishers.fail("ecb", "html")
    with pytest.raises(CommandError):
        pull("estr")
    assert len(publishers.requests) == 1


def test_a_silent_publisher_times_out_and_its_other_series_do_not_wait(publishers, pull, settings):
    settings.RATEBOOK_PULL_TIMEOUT_SECONDS = 0.1
    publishers.fail("bundesbank", "silent")
    with pytest.raises(CommandError, match="did not answer in time"):
        pull("euribor-3m", "euribor-6m")
    assert not any("M06" in request.path for request in publishers.requests)


def test_the_others_are_stored_while_one_publisher_is_silent(publishers, pull, monkeypatch):
    stored_meanwhile = threading.Event()

    def end_the_silence(changes):
        if not publishers.released.is_set():
            stored_meanwhile.set()
        publishers.released.set()

    monkeypatch.setitem(LISTENERS._all(), "test", end_the_silence)
    publishers.fail("eurostat", "silent")
    publishers.publish("estr", {"2022-07-22": "-0.581"})
    with pytest.raises(CommandError, match="cut short"):
        pull("lt-hicp", "estr")
    assert stored_meanwhile.is_set()


@pytest.mark.parametrize(
    ("status", "cause"), [(413, "too large"), (400, "Bad dimension"), (404, "Bad dimension")]
)
def test_eurostats_errors_other_than_an_empty_result_are_faults(publishers, pull, status, cause):
    body = json.dumps({"error": [{"status": status, "id": 150, "label": "Bad dimension"}]})
    publishers.fail("eurostat", Reply(body, status))
    with pytest.raises(CommandError, match=cause):
        pull("lt-hicp")


@pytest.mark.parametrize("publisher", SAMPLES)
def test_an_empty_range_is_no_fault(pull, publisher):
    assert "New: 0." in pull(SAMPLES[publisher][0])


def test_the_portals_error_sent_as_200_is_a_fault(pull):
    Feed.objects.filter(series__code="lt-cpi-annual").update(dataset="GONE")
    with pytest.raises(CommandError, match="did not return the data"):
        pull("lt-cpi-annual")


def test_a_selection_that_fits_nothing_is_a_fault(publishers, pull):
    publishers.osp.put("S7R121_M2020103_1", {"2022-06": "2.2"}, LYGINIMAS="palyg_al")
    with pytest.raises(CommandError, match="fits the selection"):
        pull("lt-cpi-annual")


def test_a_reply_over_the_limit_is_refused(publishers, pull, settings):
    settings.RATEBOOK_PULL_MAX_BYTES = 1000
    publishers.fail("ecb", Reply("x" * 1001))
    with pytest.raises(CommandError, match="too large"):
        pull("estr")


def test_a_redirect_is_followed_but_not_in_a_circle(publishers, pull):
    publishers.publish("lt-cpi-annual", {"2022-06": "21.0"})
    moved = Reply("", 302, location="S7R121_M2020103_1?startPeriod=2022-01&endPeriod=2022-12")
    publishers.fail("osp", moved, times=1)
    pull("lt-cpi-annual")
    assert exported("lt-cpi-annual") == {"2022-06": "21.0"}
    publishers.fail("osp", moved)
    with pytest.raises(CommandError, match="in a circle"):
        pull("lt-cpi-annual")


def test_the_ecbs_monthly_averages_never_serve_as_fixings(publishers, pull):
    publishers.fail("ecb", Reply("TIME_PERIOD,OBS_VALUE\n2022-06,0.162\n"))
    with pytest.raises(CommandError, match="averages, not daily rates"):
        pull("estr")
    assert not StoredFigure.objects.exists()


def test_an_impossible_rate_is_reported_and_the_rest_of_the_table_is_stored(publishers, pull):
    publishers.publish("nbp-ask-eur", {"2022-07-22": "4.8200"})
    publishers.publish("nbp-ask-usd", {"2022-07-22": "0"})
    with pytest.raises(CommandError, match=r"impossible figure.*nbp-ask-usd"):
        pull("nbp-ask")
    assert exported("nbp-ask") == {"2022-07-22,EUR": "4.8200"}


def test_repeated_failures_raise_one_alert_that_closes_itself(publishers, pull, site_administrator):
    publishers.fail("ecb", "html")
    for expected in ([], ["series.failing"], ["series.failing"]):
        assert run_now("series.pull").errors == 1
        assert open_alerts() == expected
    publishers.mend("ecb")
    run_now("series.pull")
    assert open_alerts() == []


def test_being_offline_is_said_once(publishers, pull, settings, site_administrator):
    put("lt-hicp", {"2021-05": "115.33"}, base=2015)
    for name, url in publishers.offline_env.items():
        setattr(settings, name, url)
    assert [run_now("series.pull").errors for _ in range(3)] == [0, 0, 0]
    assert list(Alert.objects.values_list("kind", flat=True)) == ["series.offline"]
    with pytest.raises(CommandError) as raised:
        pull()
    assert str(raised.value).count("No connection") == 1


def test_a_dataset_that_stops_growing_is_overdue(publishers, pull, clock, site_administrator):
    publishers.publish("lt-cpi-annual", {"2022-06": "21.0"})
    # July's figure is due on the sixth working day of August, the 8th, and has a week's grace.
    clock.move_to("2022-08-15 09:00Z")
    assert "overdue" not in pull("lt-cpi-annual")
    clock.move_to("2022-08-16 09:00Z")
    assert "overdue" in pull("lt-cpi-annual")
    assert open_alerts() == ["series.overdue"]
    publishers.publish("lt-cpi-annual", {"2022-07": "21.6"})
    pull("lt-cpi-annual")
    assert open_alerts() == []
