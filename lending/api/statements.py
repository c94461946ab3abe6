"""Statements, their lines and the amounts to debit. Files come in through `/imports/`."""

from collections import defaultdict
from decimal import Decimal
from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from contracts.selectors.filters import IdFilter
from core.api.base import ScopedViewSet
from core.api.fields import DayField, NumberField, OwnRowField, RowSerializer, StrictSerializer
from core.api.idempotency import idempotent
from core.lists import DayFilter, SearchFilterSet
from lending.models import BankStatement, Facility, FacilityEvent, LineLink, StatementLine
from lending.selectors import debits
from lending.selectors.statement_choices import choices
from lending.selectors.statement_matches import suggestions
from lending.selectors.statements import warnings
from lending.services import statement_queue
from lending.services.statement_links import link_line, return_line


def _money(**options: Any) -> NumberField:
    return NumberField(decimal_places=2, **options)


class BankStatementSerializer(RowSerializer[BankStatement]):
    class Meta:
        model = BankStatement
        fields = [
            *("id", "account", "currency", "number", "first_on", "last_on", "opening", "closing"),
            *("is_customers", "is_substitute", "overdraft", "file_name", "imported_at"),
        ]


class StatementWarningsSerializer(StrictSerializer):
    warnings = serializers.ListField(child=serializers.CharField())


class LineLinkSerializer(RowSerializer[LineLink]):
    class Meta:
        model = LineLink
        fields = ["entry", "amount", "is_movement"]
        validators: list[Any] = []


class StatementLineSerializer(RowSerializer[StatementLine]):
    """`movement` and `payments` are the events that it booked; `links`, those a person entered."""

    links = LineLinkSerializer(many=True, read_only=True)
    currency = serializers.CharField(source="statement.currency", read_only=True)
    explanation = serializers.CharField(read_only=True)

    class Meta:
        model = StatementLine
        fields = [
            *("id", "statement", "on", "amount", "currency", "party_name", "party_account"),
            *("reference", "details", "bank_reference", "is_return", "is_carried", "state", "why"),
            *("explanation", "movement", "payments", "links"),
        ]


class LineSuggestionSerializer(StrictSerializer):
    facility = serializers.IntegerField(source="facility.pk")
    by_reference = serializers.BooleanField()
    by_number = serializers.BooleanField()
    by_account = serializers.BooleanField()
    by_amount = serializers.BooleanField()
    by_name = serializers.BooleanField()
    unpaid = _money(source="owed.unpaid")


class LineShareSerializer(StrictSerializer):
    facility: "OwnRowField[Facility]" = OwnRowField(queryset=Facility.objects.all())
    amount = _money(min_value=Decimal("0.01"))


class OtherMoneySerializer(StrictSerializer):
    is_other_money = serializers.BooleanField(
        default=False, help_text="It is not the money of an event that is recorded already."
    )


class LineBookingSerializer(OtherMoneySerializer):
    shares = serializers.ListField(child=LineShareSerializer(), min_length=1, max_length=100)


class LineEntriesSerializer(StrictSerializer):
    entries = serializers.ListField(
        child=OwnRowField[FacilityEvent](queryset=FacilityEvent.objects.all()),
        min_length=1,
        max_length=100,
    )


class LineLinkingSerializer(LineEntriesSerializer):
    rest_to = OwnRowField[Facility](
        queryset=Facility.objects.all(),
        required=False,
        help_text="Takes, as a payment, what the line has beyond the entries.",
    )


class OfferedEntrySerializer(StrictSerializer):
    entry = serializers.IntegerField()
    amount = _money()


class LineEntryChoicesSerializer(StrictSerializer):
    entered = OfferedEntrySerializer(many=True, help_text="For `link`.")
    returnable = OfferedEntrySerializer(many=True, help_text="For `take-back`.")


class SettingAsideSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=500)


class DebitDaySerializer(serializers.Serializer[Any]):
    on = DayField(required=False, help_text="Today by default.")


class DebitSerializer(StrictSerializer):
    facility = serializers.IntegerField(source="facility.pk")
    number = serializers.CharField(source="facility.number")
    account = serializers.CharField(source="facility.account", allow_blank=True)
    payment_reference = serializers.CharField(source="facility.payment_reference")
    amount = _money()
    currency = serializers.CharField()
    due = _money()
    arrears = _money()
    is_provisional = serializers.BooleanField()


class StatementFilters(SearchFilterSet):
    search_fields = ["account", "number", "file_name"]
    since = DayFilter("last_on", "gte")
    until = DayFilter("first_on", "lte")

    class Meta:
        model = BankStatement
        fields = ["account"]


class LineFilters(SearchFilterSet):
    search_fields = ["party_name", "party_account", "reference", "details"]
    statement = IdFilter()
    since = DayFilter("on", "gte")
    until = DayFilter("on", "lte")

    class Meta:
        model = StatementLine
        fields = ["state"]


