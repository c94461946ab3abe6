"""The journal as the general ledger takes it."""

from collections.abc import Iterator, Sequence
from datetime import date

from lending.models import JournalEntry

# Another system reads these, so they are never translated.
COLUMNS = (
    *("entry", "booked_on", "value_on", "facility", "account", "debit", "credit", "currency"),
    *("posting", "kind", "correction"),
)


def journal_rows(
    organisation_id: int, since: date | None = None, until: date | None = None
) -> Iterator[Sequence[object]]:
    """A header, then a debit line and a credit line for each entry booked on those days.

    A correction is booked on the day it is made, so a day once exported never changes.
    """
    entries = JournalEntry.objects.filter(
        organisation=organisation_id, booked_on__range=(since or date.min, until or date.max)
    )
    yield COLUMNS
    for *head, debit, credit, amount, currency, posting, kind, is_correction in (
        entries.order_by("pk")
        .values_list(
            *("pk", "booked_on", "on", "facility__number", "debit", "credit", "amount"),
            *("currency", "posting", "kind", "is_correction"),
        )
        .iterator(2000)
    ):
        tail = currency, posting, kind, "yes" if is_correction else "no"
        yield *head, debit, amount, None, *tail
        yield *head, credit, None, amount, *tail
