from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from contracts.models import Contract, Side
from core.api.base import ScopedViewSet
from core.api.fields import (
    DayField,
    MonthField,
    NumberField,
    OwnRowField,
    RowSerializer,
    StepSerializer,
    StrictSerializer,
)
from core.api.idempotency import idempotent
from core.sentences import worded
from core.steps import as_json
from indexation import services
from indexation.api.results import RecalculationResultSerializer
from indexation.models import RecalculatedRate, Recalculation
from indexation.selectors import NextStep, next_step, out_of_date
from indexation.selectors.filters import RequestFilters


class RecalculatedRateSerializer(RowSerializer[RecalculatedRate]):
    class Meta:
        model = RecalculatedRate
        fields = [
            *("item", "code", "name", "unit", "group"),
            *("old_rate", "base_rate", "new_rate", "claimed_rate"),
        ]


class RecalculationSummarySerializer(RowSerializer[Recalculation]):
    class Meta:
        model = Recalculation
        fields = [
            *("id", "contract", "number", "status", "initiator", "requested_on", "note", "kind"),
            *("eligible", "applied_percent", "claimed_percent", "ordered_value"),
            *("prepared_by", "approved_by", "approved_on", "closed_on", "reason", "amendment"),
        ]
        validators: list[Any] = []


class OpenFigureSerializer(StrictSerializer):
    series = serializers.CharField()
    month = MonthField()
    on = DayField(help_text="Its publication day, as estimated or as given.")
    value = serializers.CharField(allow_null=True, help_text="As entered for this request.")


class RecalculationProgressSerializer(StrictSerializer):
    open_figures = OpenFigureSerializer(many=True)
    next_step = serializers.ChoiceField(NextStep.values, allow_null=True)
    out_of_date = StepSerializer(allow_null=True)


class RecalculationSerializer(RecalculationSummarySerializer):
    version = serializers.CharField()
    progress = serializers.SerializerMethodField()
    result = RecalculationResultSerializer(source="calculation")
    claim = serializers.SerializerMethodField()
    lines = RecalculatedRateSerializer(many=True)

    class Meta(RecalculationSummarySerializer.Meta):
        fields = [
            *RecalculationSummarySerializer.Meta.fields,
            *("version", "progress", "result", "claim", "lines"),
        ]

    @extend_schema_field(RecalculationProgressSerializer)
    def get_progress(self, request: Recalculation) -> dict[str, object]:
        stale = out_of_date(request)
        releases = request.open_releases if request.is_open else ()
        return {
            "open_figures": [
                as_json(one) | {"series": one.series or request.series.code} for one in releases
            ],
            "next_step": next_step(request, stale),
            "out_of_date": worded([stale])[0] if stale else None,
        }

    @extend_schema_field(StepSerializer(many=True))
    def get_claim(self, request: Recalculation) -> list[dict[str, Any]]:
        return worded(request.claim_steps)


class ClaimedRateSerializer(StrictSerializer):
    item = serializers.IntegerField()
    rate = NumberField(min_value=0)


class RecalculationChangeSerializer(StrictSerializer):
    requested_on = DayField(required=False)
    note = serializers.CharField(max_length=500, required=False, allow_blank=True)
    ordered_value = NumberField(14, 2, min_value=0, required=False, allow_null=True)
    claimed_percent = NumberField(10, 6, required=False, allow_null=True)
    claimed_rates = ClaimedRateSerializer(many=True, required=False)

    def validate_claimed_rates(self, claims: list[dict[str, Any]]) -> dict[int, object]:
        by_item = {claim["item"]: claim["rate"] for claim in claims}
        if len(by_item) < len(claims):
            raise serializers.ValidationError(_("An item is given twice."))
        return by_item


class NewRecalculationSerializer(RecalculationChangeSerializer):
    """Ours, and a draft, unless `initiator` names the other side."""

    contract = OwnRowField[Contract](queryset=Contract.objects.all())
    requested_on = DayField()
    initiator = serializers.ChoiceField(Side.values, required=False)


