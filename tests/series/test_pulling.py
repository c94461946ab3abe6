"""First and later pulls, gaps and evidence, against the loopback publishers."""

import hashlib
from datetime import date

import pytest
from django.core.management import CommandError

from core.calendars import POLAND
from core.jobs.execution import run_now
from series.models import Evidence, Feed, Pull, StoredFigure
from series.selectors import find_series, last_figure, monthly_history
from tests.support.figures import exported, put, real_values

SPRING = {"2022-04": "132.94", "2022-05": "135.64", "2022-06": "139.02"}


def daily(first, last, value="4.5000"):
    days = POLAND.working_days(date.fromisoformat(first), date.fromisoformat(last))
    return {str(day): value for day in days}


def nbp_ranges(publishers):
    return [tuple(request.path.split("/")[4:6]) for request in publishers.asked("nbp")]


def test_the_first_pull_fills_both_bases_of_the_harmonised_index(publishers, pull, clock):
    clock.move_to("2026-10-20")
    real = {base: real_values(f"lt-hicp-{base}") for base in (2015, 2025)}
    for base, values in real.items():
        publishers.publish("lt-hicp", values, base=base)
    pull("lt-hicp")
    assert {base: exported("lt-hicp", f"--base={base}") for base in real} == real
    figure = last_figure(find_series("lt-hicp"))
    assert (figure.source, figure.published_known) == ("eurostat", False)


@pytest.mark.parametrize(
    ("code", "name", "base"),
    [
        ("lt-cpi", "lt-cpi-2025", 2025),
        ("lt-cpi-annual", "lt-cpi-annual", None),
        ("estr", "estr", None),
        ("eonia", "eonia", None),
        ("euribor-12m", "euribor-12m", None),
    ],
)
def test_a_real_history_arrives_whole_with_nothing_held(publishers, pull, clock, code, name, base):
    clock.move_to("2026-10-20")
    real = {period: value for period, value in real_values(name).items() if period >= "2007"}
    publishers.publish(code, real, base=base)
    pull(code)
    assert exported(code) == real


def test_the_first_nbp_pull_reaches_back_to_2007_in_ranges_that_nbp_allows(publishers, pull):
    rates = {"2007-01-02": "3.8700", "2015-01-16": "4.3600", "2022-07-25": "4.7900"}
    publishers.publish("nbp-ask-eur", rates)
    publishers.publish("nbp-ask-huf", {"2022-07-25": "0.012031"})
    pull("nbp-ask")
    assert exported("nbp-ask-eur") == rates
    assert exported("nbp-ask-huf") == {"2022-07-25": "0.012031"}
    assert nbp_ranges(publishers)[0] == ("2006-12-01", "2007-03-03")


def test_a_later_pull_asks_only_for_what_is_new_and_a_window_for_revisions(publishers, pull, clock):
    publishers.publish("lt-hicp", SPRING, base=2015)
    publishers.publish("nbp-ask-eur", daily("2022-07-01", "2022-07-25"))
    pull("lt-hicp", "nbp-ask")
    publishers.requests.clear()
    clock.move_to("2022-08-19 09:00Z")
    publishers.publish("lt-hicp", {"2022-05": "135.70", "2022-07": "140.19"}, base=2015)
    assert "New: 1. Revised: 1." in pull("lt-hicp", "nbp-ask")
    assert publishers.asked("eurostat")[0].query["sinceTimePeriod"] == "2021-05"
    assert nbp_ranges(publishers) == [("2022-07-11", "2022-08-19")]
    may = [f for f in monthly_history(find_series("lt-hicp")).figures if f.period.month == 5]
    assert [(str(f.value), str(f.published_on)) for f in may] == [
        ("135.64", "2022-06-09"),
        ("135.70", "2022-08-19"),
    ]


def test_a_gap_in_old_figures_is_found_and_refilled(publishers, pull):
    rates = daily("2022-01-03", "2022-07-25")
    publishers.publish("nbp-ask-eur", {day: rates[day] for day in rates if day != "2022-02-08"})
    pull("nbp-ask")
    publishers.publish("nbp-ask-eur", rates)
    publishers.requests.clear()
    pull("nbp-ask")
    assert exported("nbp-ask-eur") == rates
    assert [first for first, _ in nbp_ranges(publishers)] == ["2022-02-08", "2022-07-11"]


