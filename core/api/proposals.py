"""The answer to any call that now waits for a second person."""

from typing import Any

from django.urls import reverse
from rest_framework import serializers

from core.api.fields import RowSerializer, StrictSerializer
from core.approvals.models import Proposal


class ProposedChangeSerializer(StrictSerializer):
    label = serializers.CharField()  # type: ignore[assignment]
    old = serializers.CharField(allow_blank=True)
    new = serializers.CharField(allow_blank=True)


class ProposalSerializer(RowSerializer[Proposal]):
    title = serializers.CharField()
    changes = ProposedChangeSerializer(many=True, source="worded_changes")

    class Meta:
        model = Proposal
        fields = [
            *("id", "action", "title", "subject_name", "link", "changes", "role", "status"),
            *("proposed_by", "proposed_at", "decided_by", "decided_at", "reason"),
        ]


class AwaitsApprovalSerializer(StrictSerializer):
    proposal = ProposalSerializer()


def accepted(proposal: Proposal) -> dict[str, Any]:
    """The arguments of the response to a call that now waits for a second person."""
    return {
        "data": AwaitsApprovalSerializer({"proposal": proposal}).data,
        "status": 202,
        "headers": {"Location": reverse("api:proposal-detail", args=[proposal.pk])},
    }
