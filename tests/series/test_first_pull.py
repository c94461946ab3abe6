"""A new installation's first pull: whole, quiet, in one task, and the needed figures first."""

from datetime import date
from importlib import import_module

import pytest
from django.apps import apps
from django.core.management import CommandError

from core.alerts.models import Alert
from core.jobs import runs
from core.jobs.execution import execute, run_now
from core.jobs.models import Task
from series.models import Feed
from series.selectors import find_series
from series.services.listeners import LISTENERS
from series.services.needs import NEEDS
from tests.series.test_pulling import SPRING, daily
from tests.support.figures import exported, put
from tests.support.freight import make_scheme
from tests.support.lending import make_facility
from tests.support.publishers import Reply

OLD_AND_NEW = {"2020-01-02": "-0.539", "2022-07-22": "-0.581"}
SIX_MONTHS = {"series": "euribor-6m", "margin_percent": "2", "period_months": 6}


def overdue():
    return list(Alert.objects.filter(kind="series.overdue").values_list("subject_name", flat=True))


@pytest.mark.parametrize("imported", [{}, {"2022-07-22": "-0.581"}])
def test_an_empty_first_reply_does_not_lose_the_history(publishers, pull, imported):
    put("estr", imported)
    pull("estr")
    publishers.publish("estr", OLD_AND_NEW)
    pull("estr")
    assert exported("estr") == OLD_AND_NEW


def test_empty_replies_for_the_first_years_do_not_lose_them(publishers, pull):
    Feed.objects.update(starts_on=date(2019, 1, 1))
    values = {f"{year}-06": "2.0" for year in (2019, 2020, 2021, 2022)}
    publishers.publish("lt-cpi-annual", values)
    publishers.fail("osp", publishers.osp._error("Change the date range."), times=2)
    pull("lt-cpi-annual")
    assert exported("lt-cpi-annual") == values


def test_a_history_that_is_still_arriving_is_not_overdue(
    publishers, pull, monkeypatch, site_administrator
):
    Feed.objects.update(starts_on=date(2022, 1, 1))
    publishers.publish("nbp-ask-eur", daily("2022-01-03", "2022-07-25"))
    # Each reply that is stored sets off the checks, which another worker runs at once.
    monkeypatch.setitem(LISTENERS._all(), "test", lambda changes: run_now("series.watch"))
    pull("nbp-ask")
    assert overdue() == []


def test_a_first_pull_that_keeps_breaking_off_is_overdue(publishers, pull, site_administrator):
    Feed.objects.update(starts_on=date(2022, 1, 1))
    publishers.publish("nbp-ask-eur", daily("2022-01-03", "2022-07-25"))
    publishers.fail("nbp", Reply("Gone", 410), after=1)
    for expected in (0, 1):
        with pytest.raises(CommandError):
            pull("nbp-ask")
        assert len(overdue()) == expected


def test_eurostat_is_not_overdue_before_its_own_day(publishers, pull, clock, site_administrator):
    publishers.publish("lt-hicp", {"2025-12": "101.20"}, base=2025)
    # The agency's day for January was 10 February, and Eurostat's the 25th.
    clock.move_to("2026-02-25 09:00Z")
    assert ("overdue" in pull("lt-hicp"), overdue()) == (False, [])
    clock.move_to("2026-03-05 09:00Z")
    assert ("overdue" in pull("lt-hicp"), len(overdue())) == (True, 1)


def test_eurostats_estimates_of_old_months_count_as_published(publishers, pull):
    publishers.publish("lt-hicp", SPRING, base=2015, flash=True)
    pull("lt-hicp")
    assert list(exported("lt-hicp")) == ["2022-04", "2022-05"]


def test_the_hryvnias_fall_of_february_2015_is_believed(publishers, pull):
    rates = {"2015-02-05": "0.2246", "2015-02-06": "0.1440", "2015-02-09": "0.1470"}
    publishers.publish("nbp-mid-uah", rates)
    Feed.objects.update(starts_on=date(2015, 2, 1), ends_on=date(2015, 2, 28))
    assert "Held: 0." in pull("nbp-mid")
    assert exported("nbp-mid-uah") == rates


def test_a_pull_takes_one_slot_of_a_worker(db):
    run = runs.start("series.pull")
    execute(run.tasks.get().pk)
    assert run.tasks.filter(kind=Task.Kind.CHUNK).count() == 1


def first_asked(publishers, publisher):
    return publishers.asked(publisher)[0].path


def test_annual_inflation_comes_first_and_a_retired_base_last(publishers, pull):
    Feed.objects.update(starts_on=date(2022, 7, 1))
    pull()
    assert first_asked(publishers, "osp") == "/data/S7R121_M2020103_1"
    assert publishers.asked("osp")[-1].path.endswith("S7R260_M2020121")


def test_what_contracts_need_comes_before_that(publishers, pull, officer, settings, monkeypatch):
    settings.RATEBOOK_EMMI_LICENCE = True
    Feed.objects.update(starts_on=date(2022, 7, 1))
    make_scheme(officer, rate="mid")
    make_facility(officer, interest=SIX_MONTHS)
    monkeypatch.setitem(NEEDS._all(), "test", lambda: ["lt-wage"])
    pull()
    assert "/tables/a/" in first_asked(publishers, "nbp")
    assert "M06" in first_asked(publishers, "bundesbank")
    assert first_asked(publishers, "osp") == "/data/S3R0050_M3060322"


def test_the_upgrade_asks_again_for_a_history_that_was_lost(publishers, pull):
    put("estr", {"2022-07-22": "-0.581"})
    put("lt-cpi-annual", {"2007-01": "4.0"})
    Feed.objects.update(asked_through=date(2022, 7, 25))
    import_module("series.migrations.0004_ask_for_lost_history").ask_again(apps, None)
    assert [feed.code for feed in Feed.objects.exclude(asked_through=None)] == ["lt-cpi-annual"]
    publishers.publish("estr", OLD_AND_NEW)
    pull("estr")
    assert exported("estr") == OLD_AND_NEW


def test_a_listener_hears_of_a_publishers_figure_and_of_its_revision(publishers, pull, monkeypatch):
    monkeypatch.setitem(LISTENERS._all(), "test", (heard := []).extend)
    for value in ("139.02", "139.20"):
        publishers.publish("lt-hicp", {"2022-06": value}, base=2015)
        pull("lt-hicp")
    arrival, revision = heard
    assert arrival.series == find_series("lt-hicp")
    assert [(str(f.value), f.source, f.base) for f in arrival.added] == [
        ("139.02", "eurostat", 2015)
    ]
    assert [(r.earlier, str(r.figure.value)) for r in revision.revisions] == [
        (arrival.added, "139.20")
    ]
