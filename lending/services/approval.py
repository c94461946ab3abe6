"""The second person's decision."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core.models import Role, User
from lending.ledger.posting import post_events
from lending.models import EventStatus, FacilityEvent
from lending.selectors.replays import check_allowed
from lending.services.checks import require, required_text
from lending.services.entering import locked_entry, log


def _pending(entry: FacilityEvent) -> FacilityEvent:
    entry = locked_entry(entry)
    if entry.status != EventStatus.PENDING:
        raise ValidationError(
            _("%(name)s has already decided on this.") % {"name": entry.decided_by or "Ratebook"}
        )
    return entry


@transaction.atomic
def approve_event(*, entry: FacilityEvent, by: User) -> FacilityEvent:
    """The rules are asked again, under the lock: the facility may have moved since the entry."""
    require(by, Role.APPROVER, entry)
    entry = _pending(entry)
    if entry.entered_by_id == by.pk:
        raise ValidationError(_("You entered this, so another person must approve it."))
    check_allowed(entry, timezone.localdate())
    entry.decide(EventStatus.BOOKED, by=by)
    if entry.reverses:
        entry.reverses.undo()
    post_events(entry.facility, [entry])
    log(entry, "approved", by)
    return entry


@transaction.atomic
def reject_event(*, entry: FacilityEvent, reason: str, by: User) -> FacilityEvent:
    """An approver rejects an entry, or its author takes it back."""
    require(by, Role.OFFICER if entry.entered_by_id == by.pk else Role.APPROVER, entry)
    entry = _pending(entry)
    entry.decide(EventStatus.REJECTED, by=by, reason=required_text(reason, "reason"))
    log(entry, "rejected", by, reason=entry.rejection_reason)
    return entry
