"""Close of day."""

from collections.abc import Collection
from datetime import date

from django.db import transaction
from django.db.models import QuerySet

from lending.ledger.posting import Posting, locked
from lending.models import Facility


def to_close(on: date) -> QuerySet[Facility]:
    """The facilities on which something has happened by `on` that is not posted yet."""
    return Facility.objects.filter(next_close_on__lte=on)


@transaction.atomic
def close_facilities(*, ids: Collection[int], on: date) -> dict[str, int]:
    """Post them through `on`, all or none. Those that another process got to first are skipped."""
    posting = Posting()
    posting.post(locked(to_close(on).filter(pk__in=ids)), on)
    return posting.save()
