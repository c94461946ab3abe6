"""Writing and reading the event log.

The old and new values of tracked rows are logged by `core.history`, with no call from here. A
service's `record` or `record_change` joins them and says who it was.
"""

from collections.abc import Iterable
from typing import Any

from django.db.models import Model, QuerySet

from core.history import capture, journal
from core.history.actors import acting as acting
from core.models import Event, Organisation, User
from core.steps import as_json


def _owner(subject: Model) -> Any:
    return getattr(subject, "pk" if isinstance(subject, Organisation) else "organisation_id")


def entry(subject: Model, code: str, /, *, by: User | None, **values: object) -> Event:
    """An unsaved entry, for `bulk_create`. `by` is None for scheduled work."""
    return Event(
        organisation_id=_owner(subject),
        subject_type=subject._meta.label_lower,
        subject_id=subject.pk,
        code=code,
        values=as_json(values),
        by=by,
    )


def record(subject: Model, code: str, /, *, by: User | None, **values: object) -> None:
    journal.write(entry(subject, code, by=by, **values))


def record_change(subject: Model, row: Model, fields: Iterable[str], *, by: User | None) -> None:
    """Log on `subject` which fields of `row` its last save changed, if any did."""
    saved = capture.entry_of(row)
    if changed := list(fields) or (saved.values.get("field_code") if saved else None):
        values = {"name": str(row), "model_code": row._meta.label_lower, "field_code": changed}
        said = entry(subject, "core.changed", by=by, **values)
        if saved:
            journal.write_for(saved, said)
        else:
            journal.write(said)


def timeline(subject: Model) -> QuerySet[Event]:
    """Its own organisation's entries only: another's may be about an earlier row with this id."""
    return Event.objects.filter(
        organisation__in=[_owner(subject)],
        subject_type=subject._meta.label_lower,
        subject_id=subject.pk,
    ).select_related("by")
