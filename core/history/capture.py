"""Notices every write of a tracked model, in a request or outside one, and logs its values."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.apps import apps
from django.db import router, transaction
from django.db.models import Model, QuerySet, signals
from django.db.models.deletion import Collector

from core.batches import batched
from core.changes.tracking import TRACKED, Tracked, tracked
from core.history import actors, chain, journal
from core.history.values import Written, changes_of, links_of, read, read_ids
from core.models import Event, Organisation, User
from core.models.event import entries_written
from core.models.logged import AROUND_BULK_CREATE, AROUND_UPDATE

# Kept on the instance that is being saved, or on the row or queryset that is being deleted.
_BEFORE, _ENTRY, _LOGGED = "_log_before", "_log_entry", "_log_deleting"
_ADDING, _LINKS = "_log_adding", "_log_links"


def _site_organisation() -> int | None:
    """A row that all organisations share is logged with that of whoever may change it."""
    by = actors.current() or User.objects.filter(is_superuser=True).order_by("pk").first()
    return by.organisation_id if by else None


def _entries(groups: Sequence[Sequence[Written]]) -> list[Event]:
    """An entry for each group, about its first row."""
    changes = iter(changes_of([one for group in groups for one in group]))
    is_shared = any(group[0].row.log_owner is None for group in groups)
    site, entries = _site_organisation() if is_shared else None, []
    for group in groups:
        first, own = group[0], [next(changes) for _one in group]
        values = {"name": own[0]["name"], "model_code": own[0]["model"]}
        if first.action == "changed":
            values["field_code"] = list(own[0]["fields"])
        subject: tuple[type[Model], int] = first.about.subject_model, first.row.log_subject
        if first.row.log_subject is None:
            subject = first.about.model, first.row.pk
        if owner := first.row.log_owner or site:
            entries.append(
                Event(
                    organisation_id=owner,
                    subject_type=subject[0]._meta.label_lower,
                    subject_id=subject[1],
                    code=f"core.{first.action}",
                    values=values,
                    changes=own,
                )
            )
    return entries


def _log_differences(about: Tracked, before: dict[Any, Model]) -> list[Event]:
    written = (Written(about, before[pk], new) for pk, new in read_ids(about, before).items())
    entries = _entries([[one] for one in written if one.fields])
    journal.write_values(entries)
    return entries


@contextmanager
def updating(rows: QuerySet[Any], fields: Sequence[str]) -> Iterator[None]:
    """Around one statement that writes these fields of many rows."""
    about = tracked(rows.model)
    if about is None or not about.keeps_any(fields):
        yield
        return
    with transaction.atomic(savepoint=False):
        stored = about.model._base_manager.filter(pk__in=rows.order_by().values("pk"))
        before = read(about, stored, lock=True)
        yield
        _log_differences(about, before)


@contextmanager
def upserting(
    model: type[Model], rows: Sequence[Model], unique: Sequence[str], fields: Sequence[str]
) -> Iterator[None]:
    """Around `bulk_create`, where a row may take the place of a stored one."""
    about = tracked(model)
    for row in rows if about and about.added_in_steps and not fields else ():
        row.__dict__[_ADDING] = True
    if about is None or not about.keeps_any(fields):
        yield
        return
    with transaction.atomic(savepoint=False):
        before: dict[Any, Model] = {}
        for batch in batched(rows, 1000):
            alike = {f"{n}__in": {row.serializable_value(n) for row in batch} for n in unique}
            before |= read(about, about.model._base_manager.filter(**alike), lock=True)
        yield
        _log_differences(about, before)


def entry_of(row: Model) -> Event | None:
    """The entry that the instance's last save made, if it changed anything. It is given once."""
    return row.__dict__.pop(_ENTRY, None)  # type: ignore[no-any-return]


def _before_save(instance: Model, raw: bool, update_fields: Any, **kwargs: Any) -> None:
    about = tracked(type(instance))
    assert about
    instance.__dict__.pop(_ENTRY, None)
    instance.__dict__.pop(_BEFORE, None)
    is_stored = instance.pk and not raw and _ADDING not in instance.__dict__
    if is_stored and (update_fields is None or about.keeps_any(update_fields)):
        instance.__dict__[_BEFORE] = read_ids(about, [instance.pk], lock=True)


