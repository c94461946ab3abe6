"""Joins what a service says it did to the values that it changed, in one entry.

Values are logged the moment a row is written, so that nothing depends on a later call. A service's
own entry, made in the same atomic block, then takes that entry over and says who it was. An entry
may be rewritten so only until its transaction commits; then it is chained.
"""

from collections.abc import Sequence
from itertools import takewhile
from typing import Any

from django.db import connection, transaction

from core.batches import batched
from core.changes.words import finding_aids
from core.history import actors, chain
from core.models import Event

ROWS_AN_ENTRY = 100
_BATCH = 1000

Block = tuple[str, ...]


def _block() -> Block:
    return tuple(filter(None, connection.savepoint_ids))


def _is_inside(inner: Block, outer: Block) -> bool:
    return inner[: len(outer)] == outer


def _subject(entry: Event) -> tuple[str, int]:
    return entry.subject_type, entry.subject_id


class _Journal:
    """One transaction's entries. It is kept as a commit hook, which a rollback takes away too."""

    def __init__(self) -> None:
        self.organisations: set[int] = set()
        # Entries of values alone, and the blocks that wrote them: those that still lack a
        # service's word on who made them, and those that are the latest on their subject.
        self.unclaimed: dict[int, Block] = {}
        self.latest: dict[tuple[str, int], tuple[Event, Block]] = {}
        # Services announce a deletion before they make it.
        self.announced: tuple[Event, Block] | None = None

    def chain(self) -> None:
        for organisation_id in sorted(self.organisations):
            chain.extend(organisation_id)


def _current() -> _Journal | None:
    for hook in connection.run_on_commit:
        if isinstance(journal := getattr(hook[1], "__self__", None), _Journal):
            return journal
    return None


def note_written(entries: Sequence[Event], **_signal: object) -> None:
    """Called for every new entry, however it was saved."""
    if not entries:
        return
    known = _current()
    journal = known or _Journal()
    for entry in entries:
        journal.organisations.add(entry.organisation_id)
        journal.latest.pop(_subject(entry), None)
        journal.unclaimed.pop(entry.pk, None)
    journal.announced = None
    if known is None:
        # The work is saved by then, so a failure must not look like its own. The next try mends it.
        transaction.on_commit(journal.chain, robust=True)


def _rewrite(entry: Event, **fields: Any) -> bool:
    """False if the entry is chained, or went with a savepoint that was rolled back."""
    # SQLite gives a rolled back id out again.
    same = {"recorded_at": entry.recorded_at, "words": entry.words, "code": entry.code}
    stored = Event._base_manager.filter(pk=entry.pk, position=None, **same)
    values, changes = fields.get("values", entry.values), fields.get("changes", entry.changes)
    fields |= finding_aids(values, changes)
    if not stored.update(**fields):
        return False
    for name, value in fields.items():
        setattr(entry, name, value)
    return True


def write_values(entries: Sequence[Event]) -> None:
    """Save entries of values alone, in the name of whoever seems to be at work."""
    by, block = actors.current(), _block()
    for entry in entries:
        entry.by_id = by.pk if by else None
    Event.objects.bulk_create(entries, batch_size=_BATCH)
    if journal := _current():
        journal.latest |= {_subject(entry): (entry, block) for entry in entries}
        if actors.named() is None:
            journal.unclaimed |= {entry.pk: block for entry in entries}


def write_deletion(entries: Sequence[Event]) -> None:
    """As `write_values`, but under the service's announcement if it has just made one."""
    journal = _current()
    said, block = (journal and journal.announced) or (None, ())
    if journal is None or said is None or not _is_inside(_block(), block):
        write_values(entries)
        return
    changes = [*said.changes, *(change for entry in entries for change in entry.changes)]
    if len(changes) > ROWS_AN_ENTRY or not _rewrite(said, changes=changes):
        with actors.acting(said.by):
            write_values(entries)
        journal.announced = said, block


def claim(by_id: int | None) -> None:
    """What the present atomic block has changed so far was this user's doing."""
    journal, block = _current(), _block()
    if journal is None or by_id is None:
        return
    unclaimed = journal.unclaimed
    ids = list(takewhile(lambda pk: _is_inside(unclaimed[pk], block), reversed(unclaimed)))
    for pk in ids:
        del unclaimed[pk]
    for batch in batched(ids, _BATCH):
        entries = Event._base_manager.filter(pk__in=batch, position=None)
        entries.update(by=by_id)


def _take_over(earlier: Event, entry: Event) -> bool:
    journal = _current()
    said = ("subject_type", "subject_id", "code", "values", "by_id")
    subject = _subject(earlier)
    if journal is None or not _rewrite(earlier, **{name: getattr(entry, name) for name in said}):
        return False
    journal.unclaimed.pop(earlier.pk, None)
    journal.latest.pop(subject, None)
    return True


def write(entry: Event) -> None:
    """Save a service's entry, with the values that its block last changed on the same subject."""
    journal = _current()
    earlier, block = (journal and journal.latest.get(_subject(entry))) or (None, ())
    is_deletion = entry.code.endswith("deleted")
    fits = (
        earlier is not None
        and _is_inside(block, _block())
        and (earlier.code == "core.deleted" or not is_deletion)
    )
    if not (earlier and fits and _take_over(earlier, entry)):
        entry.save()
        if is_deletion and (journal := _current()):
            journal.announced = entry, _block()
    claim(entry.by_id)


def write_for(earlier: Event, entry: Event) -> None:
    """Save a service's entry about the very change whose values `earlier` holds."""
    journal = _current()
    is_bare = earlier.code == "core.changed"
    if not (journal and is_bare and _take_over(earlier, entry)):
        is_said = (_subject(earlier), earlier.by_id) == (_subject(entry), entry.by_id)
        if not is_said:
            entry.changes = earlier.changes
            entry.save()
    claim(entry.by_id)
