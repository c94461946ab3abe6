"""Locks that end with the process that holds them, so a killed worker blocks nothing."""

import sqlite3
import time
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from django.conf import settings
from django.db import Error, connection

# On SQLite, numbers share this many lock files a name. Two that share one merely take turns.
_FILES = 64


@contextmanager
def _advisory(name: str, number: int) -> Iterator[bool]:
    key = [zlib.crc32(name.encode()) % 2**31, number % 2**31]
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s, %s)", key)
        held = cursor.fetchone()[0]
    try:
        yield held
    finally:
        if held:
            # A connection that broke has let go already.
            with suppress(Error), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s, %s)", key)


@contextmanager
def _file(name: str, number: int) -> Iterator[bool]:
    """An empty SQLite file is a lock that works between threads and processes on any system."""
    folder = settings.RATEBOOK_HOME / "locks"
    folder.mkdir(exist_ok=True)
    with closing(sqlite3.connect(folder / f"{name}-{number % _FILES}", timeout=0)) as lock:
        try:
            lock.execute("PRAGMA journal_mode=OFF")
            lock.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
        yield lock.in_transaction


@contextmanager
def exclusive(name: str, number: int = 0, *, wait: bool = False) -> Iterator[bool]:
    """Yields whether the lock was taken; with `wait` it always is. Do not nest two of one name."""
    attempt = _advisory if connection.vendor == "postgresql" else _file
    while True:
        with attempt(name, number) as held:
            if held or not wait:
                yield held
                return
        time.sleep(0.05)
