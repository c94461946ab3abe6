"""Items, their dated rates, and the orders priced at them."""

from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from contracts import selectors, services
from contracts.api import filters, serializers
from contracts.models import Order, Rate, RateItem
from core.access import scoped
from core.api.base import ScopedViewSet
from core.api.idempotency import idempotent
from core.sentences import worded

_takes_a_day = extend_schema(parameters=[serializers.DayQuerySerializer])


def _asked(request: Request, serializer: type[Serializer[Any]]) -> dict[str, Any]:
    query = serializer(data=request.query_params)
    query.is_valid(raise_exception=True)
    return {"on": timezone.localdate(), **query.validated_data}


def _rate_and_why(item: RateItem, on: date) -> Response:
    answer = {
        "item": item,
        "on": on,
        "rate": selectors.rate_in_force(item, on),
        "steps": worded(selectors.why_rate(item, on)),
    }
    return Response(serializers.RateInForceSerializer(answer).data)


@extend_schema_view(list=_takes_a_day, retrieve=_takes_a_day)
class RateItemViewSet(ScopedViewSet[RateItem]):
    """What contracts price, each with its rate on a day."""

    queryset = RateItem.objects.prefetch_related("table")
    serializer_class = serializers.RateItemSerializer
    filterset_class = filters.ItemFilters

    def _day(self) -> date:
        day: date = _asked(self.request, serializers.DayQuerySerializer)["on"]
        return day

    def get_queryset(self) -> QuerySet[RateItem]:
        items = super().get_queryset()
        if getattr(self, "swagger_fake_view", False):
            return items
        is_read = self.request.method == "GET"
        return selectors.with_rate(items, self._day() if is_read else timezone.localdate())

    @extend_schema(request=serializers.NewRateItemSerializer)
    def create(self, request: Request) -> Response:
        """Add an item with its first rate. Without a code it takes the next number."""
        fields = self.valid(serializers.NewRateItemSerializer)
        return self.shown(services.add_item(by=self.user, **fields), 201)

    @extend_schema(request=serializers.RateItemChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        item = self.get_object()
        fields = self.valid(serializers.RateItemChangeSerializer, partial=True)
        return self.shown(services.change_item(item=item, by=self.user, **fields))

    def destroy(self, request: Request, pk: str) -> Response:
        services.delete_item(item=self.get_object(), by=self.user)
        return Response(status=204)

    @_takes_a_day
    @extend_schema(responses=serializers.RateInForceSerializer)
    @action(["GET"], detail=True)
    def rate(self, request: Request, pk: str) -> Response:
        """The item's rate on a day, and why. `amount` is null if it has none that day."""
        return _rate_and_why(self.get_object(), self._day())


class RateViewSet(ScopedViewSet[Rate]):
    """Every dated rate, including those of reversed amendments."""

    queryset = Rate.objects.prefetch_related("amendment__reversal")
    serializer_class = serializers.DatedRateSerializer
    filterset_class = filters.RateFilters

    @extend_schema(request=serializers.NewDatedRateSerializer)
    def create(self, request: Request) -> Response:
        """Add a rate that the contract itself sets, or correct the one that starts that day."""
        fields = self.valid(serializers.NewDatedRateSerializer)
        return self.shown(services.set_rate(by=self.user, **fields), 201)

    def destroy(self, request: Request, pk: str) -> Response:
        services.delete_rate(rate=self.get_object(), by=self.user)
        return Response(status=204)

    @extend_schema(
        parameters=[serializers.RateQuerySerializer], responses=serializers.RateInForceSerializer
    )
    @action(["GET"], detail=False, url_path="in-force")
    def in_force(self, request: Request) -> Response:
        """An item's rate on a day, and why, for a system that knows numbers and codes, not ids."""
        asked = _asked(request, serializers.RateQuerySerializer)
        items = scoped(RateItem.objects.select_related("contract"), self.user)
        item = get_object_or_404(
            items,
            contract__organisation=self.user.organisation_id,
            contract__number=asked["contract_number"],
            code=asked["item_code"],
        )
        return _rate_and_why(item, asked["on"])


class OrderViewSet(ScopedViewSet[Order]):
    """Lines of orders, each priced at the rate in force on the day that the clause names."""

    queryset = Order.objects.prefetch_related("contract")
    serializer_class = serializers.ContractOrderSerializer
    filterset_class = filters.OrderFilters

    def get_queryset(self) -> QuerySet[Order]:
        return selectors.priced(super().get_queryset())

    @extend_schema(responses=serializers.ContractOrderDetailSerializer)
    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """The line with its VAT, and the steps that led to its price."""
        return Response(serializers.ContractOrderDetailSerializer(self.get_object()).data)

    @extend_schema(request=serializers.ContractOrderChangeSerializer)
    @idempotent
    def create(self, request: Request) -> Response:
        """Without a reference it takes the next number."""
        fields = self.valid(serializers.ContractOrderChangeSerializer)
        return self.shown(services.record_order(by=self.user, **fields), 201)

    @extend_schema(request=serializers.ContractOrderChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Correct the line, or record its delivery."""
        order = self.get_object()
        fields = self.valid(serializers.ContractOrderChangeSerializer, partial=True)
        return self.shown(services.change_order(order=order, by=self.user, **fields))

    def destroy(self, request: Request, pk: str) -> Response:
        services.delete_order(order=self.get_object(), by=self.user)
        return Response(status=204)
