"""Each organisation's entries form one hash chain, in the order in which they were committed.

An entry joins it just after its transaction, in a short one of its own. So no lock is held while
anybody works, and what is rolled back never had a place in the chain.
"""

from django.db import transaction

from core.history.hashing import link
from core.models.event import Event, LogHead

BATCH = 500


def start(organisation_id: int) -> None:
    LogHead.objects.create(organisation_id=organisation_id)


def extend(organisation_id: int) -> int:
    """Chain the waiting entries, unless another process is at it, and count them.

    That process looks again after it lets go of the head, so it finds these entries too. A head
    that has gone is not made anew, which would hide that the log was removed.
    """
    waiting = Event.objects.filter(organisation=organisation_id, position=None).order_by("pk")
    heads = LogHead.objects.filter(organisation=organisation_id)
    count = 0
    while waiting.exists():
        with transaction.atomic():
            head = heads.select_for_update(skip_locked=True).first()
            if head is None:
                break
            link(head, entries := list(waiting[:BATCH]))
        count += len(entries)
    return count


def extend_all() -> int:
    """For the entries of a process that died between its commit and the chaining."""
    waiting = Event.objects.filter(position=None).order_by()
    return sum(map(extend, list(waiting.values_list("organisation", flat=True).distinct())))
