"""Writing many rows over their stored selves, for sweeps that rewrite a whole table."""

import json
from collections.abc import Sequence

from django.db import connection
from django.db.models import Model


def upsert(rows: Sequence[Model], *, unique: str, update: Sequence[str]) -> None:
    """As `bulk_create` with `update_conflicts`, for fields that JSON or `str` gives exactly.

    Preparing each value is most of the ORM's time here, so PostgreSQL gets one JSON text instead.
    """
    if not rows:
        return
    meta = rows[0]._meta
    if connection.vendor != "postgresql":
        type(rows[0])._default_manager.bulk_create(
            rows, update_conflicts=True, unique_fields=[unique], update_fields=update
        )
        return
    fields = [field for field in meta.fields if not field.primary_key]
    quote = connection.ops.quote_name
    quoted = {field.name: quote(field.column) for field in fields}
    table, columns = quote(meta.db_table), ", ".join(quoted.values())
    changes = ", ".join(f"{quoted[name]} = excluded.{quoted[name]}" for name in update)
    values = [{field.column: getattr(row, field.attname) for field in fields} for row in rows]
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {table} ({columns}) "
            f"SELECT {columns} FROM json_populate_recordset(NULL::{table}, %s) "
            f"ON CONFLICT ({quoted[unique]}) DO UPDATE SET {changes} RETURNING id",
            [json.dumps(values, default=str)],
        )
        for row, (pk,) in zip(rows, cursor.fetchall(), strict=True):
            row.pk = pk
            row._state.adding, row._state.db = False, connection.alias
