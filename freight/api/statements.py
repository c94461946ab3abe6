"""A month's orders by the other party: the totals, and each party's statement as a file."""

from typing import Any

from django.http import FileResponse
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from contracts.models import Party
from core.access import own_or_404, scoped, user_of
from core.api.fields import MonthField, StrictSerializer
from core.dates import Month
from freight.api.fields import asked
from freight.api.files import A_FILE, FormatQuerySerializer
from freight.documents.statement import statement_file
from freight.models import TransportOrder
from freight.selectors.statements import AMOUNTS, Statement, latest_month, totals_by_party


class MonthQuerySerializer(serializers.Serializer[Any]):
    month = MonthField(required=False, help_text="Left out, the month of the latest order.")


class StatementQuerySerializer(MonthQuerySerializer, FormatQuerySerializer):
    pass


def _month(request: Request, query: dict[str, Any]) -> Month:
    orders = scoped(TransportOrder.objects.all(), user_of(request))
    return query.get("month") or latest_month(orders, timezone.localdate())


class FreightTotalsSerializer(StrictSerializer):
    month = MonthField()
    party = serializers.IntegerField()
    party_name = serializers.CharField()
    currency = serializers.CharField()
    order_count = serializers.IntegerField()
    waiting_count = serializers.IntegerField(help_text="These orders are in none of the totals.")
    vars().update({f"{name}_total": serializers.DecimalField(None, 2) for name in AMOUNTS})


class StatementsView(generics.GenericAPIView[TransportOrder]):
    queryset = TransportOrder.objects.all()

    @extend_schema(parameters=[MonthQuerySerializer], responses=FreightTotalsSerializer(many=True))
    def get(self, request: Request) -> Response:
        """A month's totals for each party and currency."""
        month = _month(request, asked(request, MonthQuerySerializer))
        totals = totals_by_party(scoped(self.get_queryset(), user_of(request)), month)
        page: Any = self.paginate_queryset(totals)
        rows = [row | {"month": month} for row in page]
        return self.get_paginated_response(FreightTotalsSerializer(rows, many=True).data)


class StatementView(APIView):
    @extend_schema(parameters=[StatementQuerySerializer], responses=A_FILE)
    def get(self, request: Request, party_id: int) -> FileResponse:
        """A party's statement for a month: a PDF, or a workbook with live formulas."""
        party = own_or_404(Party, user_of(request), party_id)
        query = asked(request, StatementQuerySerializer)
        return statement_file(Statement(party, _month(request, query)), query["format"])
