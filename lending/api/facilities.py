from datetime import date
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import FileResponse
from django.utils import timezone
from django.utils.translation import gettext as _
from django_filters import NumberFilter
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from contracts.api.timeline import TimelineViewSet
from contracts.selectors.filters import IdFilter
from core.api.fields import DayField, OwnRowField, RowSerializer, StrictSerializer
from core.api.idempotency import idempotent
from core.lists import DayFilter, SearchFilterSet
from lending import selectors, services
from lending.api import results
from lending.api.base import FILE, asked
from lending.api.events import FacilityEventSerializer
from lending.api.loan_requests import TermsSerializer
from lending.documents.catalogue import DOCUMENTS, download_document
from lending.models import Agreement, Facility
from lending.rules.codec import load_terms
from lending.selectors.previews import preview_terms, working_on
from lending.selectors.settling import payoff_events
from lending.services.opening import check_new_terms

_DETAILS = ("purpose", "account", "payment_reference")


class FacilitySerializer(RowSerializer[Facility]):
    """The amounts are those of the last posting; `outlook` gives today's."""

    terms = TermsSerializer(read_only=True, help_text="As signed. Amendments are events.")

    class Meta:
        model = Facility
        fields = [
            *("id", "agreement", "customer", "number", *_DETAILS, "product", "currency", "status"),
            *("in_force_on", "maturity_on", "posted_on", "limit", "outstanding", "unused"),
            *("reserved", "unpaid", "unpaid_since_on", "rate_percent", "next_payment_on"),
            *("next_payment", "owed_back", "terms"),
        ]
        validators: list[Any] = []


class FacilityDetailsSerializer(StrictSerializer):
    purpose = serializers.CharField(max_length=200, required=False, allow_blank=True)
    account = serializers.CharField(max_length=50, required=False, allow_blank=True)
    payment_reference = serializers.CharField(max_length=50, required=False)


class NewFacilitySerializer(FacilityDetailsSerializer):
    """A number and a payment reference are made up if none is given."""

    agreement = OwnRowField[Agreement](queryset=Agreement.objects.all())
    number = serializers.CharField(max_length=60, required=False)
    terms = TermsSerializer()


class FacilityDaySerializer(StrictSerializer):
    on = DayField(required=False, help_text="By default today.")


class FacilityPayoffSerializer(StrictSerializer):
    on = DayField()
    notified_on = DayField(allow_null=True, default=None)
    notice_waived = serializers.BooleanField(default=False)
    note = serializers.CharField(max_length=500, allow_blank=True, default="")
    is_other_money = serializers.BooleanField(
        default=False, help_text="It is not money that a statement line has booked already."
    )


