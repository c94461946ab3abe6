"""Finds entries that were removed from the log or altered in it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.db.models import Max
from django.utils.translation import gettext as _

from core.history.hashing import digest_of
from core.models import Organisation
from core.models.event import Event, LogHead

_HEAD = re.compile(r"\b([0-9]{1,18}):([0-9]{1,18}):([0-9a-f]{64}|empty)\b")


@dataclass(frozen=True)
class KeptHead:
    """A chain's end as it once was."""

    organisation_id: int
    position: int
    digest: str


@dataclass(frozen=True)
class Finding:
    name: str
    head: LogHead | None
    faults: list[str]


def heads_in(text: str) -> list[KeptHead]:
    return [KeptHead(int(pk), int(place), digest) for pk, place, digest in _HEAD.findall(text)]


def _missing(first: int, last: int) -> str:
    if first == last:
        return _("The entry at place %(first)s of the chain is missing.") % {"first": first}
    text = _("The entries at places %(first)s to %(last)s of the chain are missing.")
    return text % {"first": first, "last": last}


def _is_as_chained(entry: Event, position: int, previous: str) -> bool:
    try:
        return entry.digest == digest_of(entry, position, previous)
    except (AttributeError, TypeError):
        return False  # SQLite lets a column hold a value of any type.


def _faults(head: LogHead, kept: Sequence[KeptHead]) -> Iterator[str]:
    entries = Event.objects.filter(organisation=head.organisation_id)
    chained = entries.filter(position__lte=head.position).order_by("position")
    position, previous = 0, ""
    for entry in chained.iterator(chunk_size=500):
        assert entry.position is not None
        if entry.position > position + 1:
            yield _missing(position + 1, entry.position - 1)
        elif not _is_as_chained(entry, entry.position, previous):
            text = _("Entry %(id)s, at place %(place)s of the chain, was altered.")
            yield text % {"id": entry.pk, "place": entry.position}
        position, previous = entry.position, entry.digest
    if position < head.position:
        yield _missing(position + 1, head.position)
    elif previous != head.digest:
        yield _("The last entry is not the one that the head names.")
    # Entries may have joined meanwhile, so the head is read again after them.
    furthest = entries.aggregate(last=Max("position"))["last"] or 0
    if not LogHead.objects.filter(pk=head.pk, position__gte=furthest).exists():
        yield _("The head was moved back: there are entries beyond it.")
    for one in kept:
        if one.position and not chained.filter(position=one.position, digest=one.digest).exists():
            text = _("The log no longer leads to the head that was kept at place %(place)s.")
            yield text % {"place": one.position}


def check(kept: Sequence[KeptHead] = ()) -> Iterator[Finding]:
    """A finding for each organisation, and for each that is known only from a kept head."""
    names = dict(Organisation.objects.values_list("pk", "name"))
    heads = {head.organisation_id: head for head in LogHead.objects.all()}
    for pk in sorted(names.keys() | heads.keys() | {one.organisation_id for one in kept}):
        if head := heads.get(pk):
            faults = list(_faults(head, [one for one in kept if one.organisation_id == pk]))
        else:
            faults = [_("The head of the log is missing, so the whole log may have been removed.")]
        yield Finding(names.get(pk, f"#{pk}"), head, faults)
