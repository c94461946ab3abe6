"""Keeps PostgreSQL's query planner from slowing things down. SQLite needs none of it."""

from django.db import connection
from django.db.backends.base.base import BaseDatabaseWrapper

FIRST_MARK = 250

# Compiling one of our queries takes longer than running it. The built-in page cost is a spinning
# disk's, and has each chunk of a sweep read whole tables.
_TUNE = """
    SELECT set_config(name, ours, false)
    FROM pg_settings
    JOIN (VALUES ('jit', 'off'), ('random_page_cost', '1.1')) AS wanted (name, ours) USING (name)
    WHERE source = 'default'
"""
_GROWN = """
    SELECT written.relid::regclass::text
    FROM pg_stat_xact_user_tables AS written JOIN pg_class ON pg_class.oid = written.relid
    WHERE written.n_tup_ins >= greatest(%s, pg_class.reltuples / 10)
"""


def tune(connection: BaseDatabaseWrapper, **kwargs: object) -> None:
    """Replace two built-in defaults for this connection. What an administrator has set stays."""
    if connection.vendor == "postgresql":
        connection.connection.execute(_TUNE)


class Growth:
    """Tells the planner of the rows that a long transaction has added so far.

    Autovacuum cannot see them before the commit. Until told, the planner takes a new organisation's
    rows to be few, and reads them all for each lookup.
    """

    def __init__(self) -> None:
        self.mark = FIRST_MARK

    def reached(self, rows: int) -> None:
        if rows < self.mark or connection.vendor != "postgresql" or not connection.in_atomic_block:
            return
        self.mark = rows * 8
        with connection.cursor() as cursor:
            cursor.execute(_GROWN, [FIRST_MARK])
            if tables := [name for (name,) in cursor.fetchall()]:
                # The lock lasts until the commit, so never wait for another import's.
                cursor.execute(f"ANALYZE (SKIP_LOCKED) {', '.join(tables)}")
