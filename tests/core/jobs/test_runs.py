from datetime import UTC, date, datetime, time, timedelta

import pytest
import time_machine
from django.core.management import CommandError, call_command
from django.db import OperationalError, transaction

from core.alerts.models import Alert
from core.jobs import runs
from core.jobs.execution import MAX_ATTEMPTS, execute, run_now, run_pending
from core.jobs.models import Run, Task
from core.jobs.queue import enqueue
from core.jobs.registry import Background, Job
from core.jobs.schedule import Daily, Every
from tests.support.sample_jobs import CHECK, check_users, sample_check


def utc(*parts):
    return datetime(*parts, tzinfo=UTC)


def test_a_sweep_visits_every_subject_in_chunks_and_records_its_counts(jobs, named_users):
    sizes = []
    jobs.add(CHECK, sample_check(work=lambda b: (sizes.append(len(b.ids)), check_users(b))))
    run = run_now(CHECK)
    assert sizes == [4, 4, 2]
    assert (run.total, run.done, run.errors) == (10, 10, 0)
    assert run.counts == {"raised": 10, "closed": 0}
    assert run.finished_at
    assert not Task.objects.exists()


def test_one_failing_subject_stops_only_itself(jobs, named_users):
    bad = named_users[5]

    def work(batch):
        if bad.pk in batch.ids:
            raise ZeroDivisionError("no base")
        check_users(batch)

    jobs.add(CHECK, sample_check(work=work))
    run = run_now(CHECK)
    assert Alert.objects.count() == run.counts["raised"] == 9
    failure = run.failures.get()
    assert str(failure) == "Name 5: ZeroDivisionError: no base"
    assert failure.concerns == bad.organisation


def test_a_chunk_is_tried_again_when_the_database_was_away(jobs, named_users):
    outages = [OperationalError("gone")]

    def work(batch):
        if outages:
            raise outages.pop()
        check_users(batch)

    jobs.add(CHECK, sample_check(work=work))
    assert run_now(CHECK).errors == 0
    assert Alert.objects.count() == 10


def test_only_the_named_subjects_are_visited_when_asked(jobs, named_users):
    jobs.add(CHECK, sample_check())
    run_now(CHECK, only=[named_users[2].pk])
    assert Alert.objects.get().subject_name == "user-2"


def test_a_job_runs_once_a_slot_and_once_after_days_of_downtime(jobs):
    days = []
    jobs.add("job", Job(title="Job", schedule=Daily(time(2)), work=lambda b: days.append(b.on)))
    # 02:00 in Vilnius is midnight UTC in winter.
    for moment in [(1, 10), (1, 23), (2, 0), (2, 1), (9, 15), (9, 16)]:
        with time_machine.travel(utc(2026, 2, *moment)):
            runs.tick()
            run_pending()
    assert days == [date(2026, 2, 1), date(2026, 2, 2), date(2026, 2, 9)]


@pytest.mark.parametrize("first_day", [(2026, 3, 28), (2026, 10, 24)])
def test_a_daily_job_has_one_slot_on_the_day_that_the_clocks_change(first_day):
    moments = [utc(*first_day, 12) + timedelta(minutes=10 * n) for n in range(2 * 144)]
    assert len({Daily(time(3, 30)).latest(moment) for moment in moments}) == 3


def test_an_interval_has_fixed_slots():
    hourly = Every(timedelta(hours=1))
    assert hourly.latest(utc(2026, 5, 1, 9, 59)) == utc(2026, 5, 1, 9)
    assert hourly.following(utc(2026, 5, 1, 9)) == utc(2026, 5, 1, 10)


def test_a_job_can_be_switched_off(jobs, settings):
    jobs.add(CHECK, sample_check())
    settings.RATEBOOK_SCHEDULE = {CHECK: "off"}
    runs.tick()
    assert not Run.objects.exists()


def test_many_arrivals_of_figures_make_one_run_of_each_check(jobs):
    jobs.add(CHECK, sample_check())
    jobs.add("other", sample_check(is_check=False))
    for _ in range(3):
        runs.figures_arrived()
    assert Run.objects.get().job == CHECK


def test_figures_that_arrive_during_a_sweep_get_a_sweep_of_their_own_afterwards(jobs, named_users):
    jobs.add(CHECK, sample_check())
    first = runs.start(CHECK)
    execute(first.tasks.get().pk)
    runs.figures_arrived()
    second = Run.objects.exclude(pk=first.pk).get()
    execute(second.tasks.get().pk)
    second.refresh_from_db()
    assert second.started_at is None
    run_pending()
    second.refresh_from_db()
    assert second.done == 10


def test_a_job_that_waits_for_checks_runs_after_them(jobs, named_users):
    seen = []
    work = lambda batch: seen.append(Alert.objects.count())  # noqa: E731
    jobs.add("after", Job(title="After", waits_for_checks=True, work=work))
    jobs.add(CHECK, sample_check())
    runs.start("after")
    runs.start(CHECK)
    run_pending()
    assert seen == [10]


def test_a_task_runs_once_and_not_at_all_if_its_transaction_rolls_back(tasks):
    done = []
    tasks.add("note", Background(title="Note", work=lambda number: done.append(number)))
    with transaction.atomic():
        enqueue("note", number=1)
        transaction.set_rollback(True)
    enqueue("note", number=2)
    task_id = Task.objects.get().pk
    execute(task_id)
    execute(task_id)
    assert done == [2]


def test_a_task_that_keeps_killing_its_worker_is_given_up_and_its_owner_told(tasks):
    told = []
    tasks.add("note", Background(title="Note", work=pytest.fail, gave_up=lambda n: told.append(n)))
    enqueue("note", n=7)
    Task.objects.update(attempts=MAX_ATTEMPTS)
    run_pending()
    assert told == [7]
    assert "interrupted too many times" in Run.objects.get().failures.get().text


def test_run_checks_runs_every_check_as_on_the_given_day(jobs, named_users, capsys):
    jobs.add(CHECK, sample_check())
    call_command("run_checks", "--on", "2024-03-01")
    assert Run.objects.get().on == date(2024, 3, 1)
    assert capsys.readouterr().out == (
        "Check users: looked at 10, alerts closed 0, alerts raised 10, errors 0\n"
    )


def test_run_checks_goes_on_after_a_failing_check_and_exits_non_zero(jobs, named_users, capsys):
    jobs.add("broken", sample_check(subjects=lambda on: 1 / 0))
    jobs.add(CHECK, sample_check())
    with pytest.raises(CommandError, match="Some of the work failed"):
        call_command("run_checks")
    assert Alert.objects.count() == 10
    assert "division by zero" in capsys.readouterr().err
