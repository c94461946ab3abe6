"""Running tasks. Workers, the serving process's threads and commands all come through `execute`."""

import logging
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from core import errors
from core.batches import batched
from core.jobs import clock, queue, runs
from core.jobs.models import Failure, Run, Task, Trigger
from core.jobs.registry import JOBS, TASKS, Batch, Job, Problem, checks
from core.locks import exclusive

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 5
FAILURES_KEPT_A_CHUNK = 20
# The database went away, was locked for too long or chose this task to end a deadlock.
PASSING = (OperationalError, InterfaceError)


def execute(task_id: int, *, wait: bool = False) -> None:
    """Do the task, unless it is done, or another process is doing it, or it must wait its turn."""
    with exclusive("task", task_id, wait=wait) as held:
        this = Task.objects.filter(pk=task_id)
        task = this.select_related("run").first() if held else None
        if task is None or _must_wait(task):
            return
        if task.attempts >= MAX_ATTEMPTS:
            _give_up(task, _("Given up: the work was interrupted too many times."))
            return
        this.update(attempts=F("attempts") + 1)
        try:
            _perform(task)
        except PASSING:
            logger.exception("%s will be tried again", task)
        except Exception as error:
            logger.exception("%s failed", task)
            _give_up(task, _described(error))


def run_pending() -> None:
    """Do everything that is queued, here and now."""
    while waiting := list(Task.objects.values_list("pk", "attempts")):
        for task_id, _attempts in waiting:
            execute(task_id, wait=True)
        if waiting == list(Task.objects.values_list("pk", "attempts")):
            return


def run_now(
    name: str,
    /,
    *,
    on: date | None = None,
    progress: Callable[[Run], object] | None = None,
    **options: Any,
) -> Run:
    """Run the job in this process and return its finished record. Options are as for `start`."""
    run = runs.create(name, Trigger.COMMAND, options, on=on)
    while task_id := run.tasks.values_list("pk", flat=True).first():
        execute(task_id, wait=True)
        run.refresh_from_db()
        if progress:
            progress(run)
    run.refresh_from_db()
    return run


def _must_wait(task: Task) -> bool:
    """Runs of a job take turns, or a sweep on old figures could overwrite one on new figures."""
    run = task.run
    if task.kind != Task.Kind.PLAN or run is None or run.trigger == Trigger.COMMAND:
        return False
    ahead = Q(job=run.job, pk__lt=run.pk)
    if run.job in JOBS and JOBS[run.job].waits_for_checks:
        ahead |= Q(job__in=checks())
    return Run.objects.filter(ahead, finished_at=None).exists()


def _perform(task: Task) -> None:
    if task.run is None:
        TASKS[task.name].work(**task.arguments)
        task.delete()
    elif task.kind == Task.Kind.PLAN:
        _plan(task, task.run, JOBS[task.name])
    else:
        batch = Batch(task.arguments["ids"], task.run.on or timezone.localdate(), task.run.options)
        _work(JOBS[task.name], batch)
        _finish(task, task.run, batch.counts, batch.problems)


def _chunks(subjects: Iterable[Any], size: int) -> Iterator[list[Any]]:
    if isinstance(subjects, QuerySet):
        subjects = subjects.order_by("pk").values_list("pk", flat=True).iterator(size)
    return batched(subjects, size)


def _has_work(job: Job, on: date) -> bool:
    subjects = job.subjects(on) if job.subjects else [None]
    return subjects.exists() if isinstance(subjects, QuerySet) else bool(list(subjects))


def _check_date(run: Run, job: Job, on: date) -> None:
    """A day that the caller named does not come from the clock."""
    if run.on:
        return
    if job.is_irreversible and _has_work(job, on):
        clock.require_believable(on)
    else:
        clock.note_today()


