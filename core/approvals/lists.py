"""The list of proposals, and the filters that it shares with the API."""

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from core.approvals.models import Proposal
from core.lists import SearchFilterSet, Table


class ProposalFilter(SearchFilterSet):
    search_fields = ["subject_name", "reason"]

    class Meta:
        model = Proposal
        fields = ["status"]


class ProposalTable(Table):
    title = tables.Column(_("Proposed change"), linkify=True, orderable=False)

    class Meta:
        model = Proposal
        fields = ["title", "subject_name", "proposed_by", "proposed_at", "status", "decided_by"]

    def value_proposed_by(self, value: object) -> str:
        return str(value)

    value_decided_by = value_proposed_by
