"""What needs attention across an organisation's facilities, from their stored positions."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Count, Q, Sum

from lending.models import EventStatus, Facility, FacilityEvent, FacilityStatus

SHOWN = 8
_SUMMED = ("outstanding", "unused", "reserved", "unpaid", "owed_back")


@dataclass(frozen=True)
class Attention:
    pending: int
    late: int
    held: int


@dataclass(frozen=True)
class Overview:
    attention: Attention
    totals: list[dict[str, Any]]  # by currency
    pending: list[FacilityEvent]
    late: list[Facility]
    coming: list[Facility]


def attention(organisation_id: int, today: date) -> Attention:
    facilities = Facility.objects.filter(organisation=organisation_id)
    events = FacilityEvent.objects.filter(organisation=organisation_id)
    return Attention(
        pending=events.filter(status=EventStatus.PENDING).count(),
        late=facilities.filter(unpaid_since_on__lt=today).count(),
        held=facilities.filter(status=FacilityStatus.HELD).count(),
    )


def overview(organisation_id: int, today: date) -> Overview:
    facilities = Facility.objects.filter(organisation=organisation_id)
    totals = (
        facilities.order_by("currency")
        .values("currency")
        .annotate(
            live=Count("pk", filter=~Q(status=FacilityStatus.FINISHED)),
            **{f"all_{name}": Sum(name) for name in _SUMMED},
        )
    )
    named = facilities.select_related("customer").defer("snapshot", "signed_terms")
    pending = FacilityEvent.objects.filter(organisation=organisation_id, status=EventStatus.PENDING)
    return Overview(
        attention=attention(organisation_id, today),
        totals=[dict(row) for row in totals],
        pending=list(
            pending.select_related("facility__customer", "entered_by").order_by("pk")[:SHOWN]
        ),
        late=list(named.filter(unpaid_since_on__lt=today).order_by("unpaid_since_on")[:SHOWN]),
        coming=list(named.filter(next_payment_on__gte=today).order_by("next_payment_on")[:SHOWN]),
    )
