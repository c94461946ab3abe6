from django.conf import settings
from django.http import FileResponse
from django.urls import URLPattern, path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.views import APIView

from core.access import own_or_404, user_of
from indexation.documents.catalogue import DOCUMENT_TYPES, DocumentType, document_file
from indexation.forms.documents import asked_for
from indexation.models import Recalculation
from indexation.sharing.selectors import live_link


def _route(document_type: DocumentType) -> URLPattern:
    class DocumentView(APIView):
        @extend_schema(
            description=f"The request's {document_type.key} as a file. 400 says why there is none.",
            parameters=[
                OpenApiParameter(
                    "format", enum=document_type.formats, default=document_type.formats[0]
                ),
                OpenApiParameter("language", enum=list(dict(settings.LANGUAGES))),
            ],
            responses={(200, "*/*"): OpenApiTypes.BINARY},
        )
        def get(self, request: Request, recalculation_id: int) -> FileResponse:
            row = own_or_404(Recalculation, user_of(request), recalculation_id)
            return document_file(
                row, document_type, live_link(row), **asked_for(document_type, request.query_params)
            )

    route = f"requests/<int:recalculation_id>/{document_type.key}/"
    return path(route, DocumentView.as_view(), name=f"request-{document_type.key}")


urlpatterns = [_route(document_type) for document_type in DOCUMENT_TYPES]
