"""Parties, contracts, their files and their amendments."""

from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import parsers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from contracts import selectors, services
from contracts.api import filters, serializers
from contracts.api.timeline import TimelineViewSet
from contracts.models import Amendment, Attachment, Contract, Party
from contracts.views.contracts import stored_file
from core.api.base import ScopedViewSet
from core.api.idempotency import idempotent


class PartyViewSet(TimelineViewSet[Party]):
    """The companies and people that contracts name."""

    queryset = Party.objects.all()
    serializer_class = serializers.PartySerializer
    filterset_class = filters.PartyFilters

    def create(self, request: Request) -> Response:
        fields = self.valid(serializers.PartySerializer)
        return self.shown(services.create_party(by=self.user, **fields), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        party, fields = self.get_object(), self.valid(serializers.PartySerializer, partial=True)
        return self.shown(services.change_party(party=party, by=self.user, **fields))

    def destroy(self, request: Request, pk: str) -> Response:
        services.delete_party(party=self.get_object(), by=self.user)
        return Response(status=204)


class ContractViewSet(TimelineViewSet[Contract]):
    """Contracts. Their items, rates, orders, amendments and files have routes of their own."""

    queryset = selectors.with_value(Contract.objects.all())
    serializer_class = serializers.ContractSerializer
    filterset_class = filters.ContractFilters

    @extend_schema(responses=serializers.ContractDetailSerializer)
    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """The contract, with the value of its orders so far."""
        return Response(serializers.ContractDetailSerializer(self.get_object()).data)

    def create(self, request: Request) -> Response:
        fields = self.valid(serializers.ContractSerializer)
        return self.shown(services.create_contract(by=self.user, **fields), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        row, fields = self.get_object(), self.valid(serializers.ContractSerializer, partial=True)
        return self.shown(services.change_contract(contract=row, by=self.user, **fields))

    def destroy(self, request: Request, pk: str) -> Response:
        """Delete a contract that has no orders and no amendments."""
        services.delete_contract(contract=self.get_object(), by=self.user)
        return Response(status=204)


class AttachmentViewSet(ScopedViewSet[Attachment]):
    """The files attached to contracts."""

    queryset = Attachment.objects.all()
    serializer_class = serializers.AttachmentSerializer
    filterset_class = filters.AttachmentFilters
    parser_classes = [parsers.MultiPartParser]

    @extend_schema(request=serializers.NewAttachmentSerializer)
    def create(self, request: Request) -> Response:
        fields = self.valid(serializers.NewAttachmentSerializer)
        return self.shown(services.attach_file(by=self.user, **fields), 201)

    def destroy(self, request: Request, pk: str) -> Response:
        services.remove_attachment(attachment=self.get_object(), by=self.user)
        return Response(status=204)

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    @action(["GET"], detail=True)
    def file(self, request: Request, pk: str) -> HttpResponseBase:
        """The file as it was uploaded."""
        return stored_file(self.get_object())


class AmendmentViewSet(ScopedViewSet[Amendment]):
    """Signed changes of rates. `rates/?amendment=ID` lists the old and new rates of one."""

    queryset = Amendment.objects.prefetch_related("reversal")
    serializer_class = serializers.ContractAmendmentSerializer
    filterset_class = filters.AmendmentFilters

    @extend_schema(request=serializers.NewContractAmendmentSerializer)
    @idempotent
    def create(self, request: Request) -> Response:
        """Record a negotiated change. A recalculation makes its own amendment when signed."""
        fields = self.valid(serializers.NewContractAmendmentSerializer)
        return self.shown(services.apply_amendment(by=self.user, **fields), 201)

    @extend_schema(request=serializers.AmendmentReversalSerializer)
    @action(["POST"], detail=True)
    @idempotent
    def reverse(self, request: Request, pk: str) -> Response:
        """An approver undoes the contract's newest amendment, which stays on record."""
        row, fields = self.get_object(), self.valid(serializers.AmendmentReversalSerializer)
        services.reverse_amendment(amendment=row, by=self.user, **fields)
        return self.shown(row)
