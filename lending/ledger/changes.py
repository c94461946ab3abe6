"""The rows that bring what is posted into line with what a replay expects."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import chain
from typing import Any

from django.db.models import Q, QuerySet

from core.money import ZERO
from lending.ledger.entries import JournalLine, netted
from lending.ledger.expected import Books, DueLine, Rate
from lending.models import Facility, FacilityEvent, JournalEntry, PostedDue, PostedFixing

_NO_RATE = Rate(None, "", None, None)


def after_snapshots(rows: QuerySet[Any], facilities: Sequence[Facility]) -> QuerySet[Any]:
    """The facilities' rows that are dated after their snapshots. Most share a snapshot day."""
    ids: dict[date, list[int]] = defaultdict(list)
    for facility in facilities:
        ids[facility.snapshot_on or date.min].append(facility.pk)
    groups = [Q(facility__in=group, on__gt=day) for day, group in ids.items()]
    return rows.filter(Q(*groups, _connector=Q.OR)).order_by("pk") if groups else rows.none()


def posted_books(facilities: Sequence[Facility]) -> dict[int, Books]:
    """What stands after each facility's snapshot, with corrections counted in."""
    books = {facility.pk: Books() for facility in facilities}

    def read(rows: QuerySet[Any], *columns: str) -> Iterable[tuple[Any, ...]]:
        return after_snapshots(rows, facilities).values_list("facility", *columns)

    for pk, amount, *parts in read(PostedDue.objects.all(), "amount", *DueLine._fields):
        dues, due = books[pk].dues, DueLine(*parts)
        dues[due] = dues.get(due, ZERO) + amount
    for pk, amount, *parts in read(JournalEntry.objects.all(), "amount", *JournalLine._fields):
        entries, line = books[pk].entries, JournalLine(*parts)
        entries[line] = entries.get(line, ZERO) + amount
    for pk, on, *parts in read(PostedFixing.objects.all(), "on", *Rate._fields):
        books[pk].rates[on] = Rate(*parts)
    return books


def due_changes(posted: Books, expected: Books) -> Iterator[tuple[DueLine, Decimal]]:
    for due in sorted(posted.dues.keys() | expected.dues.keys()):
        if change := expected.dues.get(due, ZERO) - posted.dues.get(due, ZERO):
            yield due, change


def entry_changes(posted: Books, expected: Books) -> list[tuple[JournalLine, Decimal]]:
    taken_back = ((line, -amount) for line, amount in posted.entries.items())
    changes = netted(chain(expected.entries.items(), taken_back))
    return sorted(changes.items(), key=lambda change: change[0].on)


def rate_changes(posted: Books, expected: Books) -> Iterator[tuple[date, Rate]]:
    for on in sorted(posted.rates.keys() | expected.rates.keys()):
        if (rate := expected.rates.get(on, _NO_RATE)) != posted.rates.get(on, _NO_RATE):
            yield on, rate


@dataclass
class NewRows:
    booked_on: date
    dues: list[PostedDue] = field(default_factory=list)
    entries: list[JournalEntry] = field(default_factory=list)
    fixings: list[PostedFixing] = field(default_factory=list)

    def add(
        self,
        facility: Facility,
        posted: Books,
        expected: Books,
        causes: Collection[FacilityEvent] = (),
    ) -> None:
        """Call it before `facility.posted_on` moves.

        A row is a correction if it alters a posted one, or adds to a day that was closed. What a
        late event adds to its own day is that event's ordinary posting.
        """
        own_days = {event.on for event in causes if not event.reverses_id}
        cause = min(causes, key=lambda event: event.on, default=None)
        is_upgrade = facility.is_outdated and not causes

        def common(on: date, was_posted: bool) -> dict[str, Any]:
            closed = on <= (facility.posted_on or date.min) and on not in own_days
            return {
                "organisation_id": facility.organisation_id,
                "facility_id": facility.pk,
                "booked_on": self.booked_on,
                "is_correction": was_posted or closed,
                "cause_id": cause.pk if cause and (was_posted or closed) else None,
            }

        for due, amount in due_changes(posted, expected):
            fields = common(due.on, due in posted.dues)
            fields["by_corrected_rule"] = fields["is_correction"] and is_upgrade
            self.dues.append(PostedDue(amount=amount, **due._asdict(), **fields))
        for line, amount in entry_changes(posted, expected):
            fields = common(line.on, line in posted.entries or line.swapped() in posted.entries)
            self.entries.append(JournalEntry(amount=amount, **line._asdict(), **fields))
        for on, rate in rate_changes(posted, expected):
            fields = common(on, on in posted.rates)
            self.fixings.append(PostedFixing(on=on, **rate._asdict(), **fields))

    def save(self) -> None:
        PostedDue.objects.bulk_create(self.dues, batch_size=500)
        JournalEntry.objects.bulk_create(self.entries, batch_size=500)
        PostedFixing.objects.bulk_create(self.fixings, batch_size=500)
