"""The bank's own exchange rates and price list. They are read like any other series."""

from decimal import Decimal

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import user_of
from core.api.fields import DayField, NumberField, StrictSerializer
from core.models import Role
from lending import services


class BankRateSerializer(StrictSerializer):
    on = DayField()
    currency = serializers.RegexField("^[A-Z]{3}$")
    rate = NumberField(14, 8, min_value=Decimal("0.00000001"), help_text="Euros per unit.")


class AmendmentFeeSerializer(StrictSerializer):
    on = DayField(help_text="In force from.")
    fee = NumberField(14, 2, min_value=Decimal("0.01"), help_text="In euros.")


class PriceViewSet(viewsets.ViewSet):
    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        user_of(request).require(Role.OFFICER)

    @extend_schema(request=BankRateSerializer, responses=BankRateSerializer)
    @action(["POST"], detail=False, url_path="exchange-rate")
    def exchange_rate(self, request: Request) -> Response:
        """Store a day's selling rate in the series `bank-usd`, or that of another currency."""
        body = BankRateSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        on, currency, rate = (body.validated_data[name] for name in ("on", "currency", "rate"))
        services.set_bank_rates(currency=currency, rates={on: rate}, by=user_of(request))
        return Response(body.data)

    @extend_schema(request=AmendmentFeeSerializer, responses=AmendmentFeeSerializer)
    @action(["POST"], detail=False, url_path="amendment-fee")
    def amendment_fee(self, request: Request) -> Response:
        """Store the fee for an amendment in the series `amendment-fee`."""
        body = AmendmentFeeSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        services.set_amendment_fee(by=user_of(request), **body.validated_data)
        return Response(body.data)
