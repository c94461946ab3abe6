"""Reports on the whole book. Currencies are never added together."""

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import user_of
from core.api.fields import DayField, NumberField, StrictSerializer
from core.models import Role
from lending.api.base import amount, asked
from lending.selectors import positions
from lending.services import forecasts


class LoanHoldingSerializer(StrictSerializer):
    currency = serializers.CharField()
    product = serializers.CharField(allow_blank=True, help_text="Empty in a currency's total.")
    facilities = serializers.IntegerField()
    limit = amount()
    outstanding = amount()
    unused = amount()
    reserved = amount()
    unpaid = amount()
    rate_percent = NumberField(allow_null=True, help_text="Weighted by what is outstanding.")
    owed_back = amount(help_text="To customers who overpaid, on finished facilities too.")


class LoanAgeBandSerializer(StrictSerializer):
    currency = serializers.CharField()
    from_days = serializers.IntegerField()
    to_days = serializers.IntegerField(allow_null=True)
    facilities = serializers.IntegerField()
    unpaid = amount()
    outstanding = amount()


class LoanMonthSerializer(StrictSerializer):
    currency = serializers.CharField()
    month = serializers.CharField(source="period")
    principal = amount()
    interest = amount()
    fees = amount()
    shifted_interest = amount(help_text="The interest after the benchmark shift.")


class LoanProjectionSerializer(StrictSerializer):
    on = DayField(help_text="The payments are those after this day.")
    shift_percent = NumberField(4, 2)
    facilities = serializers.IntegerField()
    left_out = serializers.IntegerField(help_text="For a missing figure or a forbidden event.")
    months = LoanMonthSerializer(many=True)


class LoanForecastSerializer(StrictSerializer):
    projection = LoanProjectionSerializer(allow_null=True, help_text="Null until worked out.")
    is_kept = serializers.BooleanField(help_text="The book is too large to project at once.")
    is_coming = serializers.BooleanField(help_text="A newer projection is on its way.")


class LoanShiftSerializer(StrictSerializer):
    shift_percent = NumberField(
        4,
        2,
        min_value=-forecasts.LARGEST_SHIFT_PERCENT,
        max_value=forecasts.LARGEST_SHIFT_PERCENT,
        required=False,
        help_text="Percentage points added to each benchmark from its next fixing. By default 1.",
    )


class ReportViewSet(viewsets.ViewSet):
    @extend_schema(responses=LoanHoldingSerializer(many=True))
    @action(detail=False)
    def portfolio(self, request: Request) -> Response:
        """The running facilities by currency and product, as last posted."""
        holdings = positions.portfolio(user_of(request).organisation_id)
        return Response(LoanHoldingSerializer(holdings, many=True).data)

    @extend_schema(responses=LoanAgeBandSerializer(many=True))
    @action(detail=False)
    def arrears(self, request: Request) -> Response:
        """Facilities by the age of their oldest unpaid due."""
        bands = positions.arrears(user_of(request).organisation_id, timezone.localdate())
        return Response(LoanAgeBandSerializer(bands, many=True).data)

    @extend_schema(parameters=[LoanShiftSerializer], responses=LoanForecastSerializer)
    @action(detail=False, url_path="cash-flow")
    def cash_flow(self, request: Request) -> Response:
        """Expected payments by month, and the interest after a benchmark shift."""
        organisation_id, query = (
            user_of(request).organisation_id,
            asked(request, LoanShiftSerializer),
        )
        found = forecasts.forecast(organisation_id, today=timezone.localdate(), **query)
        return Response(LoanForecastSerializer(found).data)

    @extend_schema(request=LoanShiftSerializer, responses={202: None})
    @cash_flow.mapping.post
    def order_cash_flow(self, request: Request) -> Response:
        """Have a large book's projection worked out anew, in the background."""
        user_of(request).require(Role.OFFICER)
        body = LoanShiftSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        forecasts.request_forecast(by=user_of(request), **body.validated_data)
        return Response(status=202)
