"""Schemes, with their terms for each currency and for fuel."""

from decimal import Decimal
from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from contracts.api.timeline import TimelineViewSet
from core.api.base import ScopedViewSet
from core.api.fields import MonthField, NumberField, RowSerializer, StrictSerializer
from core.api.idempotency import idempotent
from freight import services
from freight.api.factors import FreightFactorSerializer, FuelRateSerializer
from freight.api.fields import CurrencyField, FirstDayField
from freight.models import CurrencyTerms, Scheme
from freight.rules.limits import MOST_MONEY
from freight.selectors.filters import OfSchemeFilters, SchemeFilters
from freight.selectors.outlook import outlook
from freight.services.schemes import FIELDS, FUEL_FIELDS, TERMS_FIELDS


class FuelBandSerializer(StrictSerializer):
    from_price = NumberField(13, 4, min_value=0, max_value=MOST_MONEY)
    percent = NumberField(7, 4, min_value=-100, max_value=999)


class FreightSchemeChangeSerializer(RowSerializer[Scheme]):
    first_month = FirstDayField()

    class Meta:
        model = Scheme
        fields = [*FIELDS]


class NewFreightSchemeSerializer(FreightSchemeChangeSerializer):
    class Meta(FreightSchemeChangeSerializer.Meta):
        fields = [*FIELDS, "side"]


class FreightSchemeSerializer(FreightSchemeChangeSerializer):
    fuel_from_month = MonthField(allow_null=True)
    fuel_bands = serializers.SerializerMethodField()
    public_path = serializers.CharField(
        allow_blank=True, help_text="The public page, if it is on. Add `?export=csv` for CSV."
    )

    class Meta(FreightSchemeChangeSerializer.Meta):
        fields = ["id", "side", *FIELDS, "public_path", *FUEL_FIELDS]

    @extend_schema_field(FuelBandSerializer(many=True))
    def get_fuel_bands(self, scheme: Scheme) -> Any:
        bands = [{"from_price": low, "percent": percent} for low, percent in scheme.bands]
        return FuelBandSerializer(bands, many=True).data


class FuelTermsSerializer(RowSerializer[Scheme]):
    fuel_from_month = FirstDayField(required=False, allow_null=True)
    fuel_bands = FuelBandSerializer(many=True, required=False, help_text="Replaces the table.")
    again_from_month = FirstDayField(
        required=False,
        allow_null=True,
        help_text="An approver has stored months worked out again, and their orders priced again.",
    )

    class Meta:
        model = Scheme
        fields = [*FUEL_FIELDS, "again_from_month"]

    def validate_fuel_bands(self, bands: list[dict[str, Decimal]]) -> list[tuple[Decimal, Decimal]]:
        return [(band["from_price"], band["percent"]) for band in bands]


class FreightOutlookSerializer(StrictSerializer):
    month = MonthField()
    current = FreightFactorSerializer(many=True, help_text="For this month's orders.")
    coming = FreightFactorSerializer(many=True, help_text="Forecasts for next month's orders.")
    adjusts_fuel = serializers.BooleanField()
    fuel = FuelRateSerializer(allow_null=True)
    waiting_count = serializers.IntegerField(help_text="Orders that wait for a percentage.")


class SeenFactorSerializer(StrictSerializer):
    id = serializers.IntegerField(min_value=1, max_value=2**63 - 1)
    caf_percent = NumberField(7, 4)


class SchemePublishingSerializer(StrictSerializer):
    factors = SeenFactorSerializer(
        many=True,
        required=False,
        help_text="Publishes only these, and refuses the call if one is no longer this figure.",
    )


class SchemeViewSet(TimelineViewSet[Scheme]):
    """One carrier's currency and fuel adjustment."""

    queryset = Scheme.objects.all()
    serializer_class = FreightSchemeSerializer
    filterset_class = SchemeFilters

    @extend_schema(request=NewFreightSchemeSerializer)
    def create(self, request: Request) -> Response:
        """It starts with the procedure's own terms for the euro and the pound."""
        fields = self.valid(NewFreightSchemeSerializer)
        return self.shown(services.create_scheme(by=self.user, **fields), 201)

    @extend_schema(request=FreightSchemeChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Published factors stay as they are. How they are published is for an approver."""
        row, fields = self.get_object(), self.valid(FreightSchemeChangeSerializer, partial=True)
        return self.shown(services.change_scheme(scheme=row, by=self.user, **fields))

    def destroy(self, request: Request, pk: str) -> Response:
        """Delete a scheme that has no contract and has published nothing."""
        services.delete_scheme(scheme=self.get_object(), by=self.user)
        return Response(status=204)

    @extend_schema(request=FuelTermsSerializer)
    @action(["PATCH"], detail=True, url_path="fuel-terms")
    def fuel_terms(self, request: Request, pk: str) -> Response:
        """A month that has its percentage keeps it."""
        row, fields = self.get_object(), self.valid(FuelTermsSerializer)
        return self.shown(services.set_fuel_terms(scheme=row, by=self.user, **fields))

    @extend_schema(request=SchemePublishingSerializer)
    @action(["POST"], detail=True)
    @idempotent
    def publish(self, request: Request, pk: str) -> Response:
        """An approver publishes every factor that is ready."""
        row, named = self.get_object(), self.valid(SchemePublishingSerializer).get("factors")
        seen = None if named is None else {one["id"]: one["caf_percent"] for one in named}
        services.publish_ready(scheme=row, by=self.user, seen=seen)
        return self.shown(row)

    @extend_schema(responses=FreightOutlookSerializer)
    @action(["GET"], detail=True)
    def outlook(self, request: Request, pk: str) -> Response:
        """What this month's orders get, and where next month's factors are heading."""
        found = outlook(self.get_object(), timezone.localdate())
        return Response(FreightOutlookSerializer(found).data)


class CurrencyTermsSerializer(RowSerializer[CurrencyTerms]):
    currency = CurrencyField()
    from_month = FirstDayField(help_text="The month of the exchange rates.")

    class Meta:
        model = CurrencyTerms
        fields = ["id", "scheme", *TERMS_FIELDS]
        validators: list[Any] = []


class TermsViewSet(ScopedViewSet[CurrencyTerms]):
    """A currency's base rate and cost share from a month on."""

    queryset = CurrencyTerms.objects.order_by("scheme_id", "currency", "from_month")
    serializer_class = CurrencyTermsSerializer
    filterset_class = OfSchemeFilters

    def create(self, request: Request) -> Response:
        """Add terms, or change those that the currency has from that month."""
        fields = self.valid(CurrencyTermsSerializer)
        return self.shown(services.set_terms(by=self.user, **fields), 201)

    def destroy(self, request: Request, pk: str) -> Response:
        services.delete_terms(terms=self.get_object(), by=self.user)
        return Response(status=204)
