from typing import Any

from django.conf import settings
from django.http import FileResponse
from django.urls import path
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter
from rest_framework.views import APIView

from contracts.models import Contract
from core import codec
from core.access import own_or_404, user_of
from core.api.base import ScopedViewSet
from core.api.fields import (
    DayField,
    NumberField,
    OwnRowField,
    RowSerializer,
    StepSerializer,
    StrictSerializer,
)
from core.api.idempotency import idempotent
from core.sentences import worded
from indexation.documents.adjustment import WRITERS, statement_file
from indexation.forms.certificates import StatementFileForm
from indexation.models import AdjustmentStatement, Certificate, CertifiedBill
from indexation.rules.formula.certificates import Reckoning
from indexation.rules.formula.terms import MOST_REVIEWS
from indexation.selectors.certificates import Standing, total_of, with_adjustments
from indexation.selectors.filters import CertificateFilters, StatementFilters
from indexation.services import adjustments, certificates


def _money(**options: Any) -> NumberField:
    return NumberField(14, 2, **options)


class CertifiedBillSerializer(StrictSerializer):
    group = serializers.CharField(max_length=200, allow_blank=True, required=False)
    amount = _money(help_text="The period's own, without VAT.")
    excluded = _money(required=False, help_text="The part of it that is not indexed.")


class CertificateSerializer(RowSerializer[Certificate]):
    bills = CertifiedBillSerializer(many=True)
    statement = serializers.IntegerField(source="statement_id", allow_null=True)
    adjustment = _money(allow_null=True, help_text="Its statement's total, with corrections.")

    class Meta:
        model = Certificate
        fields = [
            *("id", "contract", "number", "dated_on", "period_ends_on", "bills", "amount"),
            *("excluded", "currency", "status", "statement", "adjustment"),
        ]
        validators: list[Any] = []


class CertificateChangeSerializer(StrictSerializer):
    number = serializers.CharField(max_length=60)
    dated_on = DayField()
    period_ends_on = DayField()
    bills = CertifiedBillSerializer(many=True, allow_empty=False)

    def validate_bills(self, bills: list[dict[str, Any]]) -> list[CertifiedBill]:
        if any("amount" not in bill for bill in bills):
            self.fail("required")
        return [CertifiedBill(**bill) for bill in bills]


class NewCertificateSerializer(CertificateChangeSerializer):
    contract = OwnRowField[Contract](queryset=Contract.objects.all())


class IssueSerializer(StrictSerializer):
    expected_total = _money(required=False, help_text="Refuse if the sum is no longer this.")


class SettleCertificatesSerializer(IssueSerializer):
    contract = OwnRowField[Contract](queryset=Contract.objects.all())


class EarlierAdjustmentsSerializer(StrictSerializer):
    contract = OwnRowField[Contract](queryset=Contract.objects.all())
    paid = _money()
    until_on = DayField()
    reviews = serializers.IntegerField(min_value=0, max_value=MOST_REVIEWS, required=False)
    applied = serializers.DictField(
        child=NumberField(min_value=-99, max_value=9999),
        required=False,
        help_text="The last percentage, by group. The main formula's key is empty.",
    )


class StatementReversalSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=2000)
    later = serializers.IntegerField(
        min_value=0, required=False, help_text="How many later statements are reversed with it."
    )


class ReckoningSerializer(StrictSerializer):
    total = _money()
    own = _money()
    uncapped = _money()
    shares = serializers.ListField(child=serializers.DictField())
    corrections = serializers.ListField(child=serializers.DictField())
    factors = serializers.DictField(child=NumberField(20, 10), help_text="By group.")
    provisional = serializers.BooleanField()
    paid = NumberField(help_text="All adjustments so far, with this one.")
    cap_left = NumberField(allow_null=True)
    steps = StepSerializer(many=True)
    warnings = StepSerializer(many=True)


class CertificatePreviewSerializer(StrictSerializer):
    reckoning = ReckoningSerializer(allow_null=True)
    waits_for = StepSerializer(many=True)
    expected_total = _money(allow_null=True, help_text="With the earlier ones issued with it.")


class CertificatesStandingSerializer(StrictSerializer):
    currency = serializers.CharField()
    paid = NumberField()
    cap = NumberField(allow_null=True)
    cap_left = NumberField(allow_null=True)
    provisional = serializers.ListField(child=serializers.CharField())
    settlement = ReckoningSerializer(allow_null=True)


def _shown(reckoning: Reckoning) -> dict[str, Any]:
    sums = {"total": reckoning.adjustment.total, "paid": reckoning.after.paid}
    return {
        **codec.dump(reckoning.adjustment),
        **codec.dump(sums),
        "factors": codec.dump(reckoning.factors),
        "provisional": reckoning.provisional,
        "steps": worded(reckoning.steps),
        "warnings": worded(reckoning.warnings),
    }


class AdjustmentStatementSerializer(RowSerializer[AdjustmentStatement]):
    reversed_on = DayField(source="reversal.reversed_on", allow_null=True)
    reason = serializers.CharField(source="reversal.reason", allow_null=True)
    reckoning = serializers.SerializerMethodField()

    class Meta:
        model = AdjustmentStatement
        fields = [
            *("id", "contract", "number", "kind", "certificate", "issued_on", "total", "currency"),
            *("reversed_on", "reason", "reckoning"),
        ]
        validators: list[Any] = []

    @extend_schema_field(ReckoningSerializer)
    def get_reckoning(self, statement: AdjustmentStatement) -> dict[str, Any]:
        return _shown(statement.reckoning)


