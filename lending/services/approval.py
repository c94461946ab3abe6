"""The second person's decision."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core.alerts import raising
from core.models import Role, User
from lending.ledger.posting import lock, post_events
from lending.models import EventStatus, FacilityEvent
from lending.selectors.booked_twice import doubles_with
from lending.selectors.replays import check_allowed
from lending.services import transfers
from lending.services.checks import require, required_text
from lending.services.entering import draft_event, locked_entry, log, reversal_of
from lending.services.statement_links import follow_decision


def _pending(entry: FacilityEvent) -> FacilityEvent:
    entry = locked_entry(entry)
    if entry.status != EventStatus.PENDING:
        raise ValidationError(
            _("%(name)s has already decided on this.") % {"name": entry.decided_by or "Ratebook"}
        )
    return entry


def _book(entry: FacilityEvent, by: User) -> None:
    check_allowed(entry, timezone.localdate())
    entry.decide(EventStatus.BOOKED, by=by)
    if entry.reverses:
        entry.reverses.undo()
        for alert in doubles_with(entry.reverses):
            raising.close(entry.facility, kinds=[alert.kind], cause=alert.cause)
    post_events(entry.facility, [entry])
    log(entry, "approved", by)


def _other_side(entry: FacilityEvent) -> FacilityEvent | None:
    """Unsaved: a transfer's payment on the other facility, or the reversal of that."""
    if entry.reverses:
        is_transfer = entry.reverses.traits.goes_to_another_facility
        arrival = transfers.arrival_of(entry.reverses) if is_transfer else None
        return reversal_of(locked_entry(arrival), entry.note) if arrival else None
    if not (event := entry.event).goes_to_another_facility:
        return None
    target = lock(transfers.target_of(entry.facility, event))
    note = f"{entry.facility} → {target}"
    payment = draft_event(target, transfers.payment_for(entry, target), note=note)
    payment.external_key = transfers.arrival_key(entry)
    return payment


@transaction.atomic
def approve_event(*, entry: FacilityEvent, by: User) -> FacilityEvent:
    """The rules are asked again, under the lock: the facility may have moved since the entry."""
    require(by, Role.APPROVER, entry)
    entry = _pending(entry)
    if entry.entered_by_id == by.pk:
        raise ValidationError(_("You entered this, so another person must approve it."))
    _book(entry, by)
    if other := _other_side(entry):
        other.entered_by = entry.entered_by
        other.save()
        _book(other, by)
    follow_decision(entry, by)
    return entry


@transaction.atomic
def reject_event(*, entry: FacilityEvent, reason: str, by: User) -> FacilityEvent:
    """An approver rejects an entry, or its author takes it back."""
    require(by, Role.OFFICER if entry.entered_by_id == by.pk else Role.APPROVER, entry)
    entry = _pending(entry)
    entry.decide(EventStatus.REJECTED, by=by, reason=required_text(reason, "reason"))
    log(entry, "rejected", by, reason=entry.rejection_reason)
    follow_decision(entry, by)
    return entry
