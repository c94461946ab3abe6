"""The checks on real beat, workers, Redis and PostgreSQL."""

from contextlib import contextmanager

import pytest
from django.db import connection, transaction
from django.utils import timezone

from contracts.models import Contract
from core.alerts.models import Alert
from core.alerts.services import dismiss
from core.dates import Month
from core.jobs.execution import run_now
from core.jobs.models import Run
from core.jobs.registry import JOBS
from indexation.models import Clause, Verdict
from indexation.wording.alert_kinds import ENDING, MAY_RECALCULATE
from series.models import Feed
from series.selectors import find_series
from tests.benchmarks.portfolio import build_portfolio
from tests.support.figures import put
from tests.support.indexation import make_indexed_contract
from tests.support.publishers import publishers  # noqa: F401

pytestmark = [pytest.mark.postgres, pytest.mark.program("redis-server")]

SWEEP = "indexation.check"


def finished(job):
    return Run.objects.filter(job=job).exclude(finished_at=None)


def test_a_new_figure_flags_the_right_contract_and_sends_one_email(
    processes,
    publishers,  # noqa: F811
    officer,
):
    today, series = timezone.localdate(), find_series("lt-hicp")
    newest = Month.of(today) - 1
    if series.usual_release_on(newest.first_day) > today:
        newest -= 1
    history = {str(newest - back): "100.00" for back in range(15, 20)}
    history |= {str(newest - back): "105.00" for back in range(1, 15)}
    put(series, history, base=series.base)
    publishers.publish("lt-hicp", history, base=series.base)
    Feed.objects.exclude(series=series).update(is_active=False)
    right = make_indexed_contract(officer, concluded_on=(newest - 16).first_day, number="RIGHT")
    make_indexed_contract(officer, concluded_on=(newest - 13).first_day, number="TOO-LITTLE")
    make_indexed_contract(officer, concluded_on=(newest - 2).first_day, number="TOO-EARLY")
    # On most days of a month, the figure that is held back here is overdue.
    run_now("series.watch")
    for overdue in Alert.objects.all():
        dismiss(alert=overdue, reason="Known", by=officer)
    news = Alert.objects.filter(dismissed_at=None)
    Run.objects.all().delete()

    processes.env |= publishers.env
    processes.schedule({"series.pull": 1, "alerts.digest": 1, SWEEP: "02:00"})
    processes.redis()
    processes.worker()
    processes.beat()
    for job in ("series.pull", SWEEP, "alerts.digest"):
        processes.wait_for(finished(job).exists)
    assert publishers.asked("eurostat")
    assert (news.count(), processes.mail()) == (0, [])

    publishers.publish("lt-hicp", {str(newest): "111.00"}, base=series.base)
    processes.wait_for(processes.mail)
    digests = finished("alerts.digest").count()
    processes.wait_for(lambda: finished("alerts.digest").count() >= digests + 2)
    assert list(news.values_list("kind", "subject_id")) == [(MAY_RECALCULATE, right.pk)]
    [message] = processes.mail()
    assert (message["To"], message["Subject"]) == (officer.email, "[Ratebook] 1 new alert")
    body = message.get_body(["plain"]).get_content()
    assert "RIGHT: May be recalculated\nThe rates may be raised by 11%." in body


def alerts():
    rows = Alert.objects.filter(kind__startswith="indexation.").exclude(kind=ENDING)
    return list(
        rows.order_by("subject_id", "kind").values_list(
            "subject_id", "kind", "cause", "values", "amount", "closed_at"
        )
    )


@pytest.fixture
def undisturbed(processes):
    """The alerts that a sweep of two chunks gives when nothing goes wrong. None is left stored."""
    build_portfolio(JOBS[SWEEP].chunk_size + 200, timezone.localdate())
    run_now(SWEEP)
    expected = alerts()
    for model in (Alert, Verdict, Run):
        model.objects.all().delete()
    return expected


@contextmanager
def holding(rows):
    """Locks the rows, and yields a count of the other connections that wait for a lock."""

    def waiting():
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_stat_clear_snapshot()")
            cursor.execute(
                "SELECT count(*) FROM pg_stat_activity"
                " WHERE datname = current_database() AND wait_event_type = 'Lock'"
            )
            return cursor.fetchone()[0]

    with transaction.atomic():
        list(rows.select_for_update())
        yield waiting


# A held clause stops the last chunk before it writes; a held contract, while it commits.
@pytest.mark.parametrize("model", [Clause, Contract])
def test_a_worker_killed_mid_sweep_ends_with_the_same_alerts(processes, undisturbed, model):
    processes.schedule({SWEEP: "02:00"})
    processes.redis()
    with holding(model.objects.order_by("-pk")[:1]) as waiting:
        worker = processes.worker()
        processes.beat()
        processes.wait_for(waiting)
        worker.kill()
        assert 0 < len(alerts()) < len(undisturbed)
    processes.worker()
    processes.wait_for(finished(SWEEP).exists)
    assert alerts() == undisturbed
    run = finished(SWEEP).last()
    assert (run.done, run.errors) == (Contract.objects.count(), 0)


def test_two_sweeps_at_once_end_with_the_same_alerts(processes, undisturbed):
    with holding(Clause.objects.order_by("pk")[:1]) as waiting:
        sweeps = [processes.command("run_checks") for _ in range(2)]
        processes.wait_for(lambda: waiting() == 2)
    assert [sweep.wait() for sweep in sweeps] == [0, 0]
    assert alerts() == undisturbed
    assert sum(run.counts.get("raised", 0) for run in finished(SWEEP)) == len(undisturbed)
