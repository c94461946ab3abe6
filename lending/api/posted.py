"""What posting wrote. It is only ever read."""

from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request

from contracts.selectors.filters import IdFilter
from core.api.base import ScopedViewSet
from core.api.fields import DayField, RowSerializer, StrictSerializer
from core.documents.spreadsheets import export
from core.lists import DayFilter, SearchFilterSet
from lending.api.base import FILE, NewestFirst, asked
from lending.models import JournalEntry, PostedDue, PostedFixing
from lending.selectors.journal import journal_rows

_POSTED = ("id", "facility", "on", "booked_on", "is_correction", "cause")


class PostedDueSerializer(RowSerializer[PostedDue]):
    class Meta:
        model = PostedDue
        fields = [*_POSTED, "key", "kind", "amount", "currency", "by_corrected_rule"]


class PostedFixingSerializer(RowSerializer[PostedFixing]):
    class Meta:
        model = PostedFixing
        fields = [*_POSTED, "rate_percent", "series", "figure_on", "benchmark_percent"]


class JournalEntrySerializer(RowSerializer[JournalEntry]):
    class Meta:
        model = JournalEntry
        fields = [*_POSTED, "posting", "kind", "debit", "credit", "amount", "currency"]


class JournalPeriodSerializer(StrictSerializer):
    since = DayField(required=False, help_text="The first day of booking.")
    until = DayField(required=False, help_text="The last day of booking.")


class _PostedFilters(SearchFilterSet):
    facility = IdFilter()
    since = DayFilter("on", "gte")
    until = DayFilter("on", "lte")


class DueFilters(_PostedFilters):
    class Meta:
        model = PostedDue
        fields = ["kind", "is_correction"]


class FixingFilters(_PostedFilters):
    class Meta:
        model = PostedFixing
        fields = ["series", "is_correction"]


class JournalFilters(_PostedFilters):
    class Meta:
        model = JournalEntry
        fields = ["posting", "is_correction"]


class PostedDueViewSet(ScopedViewSet[PostedDue]):
    """What fell due. A facility owes, under a `key`, the sum of its rows with their corrections."""

    queryset = PostedDue.objects.all()
    serializer_class = PostedDueSerializer
    filterset_class = DueFilters
    pagination_class = NewestFirst


class PostedFixingViewSet(ScopedViewSet[PostedFixing]):
    """Rates as they were fixed. A facility's latest row for a day stands."""

    queryset = PostedFixing.objects.all()
    serializer_class = PostedFixingSerializer
    filterset_class = FixingFilters
    pagination_class = NewestFirst


class JournalViewSet(ScopedViewSet[JournalEntry]):
    """Each entry is a debit and its equal credit."""

    queryset = JournalEntry.objects.all()
    serializer_class = JournalEntrySerializer
    filterset_class = JournalFilters
    pagination_class = NewestFirst

    @extend_schema(parameters=[JournalPeriodSerializer], responses=FILE)
    @action(detail=False)
    def export(self, request: Request) -> FileResponse:
        """CSV for the general ledger: a debit line and a credit line for each entry."""
        rows = journal_rows(self.user.organisation_id, **asked(request, JournalPeriodSerializer))
        return export(rows, name="journal", kind="csv")
