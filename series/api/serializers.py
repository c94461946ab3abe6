import re
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from core.api.fields import DayField, MonthField, NumberField, RowSerializer, StrictSerializer
from core.periods import Period, parse_period
from series.models import Evidence, Feed, HeldFigure, Pull, Series, StoredFigure
from series.models.figure import MAX_PLACES
from series.models.series import SPAN_MONTHS
from series.services.feeds import OPEN_PUBLISHERS, PULLED_KINDS
from series.services.own import FIELDS
from series.services.tables import TABLES

_MOST_FIGURES = 5000


@extend_schema_field(
    {"type": "string", "pattern": r"^\d{4}(-Q[1-4]|-\d{2}(-\d{2})?)?$", "example": "2022-06"}
)
class PeriodField(serializers.Field[Period, str, str, Any]):
    """A year, a quarter, a month or a day."""

    def to_internal_value(self, data: Any) -> Period:
        if not isinstance(data, str):
            text = _("Write the period as YYYY, YYYY-Q1, YYYY-MM or YYYY-MM-DD.")
            raise serializers.ValidationError(text)
        if re.fullmatch("[12][0-9]{3}(-Q[1-4])?", data):
            return parse_period(data)
        period: Period = (MonthField() if len(data) < 8 else DayField()).run_validation(data)
        return period

    def to_representation(self, value: Period) -> str:
        return str(value)


@extend_schema_field({"type": "string", "format": "decimal"})
class PublishedValueField(serializers.ReadOnlyField):
    """With the decimals that it was published with."""

    def to_representation(self, value: Any) -> str:
        return f"{value:f}"


class SeriesSerializer(RowSerializer[Series]):
    is_official = serializers.BooleanField(read_only=True)
    title = serializers.CharField(read_only=True)

    class Meta:
        model = Series
        fields = ["id", *FIELDS, "title", "is_official", "is_made_up"]
        # The services check that a code is free, among official series and one's own.
        validators: list[Any] = []
        extra_kwargs: dict[str, Any] = {"code": {"validators": Series.code.field.validators}}


class FigureSerializer(StrictSerializer):
    """A figure as it now stands."""

    id = serializers.IntegerField(read_only=True)
    period = PeriodField(read_only=True)
    value = PublishedValueField()
    base = serializers.IntegerField(read_only=True, allow_null=True)
    published_on = DayField(read_only=True)
    published_known = serializers.BooleanField(read_only=True)
    source = serializers.CharField(read_only=True)  # type: ignore[assignment]


class FigureQuerySerializer(serializers.Serializer[Any]):
    since = DayField(required=False)
    until = DayField(required=False)
    base = serializers.IntegerField(required=False)


class ObservationSerializer(StrictSerializer):
    period = PeriodField()
    value = NumberField(decimal_places=MAX_PLACES)
    base = serializers.IntegerField(required=False, allow_null=True, min_value=1950, max_value=2099)
    published_on = DayField(required=False, allow_null=True)


class NewFiguresSerializer(StrictSerializer):
    figures = serializers.ListField(
        child=ObservationSerializer(), min_length=1, max_length=_MOST_FIGURES
    )


class StoredCountsSerializer(StrictSerializer):
    added = serializers.IntegerField()
    revised = serializers.IntegerField()


class FigureWithdrawalSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=200)


_OF_A_FIGURE = ["id", "series", "base", "period", "value", "source", "evidence", "recorded_at"]


class FigureEntrySerializer(RowSerializer[StoredFigure]):
    """One entry of a figure's history. A base of 0 is no base."""

    period = PeriodField(source="month_or_day", read_only=True)
    value = PublishedValueField(source="exact")

    class Meta:
        model = StoredFigure
        fields = [*_OF_A_FIGURE, "entry", "published_on", "published_known", "note"]


class HeldFigureSerializer(RowSerializer[HeldFigure]):
    period = PeriodField(source="month_or_day", read_only=True)
    value = PublishedValueField(source="exact")

    class Meta:
        model = HeldFigure
        fields = [*_OF_A_FIGURE, "compared_with", "state"]


class PublisherReplySerializer(RowSerializer[Evidence]):
    class Meta:
        model = Evidence
        fields = ["id", "url", "fetched_at", "sha256"]


class FeedSerializer(RowSerializer[Feed]):
    class Meta:
        model = Feed
        fields = [
            *("id", "series", "family", "publisher", "dataset", "selection", "base"),
            *("starts_on", "ends_on", "is_active"),
        ]


class NewFeedSerializer(RowSerializer[Feed]):
    publisher = serializers.ChoiceField([publisher.value for publisher in OPEN_PUBLISHERS])

    class Meta:
        model = Feed
        fields = ["publisher", "dataset", "selection", "base", "starts_on"]


class PreviewedFeedSerializer(NewFeedSerializer):
    frequency = serializers.ChoiceField(list(SPAN_MONTHS), required=False)

    class Meta(NewFeedSerializer.Meta):
        fields = [*NewFeedSerializer.Meta.fields, "frequency"]


class PulledSeriesSerializer(RowSerializer[Series]):
    kind = serializers.ChoiceField([kind.value for kind in PULLED_KINDS])
    frequency = serializers.ChoiceField(list(SPAN_MONTHS), required=False)
    shared = serializers.BooleanField(required=False)
    feed = NewFeedSerializer()

    class Meta(SeriesSerializer.Meta):
        fields = ["name", "code", "kind", "frequency", "shared", "feed"]


class PullSerializer(RowSerializer[Pull]):
    error = serializers.CharField(read_only=True, allow_blank=True)

    class Meta:
        model = Pull
        fields = ["started_at", "outcome", "added", "revised", "held", "error"]


class FeedStatusSerializer(StrictSerializer):
    feed = FeedSerializer()
    last = FigureEntrySerializer(allow_null=True)
    expected_on = DayField(allow_null=True)
    is_overdue = serializers.BooleanField()
    needs_licence = serializers.BooleanField()
    pull = PullSerializer(allow_null=True)


class PreviewedFigureSerializer(StrictSerializer):
    period = PeriodField()
    value = PublishedValueField()


class FeedPreviewSerializer(StrictSerializer):
    title = serializers.CharField(allow_blank=True)
    figures = PreviewedFigureSerializer(many=True)


class CatalogueSearchSerializer(StrictSerializer):
    publisher = serializers.ChoiceField([publisher.value for publisher in OPEN_PUBLISHERS])
    words = serializers.CharField(min_length=3, max_length=100)


class DatasetSerializer(StrictSerializer):
    code = serializers.CharField()
    title = serializers.CharField(allow_blank=True)
    details = serializers.CharField(allow_blank=True)


class SubIndexSearchSerializer(StrictSerializer):
    words = serializers.CharField(min_length=3, max_length=100)


class FollowSerializer(StrictSerializer):
    table = serializers.ChoiceField(list(TABLES))
    selection = serializers.CharField(max_length=300)


class SubIndexSerializer(StrictSerializer):
    name = serializers.CharField()
    table = serializers.CharField(source="table.key")
    table_title = serializers.CharField(source="table.title")
    selection = serializers.CharField(source="member.selection")
    series = serializers.IntegerField(source="series.pk", allow_null=True)


class UnsearchedTableSerializer(StrictSerializer):
    table = serializers.CharField(source="table.key")
    error = serializers.CharField(source="fault")


class FoundSubIndicesSerializer(StrictSerializer):
    sub_indices = SubIndexSerializer(many=True)
    unsearched = UnsearchedTableSerializer(many=True)
