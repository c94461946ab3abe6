"""How every route reads its body, pages its lists and reports an error."""

from collections.abc import Mapping
from typing import IO, Any

from django.conf import settings
from django.core import exceptions as django_exceptions
from django.db.models import ProtectedError
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import exceptions, negotiation, pagination, parsers, views
from rest_framework.request import Request
from rest_framework.response import Response

from core import races
from core.api.problems import BAD_INPUT, Problem, problems
from core.lists.paging import KeyPaginator
from core.unreadable import read_json


class ExactJSONParser(parsers.JSONParser):
    def parse(self, stream: IO[Any], *args: Any, **kwargs: Any) -> Any:
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        content = stream.read(limit + 1)
        if len(content) > limit:
            raise django_exceptions.RequestDataTooBig
        return read_json(content)


class Negotiation(negotiation.DefaultContentNegotiation):
    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        """Never 406: a client that asks for a document may well send `Accept: application/pdf`."""
        try:
            return super().select_renderer(request, renderers, format_suffix)
        except exceptions.NotAcceptable:
            return renderers[0], renderers[0].media_type


class Pagination(pagination.PageNumberPagination):
    django_paginator_class = KeyPaginator
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 500


class Conflict(exceptions.APIException):
    status_code = 409
    default_code = "conflict"


def error_body(code: str, found: list[Problem]) -> dict[str, object]:
    return {
        "error": {
            "code": code,
            "message": " ".join(map(str, found)),
            "fields": [problem._asdict() for problem in found if problem.field],
        }
    }


def error_response(error: Exception, context: Mapping[str, Any]) -> Response | None:
    if isinstance(error, BAD_INPUT) and not isinstance(error, django_exceptions.PermissionDenied):
        return Response(error_body("invalid", problems(error)), status=400)
    if isinstance(error, Http404):
        error = exceptions.NotFound()
    elif isinstance(error, django_exceptions.PermissionDenied):
        error = exceptions.PermissionDenied(str(error) or None)
    elif isinstance(error, ProtectedError):
        error = Conflict(_("Other records depend on this one."))
    elif races.is_lost(error):
        error = Conflict(races.message())
    response = views.exception_handler(error, dict(context))
    if response is not None and isinstance(error, exceptions.APIException):
        response.data = error_body(error.default_code, [Problem("", str(error.detail))])
    return response
