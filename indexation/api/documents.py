from django.conf import settings
from django.http import FileResponse
from django.urls import URLPattern, path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.views import APIView

from core.access import own_or_404, user_of
from indexation.documents.catalogue import PAPERS, Paper, paper_file
from indexation.forms.documents import asked_for
from indexation.models import Recalculation
from indexation.sharing.selectors import live_link


def _route(paper: Paper) -> URLPattern:
    class DocumentView(APIView):
        @extend_schema(
            description=f"The request's {paper.key} as a file. 400 says why there is none.",
            parameters=[
                OpenApiParameter("format", enum=paper.formats, default=paper.formats[0]),
                OpenApiParameter("language", enum=list(dict(settings.LANGUAGES))),
            ],
            responses={(200, "*/*"): OpenApiTypes.BINARY},
        )
        def get(self, request: Request, recalculation_id: int) -> FileResponse:
            row = own_or_404(Recalculation, user_of(request), recalculation_id)
            return paper_file(row, paper, live_link(row), **asked_for(paper, request.query_params))

    route = f"requests/<int:recalculation_id>/{paper.key}/"
    return path(route, DocumentView.as_view(), name=f"request-{paper.key}")


urlpatterns = [_route(paper) for paper in PAPERS]
