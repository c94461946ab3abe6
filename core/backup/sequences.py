"""The highest id that each table has given out. No id is given twice, even once its row is gone."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.db import connection

from core.changes.showing import model_named

# What still names a deleted row by its kind and id, by the table that it needs.
_MENTIONS = {
    "core_event": "SELECT subject_type, MAX(subject_id) FROM core_event GROUP BY 1",
    "alerts_alert": "SELECT subject_type, MAX(subject_id) FROM alerts_alert GROUP BY 1",
    "django_admin_log": (
        "SELECT DISTINCT kind.app_label || '.' || kind.model, entry.object_id "
        "FROM django_admin_log entry "
        "JOIN django_content_type kind ON kind.id = entry.content_type_id"
    ),
}

_POSTGRESQL = """
    SELECT owner.relname, sequence.oid, COALESCE(pg_sequence_last_value(sequence.oid), 0)
    FROM pg_class sequence
    JOIN pg_depend link ON link.objid = sequence.oid AND link.deptype IN ('a', 'i')
        AND link.classid = 'pg_class'::regclass AND link.refclassid = 'pg_class'::regclass
    JOIN pg_class owner ON owner.oid = link.refobjid
    WHERE sequence.relkind = 'S' AND pg_table_is_visible(owner.oid)
"""


def _rows(query: str, *parameters: str | int) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(query, parameters or None)
        return cursor.fetchall() if cursor.description else []


def last_ids() -> dict[str, int]:
    if connection.vendor == "postgresql":
        return {table: last for table, _sequence, last in _rows(_POSTGRESQL)}
    if not _rows("SELECT 1 FROM sqlite_master WHERE name = 'sqlite_sequence'"):
        return {}
    return dict(_rows("SELECT name, seq FROM sqlite_sequence"))


def advance(to: Mapping[str, int]) -> None:
    """Never backwards."""
    if connection.vendor == "postgresql":
        for table, sequence, last in _rows(_POSTGRESQL):
            if to.get(table, 0) > last:
                _rows("SELECT setval(%s::oid::regclass, %s)", sequence, to[table])
        return
    present = last_ids()
    for table in connection.introspection.table_names():
        if to.get(table, 0) > present.get(table, 0):
            _rows("DELETE FROM sqlite_sequence WHERE name = %s", table)
            _rows("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", table, to[table])


def _mentions() -> Iterator[tuple[str, int]]:
    tables = connection.introspection.table_names()
    for query in (query for table, query in _MENTIONS.items() if table in tables):
        for label, pk in _rows(query):
            if (model := model_named(label)) and str(pk).isdecimal():
                yield model._meta.db_table, int(pk)


def advance_past_mentions() -> None:
    """For a database whose sequences were lost, as by an archive that holds none."""
    advance(dict(sorted(_mentions())))


_before_migrating: dict[str, int] = {}


def remember(plan: Any = None, **kwargs: Any) -> None:
    """SQLite alters a table by copying its rows to a new one, which starts counting from them."""
    _before_migrating.clear()
    _before_migrating.update(last_ids() if plan else {})


def put_back(plan: Any = None, **kwargs: Any) -> None:
    if plan:
        advance(_before_migrating)
        advance_past_mentions()
