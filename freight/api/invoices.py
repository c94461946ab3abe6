"""Checks of carriers' invoices. An invoice comes in as an import of the kind `freight-invoice`."""

from django.http import FileResponse
from django_filters import CharFilter
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from contracts.selectors.filters import IdFilter
from core.access import own_or_404, user_of
from core.api.base import ScopedViewSet
from core.api.fields import NumberField, RowSerializer, StrictSerializer
from freight import services
from freight.api.factors import FreightFactorSerializer
from freight.api.fields import asked
from freight.api.files import A_FILE, FormatQuerySerializer
from freight.documents.claim import claim_file
from freight.models import Invoice, InvoiceLine
from freight.models.adjustment_columns import PERCENT_FIELDS
from freight.selectors import filters
from freight.selectors.invoices import own_differences


class InvoiceFilters(filters.InvoiceFilters):
    number = CharFilter()


class InvoiceLineFilters(filters.InvoiceLineFilters):
    order = IdFilter()


class FreightInvoiceSerializer(RowSerializer[Invoice]):
    balance = NumberField(15, 2, help_text="What the carrier owes back.")

    class Meta:
        model = Invoice
        fields = [
            *("id", "contract", "number", "currency", "tolerance", "is_outdated", "checked_at"),
            *("line_count", "differing_count", "unchecked_count"),
            *("billed", "overbilled", "underbilled", "balance"),
        ]


class OwnDifferenceSerializer(StrictSerializer):
    factor = FreightFactorSerializer()
    amount = NumberField(
        15, 2, help_text="About how much more the lines cost by the published factor than by ours."
    )


class FreightInvoiceDetailSerializer(FreightInvoiceSerializer):
    own_differences = serializers.SerializerMethodField(help_text="They are no part of the claim.")

    class Meta(FreightInvoiceSerializer.Meta):
        fields = [*FreightInvoiceSerializer.Meta.fields, "own_differences"]

    @extend_schema_field(OwnDifferenceSerializer(many=True))
    def get_own_differences(self, invoice: Invoice) -> object:
        return OwnDifferenceSerializer(own_differences(invoice), many=True).data


class InvoiceToleranceSerializer(RowSerializer[Invoice]):
    class Meta:
        model = Invoice
        fields = ["tolerance"]


class InvoiceViewSet(ScopedViewSet[Invoice]):
    """Checked invoices. To add one, post its file to `imports/upload/` as `freight-invoice`."""

    queryset = Invoice.objects.all()
    serializer_class = FreightInvoiceDetailSerializer
    filterset_class = InvoiceFilters

    def get_serializer_class(self) -> type[serializers.BaseSerializer[Invoice]]:
        return FreightInvoiceSerializer if self.action == "list" else FreightInvoiceDetailSerializer

    def destroy(self, request: Request, pk: str) -> Response:
        services.delete_invoice(invoice=self.get_object(), by=self.user)
        return Response(status=204)

    @extend_schema(request=InvoiceToleranceSerializer)
    @action(["POST"], detail=True)
    def check(self, request: Request, pk: str) -> Response:
        """Check it again. A long invoice is done in the background, while `is_outdated` is true."""
        row = self.get_object()
        tolerance = self.valid(InvoiceToleranceSerializer).get("tolerance", row.tolerance)
        return self.shown(services.check_again(invoice=row, tolerance=tolerance, by=self.user))


class ClaimView(APIView):
    @extend_schema(parameters=[FormatQuerySerializer], responses=A_FILE)
    def get(self, request: Request, invoice_id: int) -> FileResponse:
        """The lines that differ, as a claim to send to the carrier."""
        invoice = own_or_404(Invoice, user_of(request), invoice_id)
        return claim_file(invoice, asked(request, FormatQuerySerializer)["format"])


class FreightInvoiceLineSerializer(RowSerializer[InvoiceLine]):
    explanation = serializers.CharField(allow_blank=True)

    class Meta:
        model = InvoiceLine
        fields = [
            *("id", "invoice", "position", *InvoiceLine.STATED, "verdict", "order", "publication"),
            *("ordered_on", "base_price", *PERCENT_FIELDS),
            *("expected", "difference", "cause", "explanation"),
        ]


class InvoiceLineViewSet(ScopedViewSet[InvoiceLine]):
    """What each line billed, what the published factors give, and the likely cause of a gap."""

    queryset = InvoiceLine.objects.all()
    serializer_class = FreightInvoiceLineSerializer
    filterset_class = InvoiceLineFilters
