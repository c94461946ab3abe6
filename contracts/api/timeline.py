from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from contracts.api import serializers
from core import events
from core.api.base import ScopedViewSet
from core.api.log_entries import ChangedRowSerializer

M = TypeVar("M", bound=Model)


class TimelineEntrySerializer(serializers.TimelineEntrySerializer):
    changes = ChangedRowSerializer(source="rows", many=True, read_only=True)

    class Meta(serializers.TimelineEntrySerializer.Meta):
        fields = [*serializers.TimelineEntrySerializer.Meta.fields, "changes"]


class TimelineViewSet(ScopedViewSet[M]):
    """For the records whose pages show a timeline."""

    @extend_schema(responses=TimelineEntrySerializer(many=True), filters=False)
    @action(["GET"], detail=True)
    def timeline(self, request: Request, pk: str) -> Response:
        """Who did what, newest first."""
        entries: QuerySet[Any] = events.timeline(self.get_object())
        page = self.paginate_queryset(entries)
        return self.get_paginated_response(TimelineEntrySerializer(page, many=True).data)
