"""Dated obligations, and what may be recorded from a missed one."""

from collections.abc import Callable
from typing import Any

import django_filters
from django.utils import timezone
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from contracts.selectors.filters import IdFilter
from core.api.base import ScopedViewSet
from core.api.fields import DayField, NumberField, RowSerializer, StrictSerializer
from core.api.idempotency import idempotent
from core.lists import DayFilter, SearchFilterSet
from lending.api.collateral import (
    OnFacilitySerializer,
    PolicySerializer,
    ValuationSerializer,
    WordedSteps,
)
from lending.models import Deadline, DeadlineStatus
from lending.models.deadline import ENTERED
from lending.models.security_labels import DUTIES, REMEDIES
from lending.services import remedies
from lending.services.deadlines import (
    extend_deadline,
    mark_met,
    reopen_deadline,
    start_deadline,
    waive_deadline,
)

_STARTED_WITH = [
    *("agreement", "duty", "start_on", "due_on"),
    *("collateral", "facility", "amount", "note"),
]


class DeadlineSerializer(RowSerializer[Deadline]):
    clause = serializers.CharField()
    is_missed = serializers.BooleanField()
    remedies = serializers.SerializerMethodField()

    class Meta:
        model = Deadline
        fields = [
            *("id", *_STARTED_WITH, "policy", "loss", "clause", "status", "met_on"),
            *("is_missed", "waiver_reason", "remedies", "sanction", "costs"),
        ]
        validators: list[Any] = []

    @extend_schema_field(serializers.ListField(child=serializers.ChoiceField([*REMEDIES])))
    def get_remedies(self, row: Deadline) -> list[str]:
        return [remedy.value for remedy in row.remedies(timezone.localdate())]


class DeadlineDetailSerializer(DeadlineSerializer):
    steps = WordedSteps()

    class Meta(DeadlineSerializer.Meta):
        fields = [*DeadlineSerializer.Meta.fields, "steps"]


class NewDeadlineSerializer(RowSerializer[Deadline]):
    duty = serializers.ChoiceField([duty.value for duty in ENTERED])
    due_on = DayField(required=False, help_text="Only where the bank or the policy sets the day.")

    class Meta:
        model = Deadline
        fields = _STARTED_WITH
        validators: list[Any] = []


class DeadlineMetSerializer(StrictSerializer):
    on = DayField()


class DeadlineWaiverSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=500)


class DeadlineExtensionSerializer(DeadlineWaiverSerializer):
    due_on = DayField()


class DeadlinePenaltySerializer(OnFacilitySerializer):
    due_on = DayField(required=False, help_text="By default at once.")


class DeadlineClaimSerializer(StrictSerializer):
    amount = NumberField(14, 2, help_text="What was granted late, in the credit's currency.")


class BoughtValuationSerializer(ValuationSerializer, OnFacilitySerializer):
    class Meta(ValuationSerializer.Meta):
        fields = [
            *("facility", "amount", "on", "valuer"),
            *("market_value", "replacement_value", "book_value", "acquisition_value"),
        ]


class BoughtPolicySerializer(PolicySerializer, OnFacilitySerializer):
    class Meta(PolicySerializer.Meta):
        fields = [
            *("facility", "amount", "insurer", "number", "concluded_on"),
            *("starts_on", "ends_on", "sum_insured", "risks"),
        ]


class DeadlineFilters(SearchFilterSet):
    search_fields = ["agreement__number", "collateral__name"]

    agreement = IdFilter()
    customer = IdFilter("agreement__customer")
    collateral = IdFilter()
    duty = django_filters.ChoiceFilter(choices=list(DUTIES.items()))
    status = django_filters.ChoiceFilter(choices=DeadlineStatus.choices)
    due_by = DayFilter("due_on", "lte")


class DeadlineViewSet(ScopedViewSet[Deadline]):
    """The rules' deadlines, earliest first. Money entered here awaits approval as an event."""

    queryset = Deadline.objects.prefetch_related("sanction", "costs")
    serializer_class = DeadlineSerializer
    filterset_class = DeadlineFilters

    def _do(self, service: Callable[..., object], body: Any = StrictSerializer) -> Response:
        deadline = self.get_object()
        service(deadline=deadline, by=self.user, **self.valid(body))
        return self.shown(deadline)

    @extend_schema(responses=DeadlineDetailSerializer)
    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """The deadline with its working."""
        return Response(DeadlineDetailSerializer(self.get_object()).data)

    @extend_schema(request=NewDeadlineSerializer)
    @idempotent
    def create(self, request: Request) -> Response:
        """Start a deadline that follows a request, an order or an application."""
        fields = self.valid(NewDeadlineSerializer)
        return self.shown(start_deadline(by=self.user, **fields), 201)

    @extend_schema(request=DeadlineMetSerializer)
    @action(["POST"], detail=True)
    def met(self, request: Request, pk: str) -> Response:
        """Mark it as met."""
        return self._do(mark_met, DeadlineMetSerializer)

    @extend_schema(request=DeadlineExtensionSerializer)
    @action(["POST"], detail=True)
    def extend(self, request: Request, pk: str) -> Response:
        """Give more time for additional security (5.7)."""
        return self._do(extend_deadline, DeadlineExtensionSerializer)

    @extend_schema(request=DeadlineWaiverSerializer)
    @action(["POST"], detail=True)
    def waive(self, request: Request, pk: str) -> Response:
        """For an approver: stop asking for it."""
        return self._do(waive_deadline, DeadlineWaiverSerializer)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def reopen(self, request: Request, pk: str) -> Response:
        """Take back "met" or a waiver."""
        return self._do(reopen_deadline)

    @extend_schema(request=DeadlinePenaltySerializer)
    @action(["POST"], detail=True)
    @idempotent
    def penalty(self, request: Request, pk: str) -> Response:
        """The agreement's penalty for a missed obligation (6.13, 6.14)."""
        return self._do(remedies.record_penalty, DeadlinePenaltySerializer)

    @extend_schema(request=BoughtValuationSerializer)
    @action(["POST"], detail=True)
    @idempotent
    def valuation(self, request: Request, pk: str) -> Response:
        """A report that the bank ordered, and its cost (5.4)."""
        return self._do(remedies.buy_valuation, BoughtValuationSerializer)

    @extend_schema(request=BoughtPolicySerializer)
    @action(["POST"], detail=True)
    @idempotent
    def insurance(self, request: Request, pk: str) -> Response:
        """A policy that the bank bought, and its cost (5.13)."""
        return self._do(remedies.buy_insurance, BoughtPolicySerializer)

    @extend_schema(request=OnFacilitySerializer)
    @action(["POST"], detail=True)
    @idempotent
    def premium(self, request: Request, pk: str) -> Response:
        """A premium that the bank paid (5.13)."""
        return self._do(remedies.pay_premium, OnFacilitySerializer)

    @extend_schema(request=DeadlineClaimSerializer)
    @action(["POST"], detail=True, url_path="default-interest")
    @idempotent
    def default_interest(self, request: Request, pk: str) -> Response:
        """The customer's claim for a payout that came late (6.16)."""
        return self._do(remedies.claim_late_payout, DeadlineClaimSerializer)
