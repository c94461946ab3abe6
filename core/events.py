"""Writing and reading the event log."""

from collections.abc import Iterable

from django.db.models import Model, QuerySet

from core.models import Event, Organisation, User
from core.steps import as_json


def entry(subject: Model, code: str, /, *, by: User | None, **values: object) -> Event:
    """An unsaved entry, for `bulk_create`. `by` is None for scheduled work."""
    owner = "pk" if isinstance(subject, Organisation) else "organisation_id"
    return Event(
        organisation_id=getattr(subject, owner),
        subject_type=subject._meta.label_lower,
        subject_id=subject.pk,
        code=code,
        values=as_json(values),
        by=by,
    )


def record(subject: Model, code: str, /, *, by: User | None, **values: object) -> None:
    entry(subject, code, by=by, **values).save()


def record_change(subject: Model, row: Model, fields: Iterable[str], *, by: User | None) -> None:
    """Log on `subject` which fields of `row` changed, if any did."""
    if changed := list(fields):
        model = row._meta.label_lower
        record(subject, "core.changed", by=by, name=str(row), model_code=model, field_code=changed)


def timeline(subject: Model) -> QuerySet[Event]:
    return Event.objects.filter(
        subject_type=subject._meta.label_lower, subject_id=subject.pk
    ).select_related("by")
