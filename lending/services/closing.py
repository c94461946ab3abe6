"""Close of day."""

from collections import Counter
from collections.abc import Collection
from datetime import date

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from core.dates import DAY
from core.jobs import clock
from core.models import Role, User
from lending.ledger.posting import Posting, locked
from lending.models import Facility
from lending.models.facility import OUTDATED
from lending.services.checks import require


def to_close(on: date) -> QuerySet[Facility]:
    """Those with something by `on` that is not posted yet, or posted under earlier rules."""
    return Facility.objects.filter(Q(next_close_on__lte=on) | OUTDATED)


@transaction.atomic
def close_facilities(*, ids: Collection[int], on: date) -> dict[str, int]:
    """Post them through `on`, all or none. Those that another process got to first are skipped."""
    facilities, counts = locked(to_close(on).filter(pk__in=ids)), Counter[str]()
    # Corrected rules alone must not move the day on which a facility finished.
    if quiet := [one for one in facilities if (one.next_close_on or date.max) > on]:
        corrections = Posting()
        corrections.post(quiet, date.min)
        counts.update(corrections.save())
    posting = Posting()
    posting.post([one for one in facilities if (one.next_close_on or date.max) <= on], on)
    counts.update(posting.save())
    return dict(counts)


def catch_up(*, facility: Facility, by: User) -> Facility:
    """Close one facility's past days without waiting for the night."""
    require(by, Role.OFFICER, facility)
    yesterday = timezone.localdate() - DAY
    clock.require_believable(yesterday)
    close_facilities(ids=[facility.pk], on=max(yesterday, facility.posted_on or yesterday))
    facility.refresh_from_db()
    return facility
