"""An entry's hash. Stored logs and heads kept elsewhere rest on it, so it never changes."""

import hashlib
import json
from collections.abc import Iterable
from datetime import UTC
from typing import Any

from django.db import connection


def digest_of(entry: Any, position: int, previous: str) -> str:
    """SQLite and PostgreSQL give the same: keys are sorted, and the time is in UTC."""
    content = [
        *(previous, position, entry.pk, entry.organisation_id),
        *(entry.subject_type, entry.subject_id, entry.code, entry.by_id),
        entry.recorded_at.astimezone(UTC).isoformat(timespec="microseconds"),
        *(entry.values, entry.changes, entry.words, entry.marks),
    ]
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()


def link(head: Any, entries: Iterable[Any]) -> None:
    """Put the entries at the end of the chain. The caller holds the head's lock."""
    links = []
    for entry in entries:
        head.position += 1
        head.digest = digest_of(entry, head.position, head.digest)
        links.append((head.position, head.digest, entry.pk))
    with connection.cursor() as cursor:
        # bulk_update would write a CASE over the whole batch for each column.
        cursor.executemany(
            'UPDATE core_event SET "position" = %s, digest = %s WHERE id = %s', links
        )
    head.save()
