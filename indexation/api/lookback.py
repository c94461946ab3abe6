from typing import Any

from django.db.models import QuerySet
from django.urls import path
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from contracts.models import Contract
from core.access import own_or_404, scoped, user_of
from core.api.fields import DayField, MonthField, NumberField, RowSerializer, StrictSerializer
from indexation.models import Favours, Outcome, Verdict
from indexation.selectors import clause_of, portfolio
from indexation.selectors.lookback import look_back


class PastMonthSerializer(StrictSerializer):
    month = MonthField()
    on = DayField(help_text="The first day that qualified, or else the last one looked at.")
    outcome = serializers.ChoiceField(Outcome.choices)
    measured_percent = NumberField(30, 10, allow_null=True)
    applied_percent = NumberField(30, 10, allow_null=True)
    figure_month = MonthField(allow_null=True)
    signed_on = DayField(allow_null=True, help_text="Of a recalculation that was really signed.")
    orders = serializers.IntegerField()
    difference = NumberField(
        30, 2, allow_null=True, help_text="How much more those orders would have cost."
    )
    favours = serializers.ChoiceField(Favours.choices, allow_blank=True)


class ClaimableSerializer(RowSerializer[Verdict]):
    contract_number = serializers.CharField(source="contract.number")
    currency = serializers.CharField(source="contract.currency")

    class Meta:
        model = Verdict
        fields = [
            *("contract", "contract_number", "checked_on", "measured_percent", "move_percent"),
            *("favours", "yearly_amount", "currency", "basis"),
        ]


class ClaimTotalSerializer(StrictSerializer):
    currency = serializers.CharField()
    yearly_amount = NumberField(30, 2)


class SideClaimsSerializer(StrictSerializer):
    contracts = serializers.IntegerField()
    without_amount = serializers.IntegerField()
    totals = ClaimTotalSerializer(many=True)


class PortfolioSerializer(StrictSerializer):
    us = SideClaimsSerializer()
    them = SideClaimsSerializer()


class LookBackView(APIView):
    @extend_schema(responses=PastMonthSerializer(many=True))
    def get(self, request: Request, contract_id: int) -> Response:
        """Month by month: whether a request would have qualified, and what it was worth.

        Each month is a what-if of its own, so the differences do not add up.
        """
        clause = clause_of(own_or_404(Contract, user_of(request), contract_id))
        months = look_back(clause, timezone.localdate()) if clause else []
        return Response(PastMonthSerializer(months, many=True).data)


class PortfolioView(APIView):
    @extend_schema(responses=PortfolioSerializer)
    def get(self, request: Request) -> Response:
        """The yearly amounts that we, and the other sides, could claim now."""
        claims = portfolio.claims_by_side(user_of(request), timezone.localdate())
        return Response(PortfolioSerializer(claims).data)


class ClaimableView(generics.ListAPIView[Any]):
    """The contracts that may be recalculated now, the largest amount first."""

    serializer_class = ClaimableSerializer
    filterset_class = portfolio.ClaimFilter

    def get_queryset(self) -> QuerySet[Verdict]:
        if getattr(self, "swagger_fake_view", False):
            return Verdict.objects.none()
        verdicts = portfolio.claimable(timezone.localdate()).prefetch_related("contract")
        return scoped(verdicts, user_of(self.request))


urlpatterns = [
    path("contracts/<int:contract_id>/look-back/", LookBackView.as_view(), name="look-back"),
    path("portfolio/", PortfolioView.as_view(), name="portfolio"),
    path("portfolio/contracts/", ClaimableView.as_view(), name="claimable"),
]
