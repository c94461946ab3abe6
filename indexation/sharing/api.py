import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from contracts.selectors.filters import IdFilter
from core.api.base import ScopedViewSet
from core.api.fields import DayField, OwnRowField, RowSerializer, StrictSerializer
from indexation.models import Recalculation
from indexation.sharing import services
from indexation.sharing.models import SharedLink


class SharedLinkSerializer(RowSerializer[SharedLink]):
    request = serializers.IntegerField(source="recalculation_id")
    address = serializers.CharField()
    is_live = serializers.BooleanField()

    class Meta:
        model = SharedLink
        fields = [
            *("id", "request", "address", "is_live", "expires_on"),
            *("created_by", "created_at", "revoked_at"),
        ]


class ShareSerializer(StrictSerializer):
    request = OwnRowField[Recalculation](queryset=Recalculation.objects.all())
    expires_on = DayField(required=False, help_text="By default, three months from today.")


class SharedLinkFilter(django_filters.FilterSet):
    request = IdFilter("recalculation_id")


class SharedLinkViewSet(ScopedViewSet[SharedLink]):
    """Links that show one request's calculation without an account."""

    queryset = SharedLink.objects.all()
    serializer_class = SharedLinkSerializer
    filterset_class = SharedLinkFilter

    @extend_schema(request=ShareSerializer, responses={201: SharedLinkSerializer})
    def create(self, request: Request) -> Response:
        """Share a request. If it has a link that works, that link takes the new last day."""
        return self.shown(services.share(**self.valid(ShareSerializer), by=self.user), 201)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def revoke(self, request: Request, pk: str) -> Response:
        """Stop the link from working, for good."""
        link = self.get_object()
        services.revoke(link=link, by=self.user)
        return self.shown(link)


router = SimpleRouter()
router.register("shared-links", SharedLinkViewSet)
urlpatterns = router.urls