class RecalculationApprovalSerializer(StrictSerializer):
    version = serializers.CharField(
        max_length=64, required=False, help_text="Refuses the call if the result has changed since."
    )


class RecalculationSigningSerializer(RecalculationApprovalSerializer):
    signed_on = DayField()
    effective_on = DayField(required=False, allow_null=True)
    recount_orders = serializers.BooleanField(default=True)


class RecalculationReasonSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=500, allow_blank=True, default="")


class PublicationDaySerializer(StrictSerializer):
    published_on = DayField(help_text="A day after the request's says that it was not out yet.")
    value = NumberField(
        15, 8, required=False, allow_null=True, help_text="The figure, if it is not stored yet."
    )
    series = serializers.CharField(
        max_length=50, required=False, help_text="Its code, where several figures are open."
    )
    month = MonthField(required=False, help_text="Where several figures of that series are open.")


class RecalculationViewSet(ScopedViewSet[Recalculation]):
    """Requests to recalculate. A signed one is undone by reversing its amendment."""

    queryset = Recalculation.objects.all()
    serializer_class = RecalculationSerializer
    filterset_class = RequestFilters

    def get_serializer_class(self) -> type[serializers.BaseSerializer[Recalculation]]:
        return RecalculationSummarySerializer if self.action == "list" else RecalculationSerializer

    @extend_schema(request=NewRecalculationSerializer, responses={201: RecalculationSerializer})
    def create(self, request: Request) -> Response:
        """Enter a request and work it out. It is kept even if it does not qualify."""
        fields = self.valid(NewRecalculationSerializer)
        return self.shown(services.create_request(by=self.user, **fields), 201)

    @extend_schema(request=RecalculationChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Work it out again on the contract as it now stands. The body may be empty."""
        row, fields = self.get_object(), self.valid(RecalculationChangeSerializer)
        return self.shown(services.change_request(request=row, by=self.user, **fields))

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def send(self, request: Request, pk: str) -> Response:
        """Record that the notice went out."""
        return self.shown(services.send_request(request=self.get_object(), by=self.user))

    @extend_schema(request=PublicationDaySerializer)
    @action(["POST"], detail=True, url_path="publication-day")
    def confirm_day(self, request: Request, pk: str) -> Response:
        """Confirm, for this request alone, a day that was only estimated, or give a figure."""
        row, fields = self.get_object(), self.valid(PublicationDaySerializer)
        return self.shown(services.confirm_release_day(request=row, by=self.user, **fields))

    @extend_schema(request=RecalculationApprovalSerializer)
    @action(["POST"], detail=True)
    def approve(self, request: Request, pk: str) -> Response:
        """By an approver who did not prepare it."""
        row, fields = self.get_object(), self.valid(RecalculationApprovalSerializer)
        return self.shown(services.approve_request(request=row, by=self.user, **fields))

    @extend_schema(request=RecalculationSigningSerializer)
    @action(["POST"], detail=True)
    @idempotent
    def sign(self, request: Request, pk: str) -> Response:
        """Create the amendment and its dated rates."""
        row, fields = self.get_object(), self.valid(RecalculationSigningSerializer)
        services.sign_amendment(request=row, by=self.user, **fields)
        return self.shown(row)

    @extend_schema(request=RecalculationReasonSerializer)
    @action(["POST"], detail=True)
    def reject(self, request: Request, pk: str) -> Response:
        """A reason is needed."""
        row, fields = self.get_object(), self.valid(RecalculationReasonSerializer)
        return self.shown(services.reject_request(request=row, by=self.user, **fields))

    @extend_schema(request=RecalculationReasonSerializer)
    @action(["POST"], detail=True)
    def withdraw(self, request: Request, pk: str) -> Response:
        """Close it without changing a rate."""
        row, fields = self.get_object(), self.valid(RecalculationReasonSerializer)
        return self.shown(services.withdraw_request(request=row, by=self.user, **fields))
