"""The log as a spreadsheet: a line for each changed field, or one for an entry that has none."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from core.changes.showing import model_named
from core.documents.spreadsheets import export
from core.models import Event, Organisation


def record_text(entry: Any) -> str:
    """What the entry is about. The entry comes from `with_record_names`."""
    model = model_named(entry.subject_type)
    if model is Organisation:
        return _("Accounts and settings")
    kind = capfirst(str(model._meta.verbose_name)) if model else entry.subject_type
    return f"{kind} {entry.record_name or f'(id {entry.subject_id})'}"


def _lines(entries: QuerySet[Event]) -> Iterator[list[object]]:
    yield [
        *(_("Entry number"), _("When"), _("Who"), _("Record"), _("What"), _("Changed record")),
        *(_("Field"), _("Old value"), _("New value"), _("Place in the chain"), _("Hash")),
    ]
    for entry in entries.iterator(chunk_size=500):
        who = entry.by.username if entry.by else "Ratebook"
        said = [entry.pk, entry.recorded_at, who, record_text(entry), str(entry)]
        values: list[list[object]] = [
            [row.heading, field.label, field.old_text, field.new_text]
            for row in entry.rows
            for field in row.fields
        ]
        for line in values or [[None] * 4]:
            yield [*said, *line, entry.position, entry.digest]


def exported(entries: QuerySet[Event], kind: str) -> FileResponse:
    return export(_lines(entries), name=_("History"), kind=kind)
