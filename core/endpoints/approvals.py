from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from core.api.base import ScopedViewSet
from core.api.fields import StrictSerializer
from core.api.proposals import ProposalSerializer
from core.approvals import selectors, services
from core.approvals.lists import ProposalFilter
from core.approvals.models import Proposal


class RejectProposalSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=500)


class ProposalViewSet(ScopedViewSet[Proposal]):
    """Changes that need a second person. Ask for `status=waiting` to see what waits."""

    queryset = Proposal.objects.all()
    serializer_class = ProposalSerializer
    filterset_class = ProposalFilter

    def get_queryset(self) -> QuerySet[Proposal]:
        if getattr(self, "swagger_fake_view", False):
            return super().get_queryset()
        return selectors.visible_to(self.user)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def approve(self, request: Request, pk: str) -> Response:
        """Make the change. Its author cannot."""
        return self.shown(services.approve(proposal=self.get_object(), by=self.user))

    @extend_schema(request=RejectProposalSerializer)
    @action(["POST"], detail=True)
    def reject(self, request: Request, pk: str) -> Response:
        """Reject the change or, as its author, withdraw it."""
        proposal = self.get_object()
        reason = self.valid(RejectProposalSerializer)["reason"]
        return self.shown(services.reject(proposal=proposal, reason=reason, by=self.user))


router = SimpleRouter()
router.register("proposals", ProposalViewSet)
urlpatterns = router.urls
