"""Stands in for Celery beat and its workers inside the serving process."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from queue import Empty, SimpleQueue

from django.conf import settings
from django.db import connections

from core.jobs import execution, queue, runs
from core.jobs.models import Task

logger = logging.getLogger(__name__)


def _survive(work: Callable[[], None]) -> None:
    try:
        work()
    except Exception:
        logger.exception("Background work failed and will be tried again")
    finally:
        connections.close_all()


@contextmanager
def running() -> Iterator[None]:
    """Run the schedule and the queue in threads. What is unfinished at the end stays queued."""
    stopped = threading.Event()
    # Two lanes, so that a user's import does not wait behind a sweep.
    short: SimpleQueue[int] = SimpleQueue()
    chunks: SimpleQueue[int] = SimpleQueue()
    queued: set[int] = set()

    def carry(task_id: int, kind: str) -> bool:
        if task_id not in queued:
            queued.add(task_id)
            (chunks if kind == Task.Kind.CHUNK else short).put(task_id)
        return True

    def work(lane: SimpleQueue[int]) -> None:
        while not stopped.is_set():
            try:
                task_id = lane.get(timeout=0.5)
            except Empty:
                continue
            queued.discard(task_id)
            _survive(partial(execution.execute, task_id))

    def keep_time() -> None:
        while not stopped.is_set():
            _survive(runs.tick)
            stopped.wait(settings.RATEBOOK_TICK_SECONDS)

    queue.local_carriers.append(carry)
    threading.Thread(target=keep_time, name="ratebook-schedule", daemon=True).start()
    for lane in (short, short, chunks, chunks):
        threading.Thread(target=work, args=[lane], name="ratebook-jobs", daemon=True).start()
    try:
        yield
    finally:
        stopped.set()
        queue.local_carriers.remove(carry)
