"""Collateral and its records."""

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
from core.api.fields import (
    DayField,
    NumberField,
    OwnRowField,
    RowSerializer,
    StepSerializer,
    StrictSerializer,
)
from core.api.idempotency import idempotent
from core.lists import DayFilter, SearchFilterSet
from core.sentences import worded
from lending.models import Collateral, Facility, Firm, InsuredEvent, Policy, Trade, Valuation
from lending.models.security_labels import INSURED, RISKS
from lending.selectors.exposure import standing, with_records
from lending.services import collateral


class WordedSteps(serializers.ListSerializer[Any]):
    child = StepSerializer()

    def to_representation(self, data: Any) -> list[Any]:
        return worded(data)


class FirmSerializer(RowSerializer[Firm]):
    class Meta:
        model = Firm
        fields = ["id", "name", "trade", "is_accepted", "withdrawn_on"]


class InsuranceAssessmentSerializer(StrictSerializer):
    state = serializers.ChoiceField(list(INSURED))
    required = NumberField(15, 2, allow_null=True)  # type: ignore[assignment]
    insured = NumberField(15, 2)
    steps = WordedSteps()


class CollateralStandingSerializer(StrictSerializer):
    value = NumberField(15, 2, allow_null=True)
    insurance = InsuranceAssessmentSerializer(allow_null=True)


class CollateralSerializer(RowSerializer[Collateral]):
    today = serializers.SerializerMethodField()

    class Meta:
        model = Collateral
        fields = [
            *("id", "agreement", "name", "asset", "owner", "register_number", "has_glass"),
            *("pledged_on", "counted_percent", "revaluation_requested_on", "released_on"),
            *("note", "today"),
        ]
        read_only_fields = ["released_on"]

    @extend_schema_field(CollateralStandingSerializer)
    def get_today(self, row: Collateral) -> Any:
        return CollateralStandingSerializer(standing(row, timezone.localdate())).data


class CollateralReleaseSerializer(StrictSerializer):
    released_on = DayField(allow_null=True, help_text="Null takes a release back.")


class ValuationSerializer(RowSerializer[Valuation]):
    class Meta:
        model = Valuation
        fields = [
            *("id", "collateral", "on", "valuer", "received_on"),
            *("market_value", "replacement_value", "book_value", "acquisition_value"),
        ]


class PolicySerializer(RowSerializer[Policy]):
    risks = serializers.ListField(
        child=serializers.ChoiceField(list(RISKS)),
        max_length=len(RISKS),
        required=False,
        help_text="By default all of them.",
    )

    class Meta:
        model = Policy
        fields = [
            *("id", "collateral", "insurer", "number", "concluded_on", "starts_on", "ends_on"),
            *("sum_insured", "risks", "bank_is_beneficiary", "copy_received_on", "premium"),
            *("first_premium_on", "months_between_premiums", "proof_requested_on"),
        ]
        validators: list[Any] = []


class InsuredEventSerializer(RowSerializer[InsuredEvent]):
    benefit_left = NumberField(15, 2, read_only=True)

    class Meta:
        model = InsuredEvent
        fields = [
            *("id", "policy", "on", "description", "notified_on"),
            *("benefit", "benefit_left", "uses"),
        ]


class OnFacilitySerializer(StrictSerializer):
    facility = OwnRowField[Facility](queryset=Facility.objects.all())
    amount = NumberField(14, 2, help_text="In euros.")


class BenefitUseSerializer(OnFacilitySerializer):
    on = DayField()
    is_other_money = serializers.BooleanField(
        default=False, help_text="It is not money that a statement line has booked already."
    )


class FirmFilters(SearchFilterSet):
    search_fields = ["name"]

    trade = django_filters.ChoiceFilter(choices=Trade.choices)


class CollateralFilters(SearchFilterSet):
    search_fields = ["name", "register_number", "agreement__number"]

    agreement = IdFilter()
    customer = IdFilter("agreement__customer")
    pledged = django_filters.BooleanFilter("released_on", "isnull")


class ValuationFilters(SearchFilterSet):
    collateral = IdFilter()


class PolicyFilters(ValuationFilters):
    search_fields = ["number"]

    ends_by = DayFilter("ends_on", "lte")


class InsuredEventFilters(SearchFilterSet):
    policy = IdFilter()
    collateral = IdFilter("policy__collateral")


class FirmViewSet(ScopedViewSet[Firm]):
    """Insurers and valuers, and whether the bank accepts them."""

    queryset = Firm.objects.all()
    serializer_class = FirmSerializer
    filterset_class = FirmFilters

    def create(self, request: Request) -> Response:
        fields = self.valid(FirmSerializer)
        return self.shown(collateral.save_firm(firm=None, fields=fields, by=self.user), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        firm, fields = self.get_object(), self.valid(FirmSerializer, partial=True)
        return self.shown(collateral.save_firm(firm=firm, fields=fields, by=self.user))

    def destroy(self, request: Request, pk: str) -> Response:
        collateral.delete_firm(firm=self.get_object(), by=self.user)
        return Response(status=204)


class _RecordViewSet(ScopedViewSet[Any]):
    def create(self, request: Request) -> Response:
        model, fields = self.get_queryset().model, self.valid(self.get_serializer_class())
        return self.shown(collateral.add_record(model=model, fields=fields, by=self.user), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        row, fields = self.get_object(), self.valid(self.get_serializer_class(), partial=True)
        return self.shown(collateral.change_record(row=row, fields=fields, by=self.user))

    def destroy(self, request: Request, pk: str) -> Response:
        """Delete what was entered by mistake."""
        collateral.delete_record(row=self.get_object(), by=self.user)
        return Response(status=204)


class CollateralViewSet(_RecordViewSet):
    """Pledged property, with its value and the state of its insurance today."""

    queryset = with_records(Collateral.objects.all())
    serializer_class = CollateralSerializer
    filterset_class = CollateralFilters

    @extend_schema(request=CollateralReleaseSerializer)
    @action(["POST"], detail=True)
    def release(self, request: Request, pk: str) -> Response:
        """For an approver."""
        row, fields = self.get_object(), self.valid(CollateralReleaseSerializer)
        return self.shown(collateral.release_collateral(collateral=row, by=self.user, **fields))


class ValuationViewSet(_RecordViewSet):
    """Valuers' reports, and figures from the accounts. Values are in euros."""

    queryset = Valuation.objects.all()
    serializer_class = ValuationSerializer
    filterset_class = ValuationFilters


class PolicyViewSet(_RecordViewSet):
    """Insurance policies, one row for each item that a policy covers."""

    queryset = Policy.objects.all()
    serializer_class = PolicySerializer
    filterset_class = PolicyFilters


class InsuredEventViewSet(_RecordViewSet):
    """Insured events. `uses` are the facility events that put the benefit towards the credit."""

    queryset = InsuredEvent.objects.prefetch_related("uses")
    serializer_class = InsuredEventSerializer
    filterset_class = InsuredEventFilters

    @extend_schema(request=BenefitUseSerializer)
    @action(["POST"], detail=True, url_path="use-benefit")
    @idempotent
    def use_benefit(self, request: Request, pk: str) -> Response:
        """Enter a payment from the benefit, for approval."""
        loss, fields = self.get_object(), self.valid(BenefitUseSerializer)
        collateral.use_benefit(loss=loss, by=self.user, **fields)
        return self.shown(loss)
