from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from contracts import selectors, services
from contracts.api import filters
from contracts.models import Acceptance, Contract, RateItem
from core.api.base import ScopedViewSet
from core.api.fields import DayField, NumberField, OwnRowField, RowSerializer, StrictSerializer
from core.api.idempotency import idempotent


class NewAcceptanceSerializer(StrictSerializer):
    contract = OwnRowField[Contract](queryset=Contract.objects.all())
    accepted_on = DayField()
    item = OwnRowField[RateItem](queryset=RateItem.objects.all(), required=False, allow_null=True)
    quantity = NumberField(
        13, 4, required=False, allow_null=True, help_text="Of an item priced by the unit."
    )
    amount = NumberField(
        14,
        2,
        required=False,
        allow_null=True,
        help_text="Of a lump sum or of the whole contract: without VAT, at that day's prices.",
    )
    reference = serializers.CharField(max_length=60, required=False)


class AcceptanceSerializer(RowSerializer[Acceptance]):
    rate = NumberField(source="unit_rate", allow_null=True, help_text="In force on its day.")
    amount = NumberField(20, 2, source="value", help_text="Without VAT.")
    currency = serializers.CharField(source="contract.currency")

    class Meta:
        model = Acceptance
        fields = [
            *("id", "contract", "item", "reference", "accepted_on"),
            *("quantity", "rate", "amount", "currency"),
        ]


class AcceptanceViewSet(ScopedViewSet[Acceptance]):
    """What the buyer has accepted, which no later recalculation moves."""

    queryset = Acceptance.objects.prefetch_related("contract")
    serializer_class = AcceptanceSerializer
    filterset_class = filters.AcceptanceFilters

    def get_queryset(self) -> QuerySet[Acceptance]:
        return selectors.priced_acceptances(super().get_queryset())

    @extend_schema(request=NewAcceptanceSerializer)
    @idempotent
    def create(self, request: Request) -> Response:
        """Without a reference it takes the next number."""
        fields = self.valid(NewAcceptanceSerializer)
        return self.shown(services.record_acceptance(by=self.user, **fields), 201)

    def destroy(self, request: Request, pk: str) -> Response:
        services.delete_acceptance(acceptance=self.get_object(), by=self.user)
        return Response(status=204)
