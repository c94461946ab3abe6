"""Rows as the log stores them: exact JSON that depends on no language and on no other row.

A change is `{"action", "model", "id", "name", "fields": {field: [old, new]}}`. A secret field has
null for the pair, a related row is `{"id", "name"}`, and `key` holds the `named_by` fields.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from django.db import connection
from django.db.models import F, Field, ManyToManyField, Model, QuerySet

from core.batches import batched
from core.changes.tracking import Tracked, is_secret, tracked
from core.steps import as_json

_BATCH = 2000


@dataclass(frozen=True)
class Written:
    """A row before and after. An addition lacks the first and a deletion the second."""

    about: Tracked
    old: Model | None
    new: Model | None
    links: Mapping[str, list[Any]] | None = None  # many-to-many fields, with old and new

    @property
    def row(self) -> Any:
        return self.new or self.old

    @property
    def action(self) -> str:
        return "added" if self.old is None else "deleted" if self.new is None else "changed"

    @property
    def fields(self) -> "list[Field[Any, Any]]":
        """Those that differ. Of a row that came or went, those that hold something."""
        if self.old is None or self.new is None:
            filled = (one for one in self.about.fields if not is_secret(one.name))
            return [one for one in filled if getattr(self.row, one.attname) not in (None, "")]
        return [
            one
            for one in self.about.fields
            if getattr(self.old, one.attname) != getattr(self.new, one.attname)
        ]


def read(about: Tracked, rows: QuerySet[Any], *, lock: bool = False) -> dict[Any, Model]:
    """The rows as stored, each with where its changes are logged."""
    places = {"log_subject": about.subject, "log_owner": about.owner, "log_account": about.account}
    rows = rows.annotate(**{name: F(path) for name, path in places.items() if path})
    if lock and connection.in_atomic_block:
        # The write that follows takes this lock anyway. Taken now, the old value stays true.
        rows = rows.select_for_update(of=["self"], no_key=True)
    return {row.pk: row for row in rows.order_by("pk")}


def read_ids(about: Tracked, ids: Collection[Any], *, lock: bool = False) -> dict[Any, Model]:
    found: dict[Any, Model] = {}
    for batch in batched(ids, _BATCH):
        found |= read(about, about.model._base_manager.filter(pk__in=batch), lock=lock)
    return found


def _plain(value: Any) -> Any:
    match value:
        case dict():
            return {str(key): _plain(inner) for key, inner in value.items()}
        case list() | tuple():
            return [_plain(inner) for inner in value]
        case datetime():
            return value.astimezone(UTC).isoformat()
    try:
        return as_json(value)
    except TypeError:
        return str(value)


def _naming_fields(about: Tracked) -> "list[Field[Any, Any]]":
    by_name = {one.name: one for one in about.model._meta.fields}
    return [by_name[name] for name in about.named_by]


class _Values:
    """Reads the names of all the related rows at once."""

    def __init__(self, written: Sequence[Written]) -> None:
        wanted: dict[Any, set[Any]] = defaultdict(set)
        for one in written:
            for field in (*one.fields, *_naming_fields(one.about)):
                for row in filter(None, (one.old, one.new) if field.is_relation else ()):
                    if (pk := getattr(row, field.attname)) is not None:
                        wanted[field.related_model].add(pk)
        self.names = {
            (model, row.pk): str(row)
            for model, ids in wanted.items()
            for batch in batched(ids, _BATCH)
            for row in _with_names(model).filter(pk__in=batch)
        }

    def of(self, row: Model | None, field: "Field[Any, Any]") -> Any:
        value = getattr(row, field.attname) if row else None
        if field.is_relation and value is not None:
            return {"id": value, "name": self.names.get((field.related_model, value), "")}
        return _plain(value)


def _with_names(model: type[Model]) -> QuerySet[Any]:
    about = tracked(model)
    related = [one.name for one in _naming_fields(about) if one.is_relation] if about else []
    rows = model._base_manager.order_by()
    return rows.select_related(*related) if related else rows


def links_of(field: "ManyToManyField[Any, Any]", ids: Collection[Any]) -> dict[Any, list[Any]]:
    """What each of these rows is linked to."""
    own, other = field.m2m_field_name(), field.m2m_reverse_field_name()
    through: Any = field.remote_field.through
    found: dict[Any, list[Any]] = {pk: [] for pk in ids}
    for link in through.objects.filter(**{f"{own}__in": ids}).select_related(other).order_by("pk"):
        linked = getattr(link, other)
        found[link.serializable_value(own)].append({"id": linked.pk, "name": str(linked)})
    return found


def changes_of(written: Sequence[Written]) -> list[dict[str, Any]]:
    values, changes = _Values(written), []
    for one in written:
        row = one.row
        key = {field.name: values.of(row, field) for field in _naming_fields(one.about)}
        parts = [part["name"] if isinstance(part, dict) else part for part in key.values()]
        change = {
            "action": one.action,
            "model": one.about.model._meta.label_lower,
            "id": row.pk,
            "name": ", ".join(str(part) for part in parts if part) if key else str(row),
            "fields": {
                field.name: None
                if is_secret(field.name)
                else [values.of(one.old, field), values.of(one.new, field)]
                for field in one.fields
            }
            | dict(one.links or {}),
        }
        change |= {"key": key} if key else {}
        changes.append(change | ({"account": row.log_account} if one.about.account else {}))
    return changes