class BankStatementViewSet(ScopedViewSet[BankStatement]):
    """Imported statements. Upload one as an import of the kind `statement`."""

    queryset = BankStatement.objects.all()
    serializer_class = BankStatementSerializer
    filterset_class = StatementFilters

    @extend_schema(responses=StatementWarningsSerializer)
    @action(detail=True)
    def warnings(self, request: Request, pk: str) -> Response:
        """A missing statement before it, or an overdraft that differs from its balance."""
        return Response({"warnings": list(warnings(self.get_object()))})

    @extend_schema(parameters=[DebitDaySerializer], responses=DebitSerializer(many=True))
    @action(detail=False, filterset_class=None)
    def debits(self, request: Request) -> Response:
        """A day's amounts to debit. Pages and `count` go by facility, so a page may be short."""
        query, today = DebitDaySerializer(data=request.query_params), timezone.localdate()
        query.is_valid(raise_exception=True)
        debits.check_debit_day(on := query.validated_data.get("on", today), today)
        facilities: Any = debits.maybe_owing(self.user.organisation_id, on)
        page: Any = self.paginate_queryset(facilities)
        found = list(debits.debits_of(page, on, today))
        return self.get_paginated_response(DebitSerializer(found, many=True).data)


class StatementLineViewSet(ScopedViewSet[StatementLine]):
    """Those in the state `waiting` need a person's decision."""

    queryset = StatementLine.objects.select_related("statement").prefetch_related(
        "payments", "links"
    )
    serializer_class = StatementLineSerializer
    filterset_class = LineFilters

    @extend_schema(responses=LineSuggestionSerializer(many=True))
    @action(detail=True, pagination_class=None, filterset_class=None)
    def suggestions(self, request: Request, pk: str) -> Response:
        return Response(LineSuggestionSerializer(suggestions(self.get_object()), many=True).data)

    @extend_schema(request=LineBookingSerializer)
    @action(detail=True, methods=["post"])
    @idempotent
    def book(self, request: Request, pk: str) -> Response:
        """As payments whose amounts add up to the line's."""
        line = self.get_object()
        shares: dict[Facility, Decimal] = defaultdict(Decimal)
        fields = self.valid(LineBookingSerializer)
        for share in fields.pop("shares"):
            shares[share["facility"]] += share["amount"]
        return self.shown(
            statement_queue.book_line(line=line, shares=shares, by=self.user, **fields)
        )

    @extend_schema(responses=LineEntryChoicesSerializer)
    @action(detail=True)
    def entries(self, request: Request, pk: str) -> Response:
        """The facility events whose money a waiting line may be, or may take back."""
        found = choices(self.get_object())
        offered = {
            name: [{"entry": entry.pk, "amount": amount} for entry, amount in pairs]
            for name, pairs in (("entered", found.entered), ("returnable", found.returnable))
        }
        return Response(LineEntryChoicesSerializer(offered).data)

    @extend_schema(request=LineLinkingSerializer)
    @action(detail=True, methods=["post"])
    @idempotent
    def link(self, request: Request, pk: str) -> Response:
        """It is money that a person entered, so it is not booked again."""
        line, fields = self.get_object(), self.valid(LineLinkingSerializer)
        return self.shown(link_line(line=line, by=self.user, **fields))

    @extend_schema(request=LineEntriesSerializer)
    @action(detail=True, methods=["post"], url_path="take-back")
    @idempotent
    def take_back(self, request: Request, pk: str) -> Response:
        """Enters these payments' reversals. The line waits until they are approved."""
        line, fields = self.get_object(), self.valid(LineEntriesSerializer)
        return self.shown(return_line(line=line, by=self.user, **fields))

    @extend_schema(request=OtherMoneySerializer)
    @action(detail=True, methods=["post"])
    @idempotent
    def match(self, request: Request, pk: str) -> Response:
        """Matches it again. For a suspected repeat, this says that it is a new line."""
        line, fields = self.get_object(), self.valid(OtherMoneySerializer)
        return self.shown(statement_queue.match_again(line=line, by=self.user, **fields))

    @extend_schema(request=SettingAsideSerializer)
    @action(detail=True, methods=["post"], url_path="set-aside")
    def set_aside(self, request: Request, pk: str) -> Response:
        line = self.get_object()
        reason = self.valid(SettingAsideSerializer)["reason"]
        return self.shown(statement_queue.set_aside(line=line, reason=reason, by=self.user))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def reopen(self, request: Request, pk: str) -> Response:
        """For a line that was linked or set aside, or whose booking has been reversed."""
        return self.shown(statement_queue.reopen_line(line=self.get_object(), by=self.user))


router = SimpleRouter()
router.register("statements", BankStatementViewSet)
router.register("statement-lines", StatementLineViewSet)

urlpatterns = router.urls
