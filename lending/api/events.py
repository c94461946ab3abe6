from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from contracts.selectors.filters import IdFilter
from core.api.base import ScopedViewSet
from core.api.fields import OwnRowField, RowSerializer, StrictSerializer
from core.api.idempotency import idempotent
from core.lists import DayFilter, SearchFilterSet
from lending import services
from lending.api.base import NewestFirst
from lending.api.loan_requests import EventField
from lending.api.results import LoanEffectSerializer
from lending.models import EventStatus, Facility, FacilityEvent
from lending.rules.codec import event_as_request, load_event
from lending.rules.events import EarlyExit
from lending.selectors.previews import effect_of
from lending.selectors.prices import listed_amendment_fee
from lending.selectors.settling import settling_payments
from lending.services.checks import check_event


class FacilityEventSerializer(RowSerializer[FacilityEvent]):
    event = EventField(source="data", allow_null=True, help_text="Null for a reversal.")
    together = serializers.ListField(child=EventField(), help_text="Approved and reversed with it.")

    class Meta:
        model = FacilityEvent
        fields = [
            *("id", "facility", "type", "on", "amount", "currency", "event", "together"),
            *("reverses", "note", "origin", "status", "entered_by", "entered_at", "decided_by"),
            *("decided_at", "rejection_reason"),
        ]
        validators: list[Any] = []

    def to_representation(self, instance: FacilityEvent) -> dict[str, Any]:
        events = [event_as_request(one.as_entered()) for one in instance.for_replay()]
        shown = {"event": events[0] if events else None, "together": events[1:]}
        return super().to_representation(instance) | shown


class NewFacilityEventSerializer(StrictSerializer):
    """Sending a payout or a guarantee confirms the conditions that are not in `unmet_conditions`.

    An amendment with no `fee` takes the price list's.
    """

    facility = OwnRowField[Facility](queryset=Facility.objects.all())
    event = EventField()
    is_paid = serializers.BooleanField(
        default=False,
        help_text="For a prepayment, refusal or closure: enter a payment of all that is then due.",
    )
    note = serializers.CharField(max_length=500, allow_blank=True, default="")
    is_other_money = serializers.BooleanField(
        default=False, help_text="It is not money that a statement line has booked already."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """Gives the arguments of `enter_event`."""
        facility, event, together = attrs["facility"], load_event(attrs["event"]), []
        check_event(event)
        if event.is_amendment and "fee" not in attrs["event"]:
            if (fee := listed_amendment_fee(facility.organisation_id, event.on)) is None:
                raise ValidationError(
                    {"fee": _("The price list has no fee for that day. Enter one, or 0.")}
                )
            event = load_event(attrs["event"] | {"fee": fee})
        if attrs["is_paid"]:
            if not isinstance(event, EarlyExit):
                raise ValidationError(
                    {"is_paid": _("This is for a prepayment, a refusal or a closure.")}
                )
            together = settling_payments(facility, event)
        given = {name: attrs[name] for name in ("facility", "note", "is_other_money")}
        return given | {"event": event, "together": together}


class FacilityEventReasonSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=500)


class EventFilters(SearchFilterSet):
    facility = IdFilter()
    since = DayFilter("on", "gte")
    until = DayFilter("on", "lte")

    class Meta:
        model = FacilityEvent
        fields = ["status", "type", "origin"]


def _effect(entry: FacilityEvent) -> Response:
    effect = effect_of(entry, timezone.localdate())
    return Response(LoanEffectSerializer(effect, context={"entry": entry}).data)


class FacilityEventViewSet(ScopedViewSet[FacilityEvent]):
    """Payouts, payments and all else that happens to facilities. None is edited or deleted."""

    queryset = FacilityEvent.objects.all()
    serializer_class = FacilityEventSerializer
    filterset_class = EventFilters
    pagination_class = NewestFirst

    @extend_schema(request=NewFacilityEventSerializer, responses={201: FacilityEventSerializer})
    @idempotent
    def create(self, request: Request) -> Response:
        """Enter an event. It counts once a second person has approved it."""
        fields = self.valid(NewFacilityEventSerializer)
        return self.shown(services.enter_event(by=self.user, **fields), 201)

    @extend_schema(request=NewFacilityEventSerializer, responses=LoanEffectSerializer)
    @action(["POST"], detail=False)
    def preview(self, request: Request) -> Response:
        """What an event would do. Nothing is saved."""
        fields = self.valid(NewFacilityEventSerializer)
        del fields["is_other_money"]
        return _effect(services.draft_event(**fields))

    @extend_schema(responses=LoanEffectSerializer)
    @action(detail=True)
    def effect(self, request: Request, pk: str) -> Response:
        """What approving a pending event would do, or reversing a booked one."""
        row = self.get_object()
        is_pending = row.status == EventStatus.PENDING
        return _effect(row if is_pending else services.draft_reversal(row, reason="–"))

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    @idempotent
    def approve(self, request: Request, pk: str) -> Response:
        """By an approver who did not enter it. The rules are asked again."""
        return self.shown(services.approve_event(entry=self.get_object(), by=self.user))

    @extend_schema(request=FacilityEventReasonSerializer)
    @action(["POST"], detail=True)
    def reject(self, request: Request, pk: str) -> Response:
        """By an approver, or by whoever entered it."""
        row, fields = self.get_object(), self.valid(FacilityEventReasonSerializer)
        return self.shown(services.reject_event(entry=row, by=self.user, **fields))

    @extend_schema(request=FacilityEventReasonSerializer, responses={201: FacilityEventSerializer})
    @action(["POST"], detail=True)
    @idempotent
    def reverse(self, request: Request, pk: str) -> Response:
        """Enter a booked event's reversal, which awaits approval like any other event."""
        row, fields = self.get_object(), self.valid(FacilityEventReasonSerializer)
        return self.shown(services.enter_reversal(entry=row, by=self.user, **fields), 201)
