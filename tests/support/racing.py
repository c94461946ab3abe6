"""Two writers that meet for certain. The test needs `django_db(transaction=True)`."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

from django.db import connection, transaction

PATIENCE_SECONDS = 60


def _is_anyone_waiting():
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_stat_clear_snapshot()")
        cursor.execute(
            "SELECT 1 FROM pg_stat_activity "
            "WHERE datname = current_database() AND wait_event_type = 'Lock'"
        )
        return cursor.fetchone() is not None


def while_uncommitted(first, second):
    """The result of `second`, which starts after `first` and waits for its commit."""
    begins = threading.Event()

    def watch(execute, sql, *arguments):
        if sql.startswith("BEGIN"):
            begins.set()
        return execute(sql, *arguments)

    def run():
        try:
            with connection.execute_wrapper(watch):
                return second()
        finally:
            connection.close()

    is_waiting = begins.is_set if connection.vendor == "sqlite" else _is_anyone_waiting
    with ThreadPoolExecutor(1) as pool:
        with transaction.atomic():
            first()
            running, deadline = pool.submit(run), time.monotonic() + PATIENCE_SECONDS
            while not (is_waiting() or running.done()):
                assert time.monotonic() < deadline, "the second writer never met the first"
                time.sleep(0.01)
        return running.result()
