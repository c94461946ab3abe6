"""The monthly percentages: currency factors and fuel."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import ScopedViewSet
from core.api.fields import (
    MonthField,
    NumberField,
    OwnRowField,
    RowSerializer,
    StepSerializer,
    StrictSerializer,
)
from core.api.idempotency import idempotent
from core.sentences import worded
from freight import services
from freight.api.fields import CurrencyField, FirstDayField
from freight.models import Factor, FuelRate, Publication, Scheme
from freight.selectors.factors import standing_fuel_rates, working_of
from freight.selectors.filters import FactorFilters, FuelRateFilters
from freight.services.freezing import FIGURES

_RECORD = ("replaces", "reason", "by", "recorded_at")


class FreightFactorSerializer(RowSerializer[Factor]):
    month = MonthField(help_text="The month of the exchange rates.")
    orders_month = MonthField(help_text="The month of the orders that it prices.")
    differs = serializers.BooleanField(help_text="`own_percent` is not the published figure.")

    class Meta:
        model = Factor
        fields = [
            *("id", "scheme", "currency", "month", "orders_month", "state", *FIGURES),
            *("own_percent", "differs", "publication"),
        ]


class FactorPublicationSerializer(RowSerializer[Publication]):
    class Meta:
        model = Publication
        fields = ["id", *FIGURES, *_RECORD]


class DailyRateSerializer(StrictSerializer):
    on = serializers.DateField()
    table_on = serializers.DateField(help_text="The day of the table that stands for it.")
    rate = serializers.CharField()


class FactorWorkingSerializer(StrictSerializer):
    steps = StepSerializer(many=True)
    days = DailyRateSerializer(many=True)
    missing_days = serializers.ListField(child=serializers.DateField())


class FreightFactorDetailSerializer(FreightFactorSerializer):
    working = serializers.SerializerMethodField()
    versions = FactorPublicationSerializer(many=True, source="publications")

    class Meta(FreightFactorSerializer.Meta):
        fields = [*FreightFactorSerializer.Meta.fields, "working", "versions"]

    @extend_schema_field(FactorWorkingSerializer)
    def get_working(self, factor: Factor) -> dict[str, object]:
        working = working_of(factor)
        return vars(working) | {"steps": worded(working.steps)}


class EnteredFactorSerializer(RowSerializer[Publication]):
    scheme = OwnRowField[Scheme](queryset=Scheme.objects.all())
    currency = CurrencyField()
    month = FirstDayField(help_text="The month of the exchange rates.")

    class Meta:
        model = Publication
        fields = ["scheme", "currency", "month", *FIGURES, "reason"]


class FactorPublishingSerializer(StrictSerializer):
    caf_percent = NumberField(
        7, 4, required=False, help_text="Refuses the call if the factor is no longer this."
    )


class FactorViewSet(ScopedViewSet[Factor]):
    """Each currency's months. Only a factor whose state is `published` prices orders."""

    queryset = Factor.objects.all()
    serializer_class = FreightFactorDetailSerializer
    filterset_class = FactorFilters

    def get_serializer_class(self) -> type[serializers.BaseSerializer[Factor]]:
        return FreightFactorSerializer if self.action == "list" else FreightFactorDetailSerializer

    @extend_schema(request=EnteredFactorSerializer)
    @idempotent
    def create(self, request: Request) -> Response:
        """Enter a factor that was published. An approver corrects one by giving a `reason`."""
        fields = self.valid(EnteredFactorSerializer)
        return self.shown(services.enter_factor(by=self.user, **fields), 201)

    @extend_schema(request=FactorPublishingSerializer)
    @action(["POST"], detail=True)
    @idempotent
    def publish(self, request: Request, pk: str) -> Response:
        """An approver freezes a whole month's factor, which prices the orders that wait."""
        row, fields = self.get_object(), self.valid(FactorPublishingSerializer)
        return self.shown(services.publish_factor(factor=row, by=self.user, **fields))


class EnteredFuelRateSerializer(RowSerializer[FuelRate]):
    month = FirstDayField(help_text="The month of the orders.")

    class Meta:
        model = FuelRate
        fields = ["scheme", "month", "percent", "reason"]
        validators: list[Any] = []


class FuelRateSerializer(EnteredFuelRateSerializer):
    steps = serializers.SerializerMethodField()

    class Meta(EnteredFuelRateSerializer.Meta):
        fields = ["id", "scheme", "month", "percent", *_RECORD, "steps"]

    @extend_schema_field(StepSerializer(many=True))
    def get_steps(self, rate: FuelRate) -> list[dict[str, Any]]:
        return worded(rate.steps)


class FuelRateViewSet(ScopedViewSet[FuelRate]):
    """The list holds the percentages that stand. `replaces` leads to a corrected one."""

    queryset = FuelRate.objects.all()
    serializer_class = FuelRateSerializer
    filterset_class = FuelRateFilters

    def get_queryset(self) -> QuerySet[FuelRate]:
        rates = super().get_queryset()
        return rates & standing_fuel_rates() if self.action == "list" else rates

    @extend_schema(request=EnteredFuelRateSerializer)
    @idempotent
    def create(self, request: Request) -> Response:
        """Enter a month's percentage. An approver corrects one by giving a `reason`."""
        fields = self.valid(EnteredFuelRateSerializer)
        return self.shown(services.enter_fuel_rate(by=self.user, **fields), 201)
