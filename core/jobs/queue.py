"""The queue is a table, so a task commits with the work that asked for it and outlives Redis."""

from collections.abc import Callable
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from core.jobs.models import Task
from core.jobs.registry import TASKS

Carrier = Callable[[int, str], bool]

# The scheduler's threads, while this process runs them.
local_carriers: list[Carrier] = []


def enqueue(name: str, /, **ids: int | str | None) -> None:
    """Run the registered task once the caller's transaction commits; not at all if it rolls back.

    A Celery worker runs it, or without REDIS_URL a thread of the serving process. In a test, call
    `core.jobs.execution.run_pending()`.
    """
    if name not in TASKS:
        raise LookupError(f"No jobs module registers the task {name!r}")
    task = Task.objects.create(kind=Task.Kind.ONE_OFF, name=name, arguments=ids)
    send_on_commit(Task.objects.filter(pk=task.pk))


def _carrier() -> Carrier | None:
    if local_carriers:
        return local_carriers[-1]
    if settings.REDIS_URL:
        # Importing Celery is slow, and most commands never need it.
        from core.jobs.broker import publish

        return publish
    return None


def send(tasks: QuerySet[Task]) -> None:
    """Hand tasks to whoever runs them. What cannot be handed over now, the next tick sends."""
    if carry := _carrier():
        sent = []
        for pk, kind in tasks.values_list("pk", "kind")[:10_000]:
            if not carry(pk, kind):
                break
            sent.append(pk)
        Task.objects.filter(pk__in=sent).update(sent_at=timezone.now())


def send_on_commit(tasks: QuerySet[Task]) -> None:
    transaction.on_commit(lambda: send(tasks), robust=True)


def resend() -> None:
    """Send what was never sent, or may have been lost. A task that arrives twice runs once."""
    long_ago = timezone.now() - timedelta(seconds=settings.RATEBOOK_RESEND_SECONDS)
    send(Task.objects.filter(Q(sent_at=None) | Q(sent_at__lt=long_ago)))