class FacilityDocumentSerializer(StrictSerializer):
    document = serializers.ChoiceField(list(DOCUMENTS), default="schedule")
    language = serializers.ChoiceField([code for code, _name in settings.LANGUAGES], required=False)
    on = DayField(required=False, help_text="For a rate-change notice or a payoff quote.")
    since = DayField(required=False, help_text="For a statement.")
    until = DayField(required=False, help_text="For a statement.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        taken = {"document", "language", *DOCUMENTS[attrs["document"]].days}
        if others := attrs.keys() - taken:
            raise ValidationError(dict.fromkeys(others, _("This document does not take this day.")))
        return attrs


class FacilityFilters(SearchFilterSet):
    search_fields = ["number", "customer__name", "payment_reference", "account"]

    agreement = IdFilter()
    customer = IdFilter()
    unpaid_before = DayFilter("unpaid_since_on", "lt")
    owed_back_over = NumberFilter("owed_back", "gt")

    class Meta:
        model = Facility
        fields = ["number", "product", "status", "currency"]


class FacilityViewSet(TimelineViewSet[Facility]):
    """Business credits, credit limits and overdrafts."""

    queryset = Facility.objects.defer("snapshot")
    serializer_class = FacilitySerializer
    filterset_class = FacilityFilters

    def _day(self) -> date:
        day: date = asked(self.request, FacilityDaySerializer).get("on") or timezone.localdate()
        return day

    @extend_schema(request=NewFacilitySerializer, responses={201: FacilitySerializer})
    @idempotent
    def create(self, request: Request) -> Response:
        """Open a facility. Its administration fee falls due on entry into force."""
        fields = self.valid(NewFacilitySerializer)
        fields["terms"] = load_terms(fields["terms"])
        return self.shown(services.open_facility(by=self.user, **fields), 201)

    @extend_schema(request=FacilityDetailsSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        row = self.get_object()
        fields = {name: getattr(row, name) for name in _DETAILS}
        fields |= self.valid(FacilityDetailsSerializer)
        return self.shown(services.change_details(facility=row, by=self.user, **fields))

    @extend_schema(request=TermsSerializer, responses=results.LoanScheduleSerializer)
    @action(["POST"], detail=False)
    def preview(self, request: Request) -> Response:
        """The schedule of these terms, a business credit paid out whole on its first day."""
        terms = load_terms(self.valid(TermsSerializer))
        check_new_terms(self.user.organisation_id, terms)
        outcome = preview_terms(self.user.organisation_id, terms)
        return Response(results.LoanScheduleSerializer(outcome).data)

    @extend_schema(request=TermsSerializer)
    @action(["POST"], detail=True)
    @idempotent
    def terms(self, request: Request, pk: str) -> Response:
        """Mend terms that were typed wrongly, while no event rests on them."""
        row, terms = self.get_object(), load_terms(self.valid(TermsSerializer))
        return self.shown(services.correct_terms(facility=row, terms=terms, by=self.user))

    @extend_schema(request=None)
    @action(["POST"], detail=True, url_path="catch-up")
    def catch_up(self, request: Request, pk: str) -> Response:
        """Close this facility's past days without waiting for the night."""
        return self.shown(services.catch_up(facility=self.get_object(), by=self.user))

    @extend_schema(parameters=[FacilityDaySerializer], responses=results.LoanOutlookSerializer)
    @action(detail=True)
    def outlook(self, request: Request, pk: str) -> Response:
        """The position at a day's close on the booked events, and the schedule on both sides."""
        found = selectors.outlook(self.get_object(), self._day())
        return Response(results.LoanOutlookSerializer(found).data)

    @extend_schema(parameters=[FacilityDaySerializer], responses=results.LoanWorkingSerializer)
    @action(detail=True)
    def working(self, request: Request, pk: str) -> Response:
        """A day's rate, dues and movements, each with its steps."""
        found = working_on(self.get_object(), self._day(), today=timezone.localdate())
        return Response(results.LoanWorkingSerializer(found).data)

    @extend_schema(parameters=[FacilityDaySerializer], responses=results.LoanQuoteSerializer)
    @action(detail=True)
    def payoff(self, request: Request, pk: str) -> Response:
        """What it takes to repay everything on a day."""
        row, today = self.get_object(), timezone.localdate()
        quote = selectors.payoff_quote(row, on=self._day(), today=today)
        return Response(results.LoanQuoteSerializer(quote).data)

    @extend_schema(request=FacilityPayoffSerializer, responses={201: FacilityEventSerializer})
    @payoff.mapping.post
    @idempotent
    def enter_payoff(self, request: Request, pk: str) -> Response:
        """Enter the payoff with its payment, for a second person to approve."""
        row, fields = self.get_object(), self.valid(FacilityPayoffSerializer)
        on = fields.pop("on")
        given = {name: fields.pop(name) for name in ("note", "is_other_money")}
        quote = selectors.payoff_quote(row, on=on, today=timezone.localdate())
        if not (found := payoff_events(row, quote, **fields)):
            raise ValidationError({"on": _("Nothing is owed on that day.")})
        entry = services.enter_event(
            facility=row, event=found[0], together=found[1:], by=self.user, **given
        )
        return Response(FacilityEventSerializer(entry).data, 201)

    @extend_schema(parameters=[FacilityDocumentSerializer], responses=FILE)
    @action(detail=True)
    def document(self, request: Request, pk: str) -> FileResponse:
        """A PDF, or for `schedule-workbook` an XLSX file."""
        row, query = self.get_object(), asked(request, FacilityDocumentSerializer)
        return download_document(row, query.pop("document"), today=timezone.localdate(), **query)
