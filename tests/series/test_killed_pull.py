"""Real processes die in the middle of a first pull."""

from datetime import timedelta

import pytest
from django.utils import timezone

from core.calendars import POLAND
from core.jobs import runs
from series.models import Evidence, Feed, StoredFigure
from tests.support.figures import exported


@pytest.fixture
def rates(publishers, processes):
    """A year of tables, which takes four requests. NBP falls silent at the third."""
    last = timezone.localdate() - timedelta(days=2)
    first = last - timedelta(days=360)
    values = {str(day): f"4.{day:%m%d}" for day in POLAND.working_days(first, last)}
    for currency in ("eur", "chf"):
        publishers.publish(f"nbp-ask-{currency}", values)
    publishers.fail("nbp", "silent", after=2, times=1)
    Feed.objects.exclude(family="nbp-ask").update(is_active=False)
    Feed.objects.update(starts_on=first)
    processes.env |= publishers.env
    return values


def kill_midway(process, processes, publishers, rates):
    processes.wait_for(lambda: len(publishers.requests) == 3)
    process.kill()
    assert 0 < len(exported("nbp-ask-eur")) < len(rates)


def assert_whole_and_single(rates):
    assert exported("nbp-ask-eur") == exported("nbp-ask-chf") == rates
    assert StoredFigure.objects.count() == 2 * len(rates)
    assert Evidence.objects.count() == StoredFigure.objects.values("evidence").distinct().count()


@pytest.mark.postgres
@pytest.mark.program("redis-server")
def test_another_worker_finishes_the_pull(processes, publishers, rates):
    processes.redis()
    worker = processes.worker()
    processes.beat()
    run = runs.start("series.pull")
    kill_midway(worker, processes, publishers, rates)
    processes.worker()
    processes.wait_for(lambda: run.refresh_from_db() or run.finished_at)
    assert run.errors == 0
    assert_whole_and_single(rates)


def test_two_commands_at_once_finish_a_killed_one(processes, publishers, rates):
    kill_midway(processes.command("pull_series"), processes, publishers, rates)
    both = [processes.command("pull_series") for _ in range(2)]
    assert [command.wait() for command in both] == [0, 0]
    assert_whole_and_single(rates)
