"""Freight contracts and their rate cards."""

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from contracts.models import Contract
from core.api.base import ScopedViewSet
from core.api.fields import DayField, NumberField, OwnRowField, RowSerializer
from freight import services
from freight.models import CardLine, Tariff
from freight.rules.limits import MOST_MONEY
from freight.selectors.cards import card_lines, with_rate_today
from freight.selectors.filters import CardLineFilters, TariffFilters
from freight.services.cards import FIELDS


class FreightTariffSerializer(RowSerializer[Tariff]):
    contract = OwnRowField[Contract](queryset=Contract.objects.all())

    class Meta:
        model = Tariff
        fields = ["id", "contract", "scheme"]


class TariffViewSet(ScopedViewSet[Tariff]):
    """Which scheme a contract's prices follow. It makes the contract a freight contract."""

    queryset = Tariff.objects.all()
    serializer_class = FreightTariffSerializer
    filterset_class = TariffFilters

    def create(self, request: Request) -> Response:
        """Put a contract under a scheme, or move one that has no orders and no invoices."""
        fields = self.valid(FreightTariffSerializer)
        return self.shown(services.set_tariff(by=self.user, **fields), 201)

    def destroy(self, request: Request, pk: str) -> Response:
        """The rate card stays, as the contract's rate table."""
        services.remove_tariff(tariff=self.get_object(), by=self.user)
        return Response(status=204)


class NewCardLineSerializer(RowSerializer[CardLine]):
    rate = NumberField(min_value=0, max_value=MOST_MONEY)
    starts_on = DayField(required=False, help_text="Left out, the day of the contract.")

    class Meta:
        model = CardLine
        fields = ["contract", *FIELDS, "rate"]


class CardLineSerializer(RowSerializer[CardLine]):
    rate = NumberField(allow_null=True, help_text="On `starts_on`.")
    rate_today = NumberField(
        allow_null=True, help_text="As amended. Null if the line is replaced or yet to start."
    )

    class Meta:
        model = CardLine
        fields = ["id", "contract", *FIELDS, "rate", "rate_today", "item"]


class CardLineViewSet(ScopedViewSet[CardLine]):
    """The breaks of lanes. A lane's lines from a later day replace all its earlier ones."""

    queryset = card_lines().order_by("contract_id", "lane", "-starts_on", "basis", "from_quantity")
    serializer_class = CardLineSerializer
    filterset_class = CardLineFilters

    def get_queryset(self) -> QuerySet[CardLine]:
        return with_rate_today(super().get_queryset(), timezone.localdate())

    @extend_schema(request=NewCardLineSerializer)
    def create(self, request: Request) -> Response:
        """Add a break, or change the one stored for that day. Orders keep their base prices."""
        fields = self.valid(NewCardLineSerializer)
        return self.shown(services.set_card_line(by=self.user, **fields), 201)

    def destroy(self, request: Request, pk: str) -> Response:
        services.delete_card_line(line=self.get_object(), by=self.user)
        return Response(status=204)
