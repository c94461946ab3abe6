from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from contracts.selectors.filters import IdFilter
from core.api.base import ScopedViewSet
from core.api.fields import RowSerializer
from core.lists import SearchFilterSet
from lending import services
from lending.models import Agreement


class CreditAgreementSerializer(RowSerializer[Agreement]):
    class Meta:
        model = Agreement
        fields = ["id", "number", "customer", "signed_on", "note"]
        validators: list[Any] = []


class CreditAgreementChangeSerializer(CreditAgreementSerializer):
    class Meta(CreditAgreementSerializer.Meta):
        fields = ["number", "signed_on", "note"]


class AgreementFilters(SearchFilterSet):
    search_fields = ["number", "customer__name"]

    customer = IdFilter()

    class Meta:
        model = Agreement
        fields = ["number"]


class AgreementViewSet(ScopedViewSet[Agreement]):
    """Credit agreements. The customer is a party."""

    queryset = Agreement.objects.all()
    serializer_class = CreditAgreementSerializer
    filterset_class = AgreementFilters

    @extend_schema(responses={201: CreditAgreementSerializer})
    def create(self, request: Request) -> Response:
        fields = self.valid(CreditAgreementSerializer)
        return self.shown(services.create_agreement(by=self.user, **fields), 201)

    @extend_schema(request=CreditAgreementChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        row = self.get_object()
        fields = {name: getattr(row, name) for name in CreditAgreementChangeSerializer.Meta.fields}
        fields |= self.valid(CreditAgreementChangeSerializer, partial=True)
        return self.shown(services.change_agreement(agreement=row, by=self.user, **fields))
