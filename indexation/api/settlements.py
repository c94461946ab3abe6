from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from contracts.api.serializers import AmendmentAnswerSerializer
from contracts.models import Amendment
from core.api.base import ScopedViewSet
from core.api.fields import MonthField, OwnRowField, RowSerializer
from indexation import services
from indexation.models import Settlement
from indexation.selectors.settlements import ANSWER


class SettlementSerializer(RowSerializer[Settlement]):
    index_month = MonthField(allow_null=True)

    class Meta:
        model = Settlement
        fields = ["id", "amendment", *ANSWER]
        validators: list[Any] = []


class NewSettlementSerializer(AmendmentAnswerSerializer):
    """The answer for an amendment that has already been typed in."""

    amendment = OwnRowField[Amendment](queryset=Amendment.objects.all())


class SettlementViewSet(ScopedViewSet[Settlement]):
    """Whether each typed amendment takes the place of a recalculation."""

    queryset = Settlement.objects.all()
    serializer_class = SettlementSerializer

    @extend_schema(request=NewSettlementSerializer, responses={201: SettlementSerializer})
    def create(self, request: Request) -> Response:
        """Answer for an amendment, or correct its answer."""
        fields = self.valid(NewSettlementSerializer)
        return self.shown(services.settle_amendment(by=self.user, **fields), 201)