def test_a_first_pull_that_broke_off_goes_on_where_it_stopped(publishers, pull):
    rates = daily("2006-12-01", "2007-12-31")
    publishers.publish("nbp-ask-eur", rates)
    publishers.fail("nbp", "html", after=2)
    with pytest.raises(CommandError):
        pull("nbp-ask")
    assert max(exported("nbp-ask-eur")) == "2007-06-04"
    publishers.mend("nbp")
    publishers.requests.clear()
    pull("nbp-ask")
    assert exported("nbp-ask-eur") == rates
    assert nbp_ranges(publishers)[0][0] == "2007-05-21"


def test_since_limits_the_request_and_leaves_the_history_for_the_first_full_pull(publishers, pull):
    publishers.publish("estr", {"2020-01-02": "-0.539", "2022-07-22": "-0.581"})
    pull("estr", "--since=2022-07-01")
    assert list(exported("estr")) == ["2022-07-22"]
    pull("estr")
    assert list(exported("estr")) == ["2020-01-02", "2022-07-22"]


def test_nbp_is_not_asked_for_a_day_that_has_begun_only_in_vilnius(publishers, pull, clock):
    clock.move_to("2022-07-25 21:30Z")
    pull("nbp-ask", "--since=1999-01-01")
    ranges = nbp_ranges(publishers)
    assert (ranges[0][0], ranges[-1][1]) == ("2002-01-02", "2022-07-25")


def test_a_flash_estimate_waits_until_it_is_final(publishers, pull):
    publishers.publish("lt-hicp", SPRING, base=2015)
    publishers.publish("lt-hicp", {"2022-06": "139.00"}, base=2015, flash=True)
    pull("lt-hicp")
    assert list(exported("lt-hicp")) == ["2022-04", "2022-05"]
    publishers.publish("lt-hicp", SPRING, base=2015)
    assert "New: 1. Revised: 0." in pull("lt-hicp")


def test_the_portal_dates_its_last_figure_and_nan_is_no_figure(publishers, pull, clock):
    publishers.publish("lt-cpi-annual", {"2022-04": "NaN", "2022-05": "18.9", "2022-06": "21.0"})
    publishers.osp.updated_on = "2022-07-08"
    pull("lt-cpi-annual")
    publishers.osp.updated_on = "2022-07-20"
    pull("lt-cpi-annual")
    figures = monthly_history(find_series("lt-cpi-annual")).figures
    assert [(str(f.value), str(f.published_on), f.published_known) for f in figures] == [
        ("18.9", "2022-06-08", False),
        ("21.0", "2022-07-08", True),
    ]


def test_only_a_reply_that_brought_something_new_is_kept_as_evidence(publishers, pull):
    publishers.publish("estr", {"2022-07-22": "-0.581"})
    pull("estr")
    pull("estr")
    evidence = Evidence.objects.get()
    assert StoredFigure.objects.get().evidence == evidence
    assert b"-0.581,2022-07-22" in evidence.content
    assert hashlib.sha256(evidence.content).hexdigest() == evidence.sha256


def test_a_pull_of_what_was_imported_adds_nothing(publishers, pull):
    put("lt-hicp", SPRING, base=2015)
    publishers.publish("lt-hicp", SPRING, base=2015)
    pull("lt-hicp")
    assert (StoredFigure.objects.count(), Evidence.objects.count()) == (3, 0)


def test_a_retired_dataset_that_is_complete_is_asked_no_more(publishers, pull):
    publishers.publish("eonia", {"2021-12-30": "-0.495", "2021-12-31": "-0.505"})
    pull("eonia")
    assert "overdue" not in pull("eonia")
    assert len(publishers.asked("ecb")) == 1


@pytest.mark.parametrize("licensed", [False, True])
def test_the_schedule_pulls_euribor_only_under_a_licence(publishers, pull, settings, licensed):
    settings.RATEBOOK_EMMI_LICENCE = licensed
    Feed.objects.update(starts_on=date(2021, 12, 1))
    publishers.publish("euribor-6m", {"2022-07-22": "0.706"})
    publishers.publish("lt-hicp", SPRING, base=2015)
    run = run_now("series.pull")
    assert (run.errors, exported("lt-hicp")) == (0, SPRING)
    assert bool(publishers.asked("bundesbank")) == bool(exported("euribor-6m")) == licensed


def test_with_scheduled_pulls_off_nobody_is_asked(publishers, pull, settings):
    settings.RATEBOOK_SCHEDULED_PULLS = False
    run_now("series.pull")
    assert (publishers.requests, Pull.objects.count()) == ([], 0)


@pytest.mark.parametrize("arguments", [["no-such"], ["estr", "--since=2022-07-26"]])
def test_a_wrong_argument_exits_2_and_asks_nobody(publishers, pull, arguments):
    with pytest.raises(CommandError) as raised:
        pull(*arguments)
    assert (raised.value.returncode, publishers.requests) == (2, [])
