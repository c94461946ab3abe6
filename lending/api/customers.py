"""Borrowers and their exposure."""

from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import ScopedViewSet
from core.api.fields import NumberField, RowSerializer, StrictSerializer
from core.lists import SearchFilterSet
from lending.api.collateral import WordedSteps
from lending.models import Customer
from lending.selectors.exposure import borrowers, exposures, overview


class ExposureSerializer(StrictSerializer):
    currency = serializers.CharField()
    outstanding = NumberField(20, 2)
    reserved = NumberField(20, 2)
    unused = NumberField(20, 2)
    total = NumberField(20, 2)
    unpaid = NumberField(20, 2)


class CoverageSerializer(StrictSerializer):
    """In euros. What rests on an exchange rate that is not stored is null."""

    value = NumberField(20, 2)
    exposure = NumberField(20, 2, allow_null=True)
    percent = NumberField(20, 1, allow_null=True)
    shortfall = NumberField(20, 2, allow_null=True)
    steps = WordedSteps()


class SecuredAgreementSerializer(StrictSerializer):
    agreement = serializers.IntegerField(source="agreement.pk")
    coverage = CoverageSerializer()


class CustomerOverviewSerializer(StrictSerializer):
    exposures = ExposureSerializer(many=True)
    exposure = NumberField(20, 2, source="coverage.exposure", allow_null=True)
    collateral_value = NumberField(20, 2, source="coverage.value")
    unsecured = NumberField(20, 2, allow_null=True)
    agreements = SecuredAgreementSerializer(many=True)


class CustomerSerializer(RowSerializer[Customer]):
    exposures = serializers.SerializerMethodField()

    class Meta:
        model = Customer
        fields = ["id", "name", "company_code", "exposures"]

    @extend_schema_field(ExposureSerializer(many=True))
    def get_exposures(self, row: Customer) -> Any:
        return ExposureSerializer(exposures(row.facilities.all()), many=True).data


class CustomerFilters(SearchFilterSet):
    search_fields = ["name", "company_code"]


class CustomerViewSet(ScopedViewSet[Customer]):
    """The parties that have a credit agreement, with their exposure in each currency."""

    queryset = borrowers(Customer.objects.all())
    serializer_class = CustomerSerializer
    filterset_class = CustomerFilters

    @extend_schema(responses=CustomerOverviewSerializer)
    @action(["GET"], detail=True)
    def exposure(self, request: Request, pk: str) -> Response:
        """The total in euros, and each agreement's collateral against its exposure."""
        found = overview(self.get_object(), timezone.localdate())
        return Response(CustomerOverviewSerializer(found).data)
