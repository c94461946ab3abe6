"""Money held for a customer goes to another of their facilities: both sides, or neither (7.5)."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from lending.models import Facility, FacilityEvent
from lending.models.event import ARRIVAL
from lending.rules.events import Event, Payment, types_that
from lending.rules.terms import EURO


def target_of(facility: Facility, event: Event) -> Facility:
    others = facility.customer.facilities.exclude(pk=facility.pk)
    if not (target := others.filter(number=event.other_facility).first()):
        raise ValidationError(
            {"to_facility": _("The customer has no other facility of this number.")}
        )
    if (currency := getattr(event, "currency", None) or facility.currency) not in (
        target.currency,
        EURO,
    ):
        text = _("%(number)s has no dues in %(currency)s, and the money is not converted.")
        raise ValidationError({"to_facility": text % {"number": target, "currency": currency}})
    return target


def facilities_of(entry: FacilityEvent) -> list[int]:
    """The ids of those that booking it changes."""
    transfer = entry.reverses or entry
    if transfer.traits.goes_to_another_facility:
        return [entry.facility_id, target_of(entry.facility, transfer.event).pk]
    return [entry.facility_id]


def payment_for(entry: FacilityEvent, target: Facility) -> Payment:
    assert entry.amount is not None
    currency = None if entry.currency == target.currency else entry.currency
    return Payment(on=entry.on, amount=entry.amount, currency=currency)


def arrival_key(transfer: FacilityEvent) -> str:
    return f"{ARRIVAL}{transfer.pk}"


def arrival_of(transfer: FacilityEvent) -> FacilityEvent | None:
    """The payment that a booked transfer made on the other facility."""
    keyed = FacilityEvent.objects.filter(organisation=transfer.organisation_id)
    return keyed.exclude(external_key="").filter(external_key=arrival_key(transfer)).first()


def transfer_behind(payment: FacilityEvent) -> FacilityEvent | None:
    pk = payment.external_key.removeprefix(ARRIVAL)
    if pk == payment.external_key or not pk.isdecimal():
        return None
    transfers = FacilityEvent.objects.filter(
        organisation=payment.organisation_id,
        type__in=types_that(lambda kind: kind.goes_to_another_facility),
    )
    return transfers.filter(pk=int(pk)).first()
