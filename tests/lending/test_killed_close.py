"""Real processes die in the middle of close of day."""

from collections import Counter
from datetime import date

import pytest

from core.jobs import runs
from core.jobs.models import Trigger
from core.jobs.registry import JOBS
from lending.jobs import CLOSE_DAY
from lending.ledger.check import ledger_faults
from lending.models import Facility, PostedDue
from tests.benchmarks.facilities import build_facilities
from tests.support.stalling_app.jobs import STALLED

TODAY = date(2025, 3, 12)
CHUNK = JOBS[CLOSE_DAY].chunk_size
SIZE = CHUNK + 10


@pytest.fixture(autouse=True)
def _book(processes):
    """Two chunks of annuities, each with its first payment today."""
    build_facilities(SIZE, TODAY, months=1, originals=2)
    processes.env["TEST_APPS"] = "tests.support.stalling_app"


def kill_at(point, processes, start):
    processes.env["STALL_CLOSE"] = point
    process = start()
    del processes.env["STALL_CLOSE"]
    processes.wait_for(lambda: STALLED in process.output)
    process.kill()
    assert_closed({"written": CHUNK, "committed": SIZE}[point])


def assert_closed(count):
    closed = Facility.objects.filter(posted_on=TODAY).values_list("pk", flat=True)
    assert len(closed) == count
    posted = Counter(PostedDue.objects.values_list("facility", "kind"))
    assert posted == {(pk, kind): 1 for pk in closed for kind in ("principal", "interest")}


def assert_whole_and_single():
    assert_closed(SIZE)
    assert list(ledger_faults(Facility.objects.all())) == []


@pytest.mark.postgres
@pytest.mark.program("redis-server")
@pytest.mark.parametrize("point", ["written", "committed"])
def test_another_worker_finishes_the_close(processes, point):
    processes.redis()
    processes.beat()
    run = runs.create(CLOSE_DAY, Trigger.REQUEST, {}, on=TODAY)
    kill_at(point, processes, processes.worker)
    processes.worker()
    processes.wait_for(lambda: run.refresh_from_db() or run.finished_at)
    assert (run.done, run.errors) == (SIZE, 0)
    assert_whole_and_single()


def test_two_commands_at_once_finish_a_killed_one(processes):
    def close_day():
        return processes.command("close_day", "--on", TODAY)

    kill_at("written", processes, close_day)
    both = [close_day(), close_day()]
    assert [command.wait() for command in both] == [0, 0]
    assert_whole_and_single()
