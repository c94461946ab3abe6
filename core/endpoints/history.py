from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.routers import SimpleRouter

from core.api.base import ScopedViewSet
from core.api.log_entries import LogEntrySerializer
from core.history import selectors
from core.history.exporting import exported
from core.history.filters import LogFilter
from core.models import Event

_A_FILE = extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY}, filters=True)


class LogViewSet(ScopedViewSet[Event]):
    """Who changed what, with old and new values, newest first."""

    queryset = Event.objects.select_related("by")
    serializer_class = LogEntrySerializer
    filterset_class = LogFilter

    def get_queryset(self) -> QuerySet[Event]:
        entries = super().get_queryset()
        if getattr(self, "swagger_fake_view", False):
            return entries
        return selectors.with_record_names(selectors.readable(entries, self.user))

    @_A_FILE
    @action(["GET"], detail=False)
    def csv(self, request: Request) -> HttpResponseBase:
        """The entries that the filters leave, with a line for each changed field."""
        return exported(self.filter_queryset(self.get_queryset()), "csv")

    @_A_FILE
    @action(["GET"], detail=False)
    def xlsx(self, request: Request) -> HttpResponseBase:
        """The same as a workbook."""
        return exported(self.filter_queryset(self.get_queryset()), "xlsx")


router = SimpleRouter()
router.register("history", LogViewSet, basename="history")
urlpatterns = router.urls