def _after_save(instance: Model, raw: bool, created: bool, **kwargs: Any) -> None:
    about, before = tracked(type(instance)), instance.__dict__.pop(_BEFORE, None)
    assert about
    if created and about.additions and not raw:
        new = read_ids(about, [instance.pk]).values()
        journal.write_values(_entries([[Written(about, None, row)] for row in new]))
    elif before and Written(about, before[next(iter(before))], instance).fields:
        for entry in _log_differences(about, before):
            instance.__dict__[_ENTRY] = entry


def _links_changing(
    sender: Any, instance: Model, action: str, reverse: bool, model: Any, pk_set: Any, **kwargs: Any
) -> None:
    about = tracked(model if reverse else type(instance))
    if about is None or _ADDING in instance.__dict__:
        return
    field = next(one for one in about.links if one.remote_field.through is sender)
    if action.startswith("pre_"):
        linked = about.model._base_manager.filter(**{field.name: instance.pk})
        ids = (pk_set or list(linked.values_list("pk", flat=True))) if reverse else [instance.pk]
        instance.__dict__[_LINKS] = links_of(field, ids)
        return
    old = instance.__dict__.pop(_LINKS)
    new = links_of(field, list(old))
    rows = read_ids(about, [pk for pk in old if old[pk] != new[pk]])
    written = [
        Written(about, row, row, {field.name: [old[pk], new[pk]]}) for pk, row in rows.items()
    ]
    journal.write_values(_entries([[one] for one in written]))


def _going(origin: Model | QuerySet[Any]) -> dict[Tracked, set[Any]]:
    """The ids of the tracked rows that a deletion takes, those that it was asked for first."""
    model = type(origin) if isinstance(origin, Model) else origin.model
    collector = Collector(router.db_for_write(model), origin=origin)
    asked: Any = [origin] if isinstance(origin, Model) else origin.all()
    collector.collect(asked)
    going: dict[Tracked, set[Any]] = defaultdict(set)
    for kind, rows in collector.data.items():
        if about := tracked(kind):
            going[about] |= {row.pk for row in rows}
    return going


def _before_delete(instance: Model, origin: Any, **kwargs: Any) -> None:
    """Django calls this for each row before it deletes any. The first call logs them all."""
    origin = instance if origin is None else origin
    logged = origin.__dict__.setdefault(_LOGGED, set())
    about = tracked(type(instance))
    assert about
    if (about, instance.pk) not in logged:
        going = {about: {instance.pk}} if logged else _going(origin)
        logged |= {(kind, pk) for kind, ids in going.items() for pk in ids}
        _log_deletion(going)
    logged.discard((about, instance.pk))


def _log_deletion(going: dict[Tracked, set[Any]]) -> None:
    by_subject: dict[object, list[Written]] = defaultdict(list)
    for about, ids in going.items():
        for row in read_ids(about, ids, lock=True).values():
            gone = Written(about, row, None)
            by_subject[about.subject_model, gone.row.log_subject].append(gone)
    size = journal.ROWS_AN_ENTRY
    groups = [group for rows in by_subject.values() for group in batched(rows, size)]
    if entries := _entries(groups):
        journal.write_deletion(entries)


def _start_chain(instance: Organisation, created: bool, raw: bool, **kwargs: Any) -> None:
    if created and not raw:
        chain.start(instance.pk)


def connect() -> None:
    """Only for tracked models, since a listener costs a model its quick way of deleting."""
    # Assigned, not appended, since Django may call `ready` again.
    AROUND_UPDATE[:], AROUND_BULK_CREATE[:] = [updating], [upserting]
    entries_written.connect(journal.note_written)
    signals.post_save.connect(_start_chain, Organisation)
    for model in filter(tracked, apps.get_models()):
        signals.pre_save.connect(_before_save, model)
        signals.post_save.connect(_after_save, model)
        signals.pre_delete.connect(_before_delete, model)
    for about in TRACKED.values():
        for field in about.links:
            signals.m2m_changed.connect(_links_changing, field.remote_field.through)
