from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.http import FileResponse
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import ScopedViewSet
from core.documents.downloads import download
from core.models import Role
from series.api import serializers as shapes
from series.models import Evidence, Feed, Frequency, HeldFigure, Series, StoredFigure
from series.publishers import Fault
from series.rules.observations import Observation
from series.selectors import current_figures
from series.selectors.feeds import feeds_for, routine_feeds
from series.selectors.filters import EntryFilters, HeldFilters, SeriesFilters
from series.selectors.status import feed_statuses
from series.services import (
    change_series,
    create_series,
    feeds,
    finding,
    store_figures,
    withdraw_figure,
)
from series.services.holding import decide_held
from series.services.permissions import require_writer


@contextmanager
def _asking_a_publisher() -> Iterator[None]:
    try:
        yield
    except Fault as fault:
        raise ValidationError(str(fault)) from fault


class SeriesViewSet(ScopedViewSet[Series]):
    """The official series and the organisation's own."""

    queryset = Series.objects.order_by("code", "pk")
    serializer_class = shapes.SeriesSerializer
    filterset_class = SeriesFilters

    def create(self, request: Request) -> Response:
        return self.shown(create_series(by=self.user, **self.valid(shapes.SeriesSerializer)), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        series = self.get_object()
        require_writer(self.user, series.organisation_id)
        fields = self.valid(shapes.SeriesSerializer, partial=True)
        return self.shown(change_series(series=series, by=self.user, **fields))

    @extend_schema(
        parameters=[shapes.FigureQuerySerializer], responses=shapes.FigureSerializer(many=True)
    )
    @action(detail=True, filterset_class=None)
    def figures(self, request: Request, pk: str) -> Response:
        """Each figure in its latest revision, the oldest period first."""
        series, query = self.get_object(), shapes.FigureQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        wanted = query.validated_data
        found = current_figures(series, wanted.get("since"), wanted.get("until"))
        on_base: Any = [item for item in found if wanted.get("base", item.base) == item.base]
        page = self.paginate_queryset(on_base)
        return self.get_paginated_response(shapes.FigureSerializer(page, many=True).data)

    @extend_schema(request=shapes.NewFiguresSerializer, responses=shapes.StoredCountsSerializer)
    @figures.mapping.post
    def store(self, request: Request, pk: str) -> Response:
        """All or nothing, and twice is harmless. A different value is stored as a revision."""
        series = self.get_object()
        require_writer(self.user, series.organisation_id)
        given = [Observation(**item) for item in self.valid(shapes.NewFiguresSerializer)["figures"]]
        change = store_figures(series=series, observations=given, by=self.user)
        return Response({"added": len(change.added), "revised": len(change.revisions)})

    @extend_schema(request=None, responses={202: None})
    @action(detail=True, methods=["post"])
    def pull(self, request: Request, pk: str) -> Response:
        """Asks its publisher in the background."""
        chosen = routine_feeds() & feeds_for(self.get_object().code, self.user.organisation_id)
        feeds.request_pull(feeds=chosen, by=self.user)
        return Response(status=202)

    @extend_schema(request=shapes.NewFeedSerializer, responses={201: shapes.FeedSerializer})
    @action(detail=True, methods=["post"])
    def feed(self, request: Request, pk: str) -> Response:
        """Sets where one base of the series is pulled from, and starts the first pull."""
        series = self.get_object()
        require_writer(self.user, series.organisation_id, Role.ADMINISTRATOR)
        feed = Feed(**self.valid(shapes.NewFeedSerializer))
        saved = feeds.set_feed(series=series, feed=feed, by=self.user)
        return Response(shapes.FeedSerializer(saved).data, 201)

    @extend_schema(request=shapes.PulledSeriesSerializer, responses={201: shapes.SeriesSerializer})
    @action(detail=False, methods=["post"])
    def pulled(self, request: Request) -> Response:
        """Adds a series of Eurostat or the Lithuanian portal, and starts its first pull."""
        self.user.require(Role.ADMINISTRATOR)
        fields = self.valid(shapes.PulledSeriesSerializer)
        feed = Feed(**fields.pop("feed"))
        return self.shown(feeds.add_pulled_series(feed=feed, by=self.user, **fields), 201)

    @extend_schema(
        request=shapes.SubIndexSearchSerializer, responses=shapes.FoundSubIndicesSerializer
    )
    @action(detail=False, methods=["post"])
    def find(self, request: Request) -> Response:
        """The publishers' sub-indices whose name holds every word."""
        wanted = self.valid(shapes.SubIndexSearchSerializer)
        found = finding.find_sub_indices(by=self.user, **wanted)
        return Response(shapes.FoundSubIndicesSerializer(found).data)

    @extend_schema(request=shapes.FollowSerializer, responses=shapes.SeriesSerializer)
    @action(detail=False, methods=["post"])
    def follow(self, request: Request) -> Response:
        """The series that follows a sub-index that was found. It is added if there is none."""
        with _asking_a_publisher():
            return self.shown(finding.follow(by=self.user, **self.valid(shapes.FollowSerializer)))


class FigureEntryViewSet(ScopedViewSet[StoredFigure]):
    """Every release, revision and withdrawal."""

    queryset = StoredFigure.objects.select_related("series")
    serializer_class = shapes.FigureEntrySerializer
    filterset_class = EntryFilters

    @extend_schema(request=shapes.FigureWithdrawalSerializer, responses={204: None})
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        """Withdraws the figure that this entry belongs to."""
        entry = self.get_object()
        require_writer(self.user, entry.organisation_id)
        reason = self.valid(shapes.FigureWithdrawalSerializer)["reason"]
        withdraw_figure(
            series=entry.series, period=entry.period, base=entry.base, reason=reason, by=self.user
        )
        return Response(status=204)


class HeldFigureViewSet(ScopedViewSet[HeldFigure]):
    """Pulled figures that jump implausibly."""

    queryset = HeldFigure.objects.select_related("series").order_by("pk")
    serializer_class = shapes.HeldFigureSerializer
    filterset_class = HeldFilters
    write_role = Role.ADMINISTRATOR

    def _decide(self, accept: bool) -> Response:
        held = self.get_object()
        decide_held(series=held.series, ids=[held.pk], accept=accept, by=self.user)
        return self.shown(held)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def accept(self, request: Request, pk: str) -> Response:
        return self._decide(True)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def reject(self, request: Request, pk: str) -> Response:
        return self._decide(False)


class FeedViewSet(ScopedViewSet[Feed]):
    """Where each series is pulled from."""

    queryset = Feed.objects.all()
    serializer_class = shapes.FeedSerializer

    @extend_schema(responses=shapes.FeedStatusSerializer(many=True))
    @action(detail=False)
    def status(self, request: Request) -> Response:
        """The last figure, the next expected and the last pull of each feed in use."""
        rows: Any = feed_statuses(self.get_queryset().filter(is_active=True), timezone.localdate())
        page = self.paginate_queryset(rows)
        return self.get_paginated_response(shapes.FeedStatusSerializer(page, many=True).data)

    @extend_schema(request=None, responses={202: None})
    @action(detail=False, methods=["post"])
    def pull(self, request: Request) -> Response:
        """Asks every publisher in the background."""
        feeds.request_pull(feeds=routine_feeds(), by=self.user)
        return Response(status=202)

    @extend_schema(request=shapes.PreviewedFeedSerializer, responses=shapes.FeedPreviewSerializer)
    @action(detail=False, methods=["post"], write_role=Role.ADMINISTRATOR)
    def preview(self, request: Request) -> Response:
        """The last figures, straight from the publisher. Stores nothing."""
        fields = self.valid(shapes.PreviewedFeedSerializer)
        frequency = fields.pop("frequency", Frequency.MONTHLY)
        with _asking_a_publisher():
            page = feeds.preview(feed=Feed(**fields), by=self.user, frequency=frequency)
        return Response(shapes.FeedPreviewSerializer(page).data)

    @extend_schema(
        request=shapes.CatalogueSearchSerializer, responses=shapes.DatasetSerializer(many=True)
    )
    @action(detail=False, methods=["post"], write_role=Role.ADMINISTRATOR, pagination_class=None)
    def catalogue(self, request: Request) -> Response:
        """The publisher's datasets whose code or title holds every word."""
        wanted = self.valid(shapes.CatalogueSearchSerializer)
        with _asking_a_publisher():
            found = feeds.search_catalogue(by=self.user, **wanted)
        return Response(shapes.DatasetSerializer(found, many=True).data)


class PublisherReplyViewSet(ScopedViewSet[Evidence]):
    """The replies that brought new figures."""

    queryset = Evidence.objects.defer("gzipped")
    serializer_class = shapes.PublisherReplySerializer

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True)
    def content(self, request: Request, pk: str) -> FileResponse:
        return download(self.get_object().content, f"reply-{pk}.txt")
