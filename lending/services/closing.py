"""Close of day."""

from collections.abc import Collection
from datetime import date

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from core.dates import DAY
from core.jobs import clock
from core.models import Role, User
from lending.ledger.posting import Posting, locked
from lending.models import Facility
from lending.services.checks import require


def to_close(on: date) -> QuerySet[Facility]:
    """The facilities on which something has happened by `on` that is not posted yet."""
    return Facility.objects.filter(next_close_on__lte=on)


@transaction.atomic
def close_facilities(*, ids: Collection[int], on: date) -> dict[str, int]:
    """Post them through `on`, all or none. Those that another process got to first are skipped."""
    posting = Posting()
    posting.post(locked(to_close(on).filter(pk__in=ids)), on)
    return posting.save()


def catch_up(*, facility: Facility, by: User) -> Facility:
    """Close one facility's past days without waiting for the night."""
    require(by, Role.OFFICER, facility)
    yesterday = timezone.localdate() - DAY
    clock.require_believable(yesterday)
    close_facilities(ids=[facility.pk], on=max(yesterday, facility.posted_on or yesterday))
    facility.refresh_from_db()
    return facility
