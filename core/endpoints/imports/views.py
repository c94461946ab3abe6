from typing import Any

from django.http import FileResponse, Http404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.access import user_of
from core.api.base import ScopedViewSet
from core.api.idempotency import idempotent
from core.documents.downloads import CONTENT_TYPES
from core.endpoints.imports.serializers import (
    ImportAnswersSerializer,
    ImportKindSerializer,
    ImportListedSerializer,
    ImportSerializer,
    ImportUploadSerializer,
)
from core.imports import services
from core.imports.blank_files import blank_file, guidance
from core.imports.importer import IMPORTERS, Importer
from core.imports.listing import ImportFilters, imports_listed
from core.imports.models import Import
from core.imports.views import original
from core.models import User


class ImportViewSet(ScopedViewSet[Import]):
    """Uploaded files. While `state` is `checking` or `importing`, ask again for the outcome."""

    queryset = imports_listed()
    serializer_class = ImportSerializer
    filterset_class = ImportFilters

    def get_serializer_class(self) -> type[serializers.BaseSerializer[Import]]:
        return ImportListedSerializer if self.action == "list" else ImportSerializer

    @extend_schema(
        request={"multipart/form-data": ImportUploadSerializer}, responses={201: ImportSerializer}
    )
    @action(["post"], detail=False, parser_classes=[parsers.MultiPartParser])
    def upload(self, request: Request) -> Response:
        """Store a file and check it. Nothing is imported before `confirm`."""
        body = self.valid(ImportUploadSerializer)
        target_id = body.pop("target", None)
        return self.shown(services.upload_file(**body, target_id=target_id, by=self.user), 201)

    @extend_schema(request=ImportAnswersSerializer)
    @action(["post"], detail=True)
    def answers(self, request: Request, pk: str) -> Response:
        """Answer questions or place columns, and check the file again."""
        upload, body = self.get_object(), {"answers": {}} | self.valid(ImportAnswersSerializer)
        return self.shown(services.answer(upload=upload, by=self.user, **body))

    @extend_schema(request=None)
    @action(["post"], detail=True)
    @idempotent
    def confirm(self, request: Request, pk: str) -> Response:
        """Import a file whose state is `ready`: all of it or nothing."""
        return self.shown(services.confirm(upload=self.get_object(), by=self.user))

    def destroy(self, request: Request, pk: str) -> Response:
        """Discard a file that has not been imported."""
        services.discard(upload=self.get_object(), by=self.user)
        return Response(status=204)

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    @action(["get"], detail=True)
    def file(self, request: Request, pk: str) -> FileResponse:
        """The file as it was uploaded."""
        return original(self.get_object())


def _described(importer: type[Importer], user: User) -> dict[str, Any]:
    return {
        "key": importer.key,
        "title": importer.title,
        "description": importer.description,
        "role": importer.role,
        "target": importer.target_model._meta.label_lower if importer.target_model else None,
        "options": list(importer.options_form(user=user).fields) if importer.options_form else [],
        "columns": [
            {
                "table": part.key,
                "key": column.key,
                "name": column.label,
                "is_required": column.required,
                "example": column.example,
                "help": guidance(column),
            }
            for part in importer.parts_for(None)
            for column in part.columns
        ],
    }


class KindsView(APIView):
    @extend_schema(responses=ImportKindSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The kinds of file that can be imported, with their columns."""
        kinds = [_described(importer, user_of(request)) for importer in IMPORTERS.values()]
        return Response(ImportKindSerializer(kinds, many=True).data)


class TemplateView(APIView):
    @extend_schema(responses={(200, CONTENT_TYPES["xlsx"]): OpenApiTypes.BINARY})
    def get(self, request: Request, kind: str) -> FileResponse:
        """A workbook to fill in."""
        if kind not in IMPORTERS:
            raise Http404
        return blank_file(IMPORTERS[kind], None, as_csv=False)
