"""Events that a person enters. They count once a second person has approved them."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from core import events
from core.models import Role, User
from lending.ledger.posting import lock, locked
from lending.models import REVERSAL, EventStatus, Facility, FacilityEvent
from lending.rules.codec import stored_event
from lending.rules.events import Event, Guarantee
from lending.rules.receipts import Receipt
from lending.selectors.replays import check_allowed
from lending.services import transfers
from lending.services.checks import (
    check_benchmarks,
    check_event,
    check_not_booked,
    check_overdraft_can_pay,
    note_text,
    require,
    required_text,
)
from lending.services.sizes import check_size_with


def draft_event(
    facility: Facility, event: Event, *, note: str = "", together: Sequence[Event] = ()
) -> FacilityEvent:
    """An unsaved row, for a preview or to be saved."""
    for one in (event, *together):
        check_event(one)
    check_size_with(facility, event)
    if "interest" in event.new_terms:
        check_benchmarks(facility.organisation_id, facility.terms, event)
    if isinstance(event, Receipt) and event.is_from_overdraft:
        check_overdraft_can_pay(facility, event)
    if event.goes_to_another_facility:
        transfers.target_of(facility, event)
    if any(one.goes_to_another_facility for one in together):
        raise ValidationError(_("A transfer is entered on its own, and needs approval."))
    data = stored_event(event)
    currency = getattr(event, "currency", None)
    if event.is_in_guarantees_currency:
        currency = _currency_of_guarantee(facility, data["reference"])
    return FacilityEvent(
        organisation_id=facility.organisation_id,
        facility=facility,
        type=event.type,
        on=event.on,
        amount=getattr(event, "amount", None),
        currency=currency or facility.currency,
        data=data,
        together=[stored_event(one) for one in together],
        note=note_text(note),
    )


def _currency_of_guarantee(facility: Facility, reference: str) -> str | None:
    issued = facility.events.filter(type=Guarantee.type, status=EventStatus.BOOKED)
    return next((one.currency for one in issued if one.data.get("reference") == reference), None)


def draft_reversal(entry: FacilityEvent, reason: str) -> FacilityEvent:
    if transfer := transfers.transfer_behind(entry):
        text = _(
            "This payment came from %(number)s. Reverse the transfer there, which undoes both."
        )
        raise ValidationError(text % {"number": transfer.facility})
    return reversal_of(entry, reason)


def reversal_of(entry: FacilityEvent, reason: str) -> FacilityEvent:
    if entry.status != EventStatus.BOOKED or entry.type == REVERSAL:
        raise ValidationError(_("Only a booked event can be reversed, and only once."))
    if entry.reversals.filter(status=EventStatus.PENDING).exists():
        raise ValidationError(_("A reversal of this event already awaits approval."))
    return FacilityEvent(
        organisation_id=entry.organisation_id,
        facility=entry.facility,
        type=REVERSAL,
        on=entry.on,
        amount=entry.amount,
        currency=entry.currency,
        reverses=entry,
        note=required_text(reason, "reason"),
    )


def log(entry: FacilityEvent, code: str, by: User | None, **values: object) -> None:
    events.record(
        entry.facility,
        f"lending.{code}",
        by=by,
        event_label=f"lending.event.{entry.type}",
        on=entry.on,
        amount=entry.amount,
        currency=entry.currency,
        **values,
    )


def _entered(entry: FacilityEvent) -> list[Event]:
    return [event.as_entered() for event in entry.for_replay()]


def _submit(entry: FacilityEvent, by: User) -> FacilityEvent:
    check_allowed(entry, timezone.localdate())
    entry.entered_by = by
    entry.save()
    log(entry, "entered", by)
    return entry


@transaction.atomic
def enter_event(
    *,
    facility: Facility,
    event: Event,
    by: User,
    note: str = "",
    together: Sequence[Event] = (),
    key: str = "",
    is_other_money: bool = False,
) -> FacilityEvent:
    """The events in `together` are approved with it. The same `key` again gives the first entry."""
    require(by, Role.OFFICER, facility)
    facility = lock(facility)
    entry = draft_event(facility, event, note=note, together=together)
    if key:
        entry.external_key = f"entered:{facility.pk}:{key[:150]}"
        keyed = FacilityEvent.objects.filter(organisation=facility.organisation_id)
        if first := keyed.exclude(external_key="").filter(external_key=entry.external_key).first():
            if _entered(first) != _entered(entry):
                raise ValidationError(_("This form was sent before. Open it anew."))
            return first
    if not is_other_money:
        check_not_booked(entry)
    return _submit(entry, by)


@transaction.atomic
def enter_reversal(*, entry: FacilityEvent, reason: str, by: User) -> FacilityEvent:
    require(by, Role.OFFICER, entry)
    return _submit(draft_reversal(locked_entry(entry), reason), by)


def locked_entry(entry: FacilityEvent) -> FacilityEvent:
    """The entry as it stands once its facility is locked, and a transfer's other one too."""
    held = locked(Facility.objects.filter(pk__in=transfers.facilities_of(entry)))
    facility = next(one for one in held if one.pk == entry.facility_id)
    return facility.events.get(pk=entry.pk)