def _plan(task: Task, run: Run, job: Job) -> None:
    batch = Batch([], run.on or timezone.localdate(), run.options)
    try:
        _check_date(run, job, batch.on)
    except ValidationError as error:
        _finish(task, run, Counter(), [Problem(errors.message(error))])
        return
    Run.objects.filter(pk=run.pk).update(started_at=timezone.now(), on=batch.on)
    if job.prepare:
        job.prepare(batch)
    if job.subjects is None:
        job.work(batch)
        _finish(task, run, batch.counts, batch.problems)
        return
    subjects = run.options["only"] if "only" in run.options else job.subjects(batch.on)
    inline = run.trigger == Trigger.COMMAND
    with transaction.atomic():
        total = 0
        for ids in _chunks(subjects, job.chunk_size):
            total += len(ids)
            run.tasks.create(
                kind=Task.Kind.CHUNK,
                name=run.job,
                arguments={"ids": ids},
                sent_at=timezone.now() if inline else None,
            )
        Run.objects.filter(pk=run.pk).update(total=total)
        _finish(task, run, batch.counts, batch.problems)
        if not inline:
            queue.send_on_commit(run.tasks.all())


def _work(job: Job, batch: Batch) -> None:
    """Do the batch. If it fails, do each half, until the items at fault stand alone."""
    attempt = replace(batch, counts=Counter(), problems=[])
    try:
        job.work(attempt)
    except PASSING:
        raise
    except Exception as error:
        if len(batch.ids) == 1:
            logger.exception("%s failed on %s", job.title, batch.ids[0])
            batch.problems.append(_problem(job, batch, _described(error)))
            return
    else:
        batch.counts.update(attempt.counts)
        batch.problems.extend(attempt.problems)
        return
    middle = len(batch.ids) // 2
    for half in (batch.ids[:middle], batch.ids[middle:]):
        _work(job, replace(batch, ids=half))


def _described(error: Exception) -> str:
    if isinstance(error, errors.REFUSALS):
        return errors.message(error)
    return f"{type(error).__name__}: {error}"


def _problem(job: Job, batch: Batch, text: str) -> Problem:
    subjects = job.subjects(batch.on) if job.subjects else None
    if isinstance(subjects, QuerySet) and (
        row := subjects.model._base_manager.filter(pk=batch.ids[0]).first()
    ):
        return Problem(text, str(row), getattr(row, "organisation_id", None))
    return Problem(text, str(batch.ids[0]))


def _give_up(task: Task, text: str) -> None:
    background = None if task.run else TASKS.get(task.name)
    if background and background.gave_up:
        try:
            background.gave_up(**task.arguments)
        except Exception:
            logger.exception("%s could not be marked as given up", task)
    with transaction.atomic():
        run = task.run or Run.objects.create(
            job=task.name, trigger=Trigger.REQUEST, options=task.arguments
        )
        _finish(task, run, Counter(), [Problem(text)])


def _storable(text: str, length: int) -> str:
    return text[:length].replace("\0", "").encode(errors="replace").decode()


@transaction.atomic
def _finish(task: Task, run: Run, counts: Counter[str], problems: list[Problem]) -> None:
    """Take the task off the queue and add its outcome to the run, both or neither."""
    run = Run.objects.select_for_update().get(pk=run.pk)
    if not Task.objects.filter(pk=task.pk).delete()[0]:
        return
    Failure.objects.bulk_create(
        Failure(
            run=run,
            concerns_id=problem.organisation_id,
            subject=_storable(problem.subject, 200),
            text=_storable(problem.text, 2000),
        )
        for problem in problems[:FAILURES_KEPT_A_CHUNK]
    )
    run.counts |= {name: run.counts.get(name, 0) + count for name, count in counts.items()}
    run.errors += len(problems)
    if task.kind == Task.Kind.CHUNK:
        run.done += len(task.arguments["ids"])
    if not run.tasks.exists():
        run.finished_at = timezone.now()
        run.started_at = run.started_at or run.finished_at
        queue.send_on_commit(
            Task.objects.filter(kind=Task.Kind.PLAN, run__started_at=None).exclude(
                run__trigger=Trigger.COMMAND
            )
        )
    run.save()
