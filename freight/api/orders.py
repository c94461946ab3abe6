"""Transport orders, and quotes that save none."""

from typing import Any

from django_filters import CharFilter
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from contracts.api.timeline import TimelineViewSet
from contracts.models import Contract
from core.api.fields import OwnRowField, RowSerializer, StepSerializer
from core.api.idempotency import idempotent
from core.sentences import worded
from freight import services
from freight.api.factors import FreightFactorSerializer
from freight.api.fields import CurrencyField, asked
from freight.models import Scheme, TransportOrder
from freight.selectors import filters, quotes
from freight.selectors.prices import steps_of

_SHIPMENT = [name for name in TransportOrder.STATED if name != "reference"]
_PRICE = ["scheme", "currency", "base_price", "state", *TransportOrder.ADJUSTED]


class OrderFilters(filters.OrderFilters):
    reference = CharFilter()


class TransportOrderChangeSerializer(RowSerializer[TransportOrder]):
    class Meta:
        model = TransportOrder
        fields = [*TransportOrder.STATED]
        validators: list[Any] = []


class NewTransportOrderSerializer(TransportOrderChangeSerializer):
    class Meta(TransportOrderChangeSerializer.Meta):
        fields = ["contract", *TransportOrder.STATED]


class TransportOrderSerializer(TransportOrderChangeSerializer):
    class Meta(TransportOrderChangeSerializer.Meta):
        fields = ["id", "contract", *TransportOrder.STATED, *_PRICE]


class FreightQuoteSerializer(TransportOrderChangeSerializer):
    factor = serializers.SerializerMethodField()
    steps = serializers.SerializerMethodField()

    class Meta(TransportOrderChangeSerializer.Meta):
        fields = [*_SHIPMENT, *_PRICE, "factor", "steps"]

    @extend_schema_field(FreightFactorSerializer(allow_null=True))
    def get_factor(self, order: TransportOrder) -> Any:
        """The factor that prices it, or the one that it waits for."""
        factor = quotes.factor_of(order)
        return factor and FreightFactorSerializer(factor).data

    @extend_schema_field(StepSerializer(many=True))
    def get_steps(self, order: TransportOrder) -> list[dict[str, Any]]:
        return worded(steps_of(order))


class TransportOrderDetailSerializer(FreightQuoteSerializer):
    class Meta(FreightQuoteSerializer.Meta):
        fields = [*TransportOrderSerializer.Meta.fields, "factor", "steps"]


class OrderViewSet(TimelineViewSet[TransportOrder]):
    """Each is priced by the month it was taken. `real_price` is null while it waits."""

    queryset = TransportOrder.objects.all()
    serializer_class = TransportOrderDetailSerializer
    filterset_class = OrderFilters

    def get_serializer_class(self) -> type[serializers.BaseSerializer[TransportOrder]]:
        return TransportOrderSerializer if self.action == "list" else TransportOrderDetailSerializer

    @extend_schema(request=NewTransportOrderSerializer)
    @idempotent
    def create(self, request: Request) -> Response:
        """Without `agreed_price`, the base price comes from the rate card."""
        fields = self.valid(NewTransportOrderSerializer)
        return self.shown(services.record_order(by=self.user, **fields), 201)

    @extend_schema(request=TransportOrderChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """It is priced again, by the rate card as it now stands."""
        row, fields = self.get_object(), self.valid(TransportOrderChangeSerializer, partial=True)
        return self.shown(services.change_order(order=row, by=self.user, **fields))

    def destroy(self, request: Request, pk: str) -> Response:
        services.delete_order(order=self.get_object(), by=self.user)
        return Response(status=204)


class QuoteQuerySerializer(TransportOrderChangeSerializer):
    contract = OwnRowField[Contract](queryset=quotes.freight_contracts(), required=False)
    scheme = OwnRowField[Scheme](queryset=Scheme.objects.all(), required=False)
    currency = CurrencyField(required=False)

    class Meta(TransportOrderChangeSerializer.Meta):
        fields = ["contract", "scheme", "currency", *_SHIPMENT]


class QuoteView(APIView):
    @extend_schema(parameters=[QuoteQuerySerializer], responses=FreightQuoteSerializer)
    def get(self, request: Request) -> Response:
        """Price a shipment under a contract, or under a scheme and a currency. Nothing is saved."""
        order = quotes.quote(**asked(request, QuoteQuerySerializer))
        return Response(FreightQuoteSerializer(order).data)
