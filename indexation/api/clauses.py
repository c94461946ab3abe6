import re
from datetime import date
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from contracts.models import Contract
from contracts.services import lock_contract
from core.access import user_of
from core.api.base import ScopedViewSet
from core.api.fields import (
    DayField,
    MonthField,
    OwnRowField,
    RowSerializer,
    StepSerializer,
    StrictSerializer,
)
from core.api.protocol import Conflict
from core.dates import Month
from core.sentences import worded
from core.term_fields.serializers import serializer_fields
from indexation import services
from indexation.api.results import RecalculationResultSerializer
from indexation.models import Clause, Verdict
from indexation.models.clause import COLUMNS, TERMS
from indexation.rules import limits
from indexation.rules.formula.terms import KEY, FormulaTerms
from indexation.selectors import propose, with_previous
from indexation.selectors.filters import ClauseFilters, VerdictFilters
from indexation.selectors.presets import PRESETS
from indexation.selectors.standings import stands, with_warnings
from indexation.wording.plain_words import plain_words
from series.models import Series
from series.selectors import find_series

_MONTHS = [*(name for name, one in COLUMNS.items() if one.type is Month), "earlier_index_month"]


class SeriesCodeField(serializers.CharField):
    def run_validation(self, data: Any = serializers.empty) -> Any:
        code = super().run_validation(data)
        if series := find_series(code, user_of(self.context["request"]).organisation_id):
            return series
        raise serializers.ValidationError(_("There is no series with this code."))

    def to_representation(self, value: Series) -> str:  # type: ignore[override]
        return value.code


class _Terms(RowSerializer[Clause]):
    series = SeriesCodeField(max_length=50)

    def get_fields(self) -> Any:
        return super().get_fields() | {name: MonthField(allow_null=True) for name in _MONTHS}


ClauseFormulaSerializer = type(
    "ClauseFormulaSerializer",
    (StrictSerializer,),
    {
        "kind": serializers.ChoiceField([KEY], required=False),
        **serializer_fields(FormulaTerms, required=False),
    },
)


class ClauseSerializer(_Terms):
    terms = serializers.DictField(
        source="own_terms",
        required=False,
        help_text="Of a price formula, in place of the other kinds' single terms.",
    )
    plain_words = serializers.SerializerMethodField()

    class Meta:
        model = Clause
        fields = ["id", "contract", "kind", "series", *TERMS, "terms", "plain_words"]

    def get_fields(self) -> Any:
        fields = super().get_fields()
        for name in COLUMNS:
            fields[name].required = False  # a formula has none of them
        return fields

    @extend_schema_field(serializers.ListField(child=serializers.CharField()))
    def get_plain_words(self, clause: Clause) -> list[str]:
        return plain_words(clause)

    def to_representation(self, instance: Clause) -> dict[str, Any]:
        shown = super().to_representation(instance)
        others = ("terms",) if instance.rule.columns else COLUMNS
        return {name: value for name, value in shown.items() if name not in others}


class ClauseChangeSerializer(_Terms):
    """What is left out comes from the preset, or else stays as it is."""

    preset = serializers.CharField(
        max_length=50, help_text=f"One of {', '.join(PRESETS)}, or the key of a saved preset."
    )
    terms = ClauseFormulaSerializer(help_text="Any terms of a price formula.")
    item_groups = serializers.DictField(
        child=serializers.CharField(max_length=100, allow_blank=True),
        help_text="The group of each item, by its id. An empty name is the main formula.",
    )
    indexed_item_ids = serializers.ListField(
        child=serializers.IntegerField(), max_length=limits.MOST_RATES
    )

    class Meta:
        model = Clause
        fields = ["preset", "series", *TERMS, "terms", "indexed_item_ids", "item_groups"]

    def get_fields(self) -> Any:
        fields = super().get_fields()
        for name, field in fields.items():
            field.required = name == "contract"
        return fields

    def validate_item_groups(self, groups: dict[str, str]) -> dict[int, str]:
        if not all(re.fullmatch("[0-9]{1,18}", key) for key in groups):
            raise serializers.ValidationError(_("Each key must be the id of an item."))
        return {int(key): name for key, name in groups.items()}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if (terms := attrs.pop("terms", None)) is not None:
            if twice := attrs.keys() & terms.keys():
                text = _("This is given among the terms too.")
                raise serializers.ValidationError(dict.fromkeys(twice, text))
            attrs |= terms | {"kind": KEY}
        return attrs | {name: attrs[name].first_day for name in _MONTHS if attrs.get(name)}


class NewClauseSerializer(ClauseChangeSerializer):
    """What is left out comes from the preset, by default `index-ratio`."""

    contract = OwnRowField[Contract](queryset=Contract.objects.all())

    class Meta(ClauseChangeSerializer.Meta):
        fields = ["contract", *ClauseChangeSerializer.Meta.fields]


class VerdictDaySerializer(serializers.Serializer[Any]):
    on = DayField(required=False, help_text="The day of the request; today by default.")


class ClauseViewSet(ScopedViewSet[Clause]):
    """The price clauses, one for each indexed contract."""

    queryset = Clause.objects.select_related("series")
    serializer_class = ClauseSerializer
    filterset_class = ClauseFilters

    @extend_schema(request=NewClauseSerializer, responses={201: ClauseSerializer})
    @transaction.atomic
    def create(self, request: Request) -> Response:
        fields = self.valid(NewClauseSerializer)
        if Clause.objects.filter(contract=lock_contract(fields["contract"])).exists():
            raise Conflict(_("This contract already has a price clause."))
        return self.shown(services.set_clause(by=self.user, **fields), 201)

    @extend_schema(request=ClauseChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        contract = self.get_object().contract
        fields = self.valid(ClauseChangeSerializer)
        return self.shown(services.set_clause(contract=contract, by=self.user, **fields))

    def destroy(self, request: Request, pk: str) -> Response:
        services.remove_clause(contract=self.get_object().contract, by=self.user)
        return Response(status=204)

    @extend_schema(parameters=[VerdictDaySerializer], responses=RecalculationResultSerializer)
    @action(["GET"], detail=True)
    def verdict(self, request: Request, pk: str) -> Response:
        """The verdict of the contract's page on that day, with the working. Nothing is saved."""
        clause = with_previous(self.get_queryset()).get(pk=self.get_object().pk)
        query = VerdictDaySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        on: date = query.validated_data.get("on") or timezone.localdate()
        (stand,) = stands([clause], on)
        return Response(RecalculationResultSerializer(with_warnings(stand, propose)).data)


class VerdictSerializer(RowSerializer[Verdict]):
    reasons = serializers.ListField(child=serializers.CharField())
    warnings = serializers.SerializerMethodField()
    start_month = MonthField(allow_null=True)
    end_month = MonthField(allow_null=True)
    missing_month = MonthField(allow_null=True)

    class Meta:
        model = Verdict
        exclude = ["organisation"]

    @extend_schema_field(StepSerializer(many=True))
    def get_warnings(self, verdict: Verdict) -> list[dict[str, Any]]:
        return worded(verdict.warnings)


class VerdictViewSet(ScopedViewSet[Verdict]):
    """Each indexed contract's verdict as last checked. It is true through `holds_until`."""

    queryset = Verdict.objects.all()
    serializer_class = VerdictSerializer
    filterset_class = VerdictFilters
