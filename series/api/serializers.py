from datetime import date
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from core.api.fields import DayField, MonthField, NumberField, RowSerializer, StrictSerializer
from core.dates import Month
from series.models import Evidence, Feed, HeldFigure, Pull, Series, StoredFigure
from series.models.figure import MAX_PLACES
from series.services.feeds import OPEN_PUBLISHERS, PULLED_KINDS
from series.services.own import FIELDS

_MOST_FIGURES = 5000


@extend_schema_field({"type": "string", "pattern": r"^\d{4}-\d{2}(-\d{2})?$", "example": "2022-06"})
class PeriodField(serializers.Field[Month | date, str, str, Any]):
    """A month or a day."""

    def to_internal_value(self, data: Any) -> Month | date:
        if not isinstance(data, str):
            raise serializers.ValidationError(_("Write the period as YYYY-MM or YYYY-MM-DD."))
        period: Month | date = (MonthField() if len(data) < 8 else DayField()).run_validation(data)
        return period

    def to_representation(self, value: Month | date) -> str:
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


class PulledSeriesSerializer(RowSerializer[Series]):
    kind = serializers.ChoiceField([kind.value for kind in PULLED_KINDS])
    shared = serializers.BooleanField(required=False)
    feed = NewFeedSerializer()

    class Meta(SeriesSerializer.Meta):
        fields = ["name", "code", "kind", "shared", "feed"]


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
