"""Events from a bank statement or an imported file. They need no approval of their own."""

from collections.abc import Mapping

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.approvals.guard import second_person
from core.models import Role, User
from lending.ledger.posting import lock, post_events
from lending.models import EventStatus, Facility, FacilityEvent, Origin
from lending.rules.events import Event
from lending.selectors.replays import blaming_others, check_just_booked
from lending.services import proposals
from lending.services.checks import require
from lending.services.entering import draft_event, log


def _known(facility: Facility, keys: Mapping[str, Event]) -> dict[str, FacilityEvent]:
    if not all(0 < len(key) <= 200 for key in keys):
        raise ValueError("an external key has 1 to 200 characters")
    rows = FacilityEvent.objects.filter(organisation=facility.organisation_id)
    rows = rows.exclude(external_key="").filter(external_key__in=list(keys))
    return {row.external_key: row for row in rows}


@second_person(
    "lending.book-events", gettext_lazy("Book events from a file"), describe=proposals.booked_events
)
@transaction.atomic
def book_events(
    *, facility: Facility, events: Mapping[str, Event], by: User, origin: Origin, note: str = ""
) -> dict[str, tuple[FacilityEvent, bool]]:
    """Book events by their external keys, all or none, with one replay.

    Gives each key's entry and whether it is new. A key is unique in the organisation and books
    once, even if its event was reversed since.
    """
    require(by, Role.OFFICER, facility)
    facility = lock(facility)
    known, new = _known(facility, events), {}
    for key, event in events.items():
        if key not in known:
            entry = new[key] = draft_event(facility, event, note=note)
            entry.origin, entry.external_key = origin, key
            entry.status, entry.entered_by = EventStatus.BOOKED, by
    if new:
        try:
            FacilityEvent.objects.bulk_create(new.values())
        except IntegrityError as error:
            raise ValidationError(_("This has just been booked to another facility.")) from error
        with blaming_others(facility, new.values()):
            check_just_booked(facility, new.values(), timezone.localdate())
            post_events(facility, list(new.values()))
        for entry in new.values():
            log(entry, "booked", by)
    return {key: (known.get(key) or new[key], key in new) for key in events}


def book_event(
    *, facility: Facility, event: Event, key: str, by: User, origin: Origin, note: str = ""
) -> tuple[FacilityEvent, bool]:
    return book_events(facility=facility, events={key: event}, by=by, origin=origin, note=note)[key]