class CertificateViewSet(ScopedViewSet[Certificate]):
    """Payment certificates, under a clause that applies to payments."""

    queryset = with_adjustments(Certificate.objects.all())
    serializer_class = CertificateSerializer
    filterset_class = CertificateFilters

    @extend_schema(request=NewCertificateSerializer, responses={201: CertificateSerializer})
    @idempotent
    def create(self, request: Request) -> Response:
        """Enter one. Nothing is adjusted until it is issued."""
        fields = self.valid(NewCertificateSerializer)
        return self.shown(certificates.enter_certificate(by=self.user, **fields), 201)

    @extend_schema(request=CertificateChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Correct one that has no statement. `bills` replaces all of its bills."""
        row, fields = self.get_object(), self.valid(CertificateChangeSerializer, partial=True)
        return self.shown(certificates.change_certificate(certificate=row, by=self.user, **fields))

    def destroy(self, request: Request, pk: str) -> Response:
        """Remove one that has no statement."""
        certificates.remove_certificate(certificate=self.get_object(), by=self.user)
        return Response(status=204)

    @extend_schema(responses=CertificatePreviewSerializer)
    @action(detail=True)
    def preview(self, request: Request, pk: str) -> Response:
        """What its statement would say now, or what it waits for. Empty once it is issued."""
        row = self.get_object()
        through = Standing(row.contract, timezone.localdate()).through(row)
        reckoning, wait = (through[-1].reckoning, through[-1].wait) if through else (None, None)
        return Response(
            {
                "reckoning": reckoning and _shown(reckoning),
                "waits_for": worded(wait.reasons if wait else ()),
                "expected_total": reckoning and codec.dump(total_of(through)),
            }
        )

    @extend_schema(request=IssueSerializer, responses={201: AdjustmentStatementSerializer})
    @action(detail=True, methods=["post"])
    @idempotent
    def issue(self, request: Request, pk: str) -> Response:
        """Issue its statement, after those of any earlier certificates that have none."""
        row, fields = self.get_object(), self.valid(IssueSerializer)
        statement = adjustments.issue_statement(certificate=row, by=self.user, **fields)
        return Response(AdjustmentStatementSerializer(statement).data, 201)


class AdjustmentStatementViewSet(ScopedViewSet[AdjustmentStatement]):
    """What was issued for certificates. Those not reversed add up to the adjustments so far."""

    queryset = AdjustmentStatement.objects.select_related("reversal")
    serializer_class = AdjustmentStatementSerializer
    filterset_class = StatementFilters

    @extend_schema(
        request=SettleCertificatesSerializer, responses={201: AdjustmentStatementSerializer}
    )
    @action(detail=False, methods=["post"])
    @idempotent
    def settle(self, request: Request) -> Response:
        """Carry what late and revised figures change, with no new certificate."""
        fields = self.valid(SettleCertificatesSerializer)
        return self.shown(adjustments.settle_certificates(by=self.user, **fields), 201)

    @extend_schema(
        request=EarlierAdjustmentsSerializer, responses={201: AdjustmentStatementSerializer}
    )
    @action(detail=False, methods=["post"])
    @idempotent
    def earlier(self, request: Request) -> Response:
        """Record the adjustments made before Ratebook."""
        fields = self.valid(EarlierAdjustmentsSerializer)
        return self.shown(adjustments.record_earlier_adjustments(by=self.user, **fields), 201)

    @extend_schema(request=StatementReversalSerializer)
    @action(detail=True, methods=["post"])
    @idempotent
    def reverse(self, request: Request, pk: str) -> Response:
        """Needs an approver."""
        row, fields = self.get_object(), self.valid(StatementReversalSerializer)
        adjustments.reverse_statement(statement=row, by=self.user, **fields)
        return self.shown(row)

    @extend_schema(
        parameters=[
            OpenApiParameter("format", enum=list(WRITERS), default="pdf"),
            OpenApiParameter("language", enum=list(dict(settings.LANGUAGES))),
        ],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    @action(detail=True)
    def document(self, request: Request, pk: str) -> FileResponse:
        """The statement as a file."""
        row = self.get_object()
        return statement_file(row, **StatementFileForm(request.query_params).asked_for())


class StandingView(APIView):
    @extend_schema(responses=CertificatesStandingSerializer)
    def get(self, request: Request, contract_id: int) -> Response:
        """The sum of a contract's adjustments, what is left of its cap, and what can be settled."""
        contract = own_or_404(Contract, user_of(request), contract_id)
        standing = Standing(contract, timezone.localdate())
        sums = {"paid": standing.past.paid, "cap": standing.cap, "cap_left": standing.cap_left}
        return Response(
            {
                **codec.dump(sums),
                "currency": standing.currency,
                "provisional": standing.provisional_numbers,
                "settlement": standing.settlement and _shown(standing.settlement),
            }
        )


router = SimpleRouter()
router.register("certificates", CertificateViewSet)
router.register("adjustment-statements", AdjustmentStatementViewSet)

urlpatterns = [
    *router.urls,
    path("contracts/<int:contract_id>/adjustments/", StandingView.as_view(), name="adjustments"),
]
