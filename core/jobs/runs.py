"""Starting jobs: from the schedule, on request, and after new figures."""

from datetime import date, datetime
from typing import Any

from django.db import IntegrityError, transaction
from django.utils import timezone

from core.jobs import queue
from core.jobs.models import Run, Task, Trigger
from core.jobs.registry import JOBS, checks, schedule_of


@transaction.atomic
def create(
    name: str,
    trigger: Trigger,
    options: dict[str, Any],
    *,
    on: date | None = None,
    slot_at: datetime | None = None,
) -> Run:
    if name not in JOBS:
        raise LookupError(f"No jobs module registers the job {name!r}")
    run = Run.objects.create(job=name, trigger=trigger, options=options, on=on, slot_at=slot_at)
    # A command runs its own tasks; the scheduler takes them only if they lie about.
    sent_at = timezone.now() if trigger == Trigger.COMMAND else None
    Task.objects.create(kind=Task.Kind.PLAN, name=name, run=run, sent_at=sent_at)
    return run


def _waiting(name: str, options: dict[str, Any]) -> Run | None:
    """A run that has not begun. Locking it keeps it from beginning before the caller commits."""
    unstarted = Run.objects.filter(job=name, started_at=None, finished_at=None, on=None)
    return next((run for run in unstarted.select_for_update() if run.options == options), None)


@transaction.atomic
def start(name: str, /, *, trigger: Trigger = Trigger.REQUEST, **options: Any) -> Run:
    """Run the job in the background after the caller commits, or join a run that is waiting.

    `options` (JSON data) reach the work as `batch.options`. The option `only`, a list of ids,
    takes the place of the job's subjects.
    """
    run = _waiting(name, options) or create(name, trigger, options)
    queue.send_on_commit(run.tasks.all())
    return run


def figures_arrived() -> None:
    """Say that figures were stored, so that every check runs. Many calls make one run."""
    for name in checks():
        start(name, trigger=Trigger.FIGURES)


def tick() -> None:
    """Start what is due and send what is waiting. Any number of processes may call this."""
    now = timezone.now()
    # Checks come first, so that what waits for them finds them queued.
    for name in sorted(JOBS, key=lambda name: not JOBS[name].is_check):
        if schedule := schedule_of(name):
            _start_slot(name, schedule.latest(now))
    queue.resend()


def _start_slot(name: str, slot_at: datetime) -> None:
    if Run.objects.filter(job=name, slot_at=slot_at).exists():
        return
    try:
        with transaction.atomic():
            if waiting := _waiting(name, {}):
                Run.objects.filter(pk=waiting.pk).update(slot_at=slot_at)
            else:
                create(name, Trigger.SCHEDULE, {}, slot_at=slot_at)
    except IntegrityError:
        return  # Another scheduler took the slot.
