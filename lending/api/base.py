"""What lending's routes share."""

from typing import Any

from drf_spectacular.types import OpenApiTypes
from rest_framework import exceptions, pagination
from rest_framework.request import Request

from core.api.fields import NumberField, StrictSerializer
from core.api.protocol import Pagination

FILE: dict[Any, Any] = {(200, "*/*"): OpenApiTypes.BINARY}


def amount(**options: Any) -> NumberField:
    return NumberField(30, 2, **options)


def asked(request: Request, serializer: type[StrictSerializer]) -> dict[str, Any]:
    """The request's query, validated."""
    query = serializer(data=request.query_params.dict())
    query.is_valid(raise_exception=True)
    return dict(query.validated_data)


class NewestFirst(pagination.CursorPagination):
    """For tables of millions of rows, which take too long to count."""

    ordering = "-id"
    page_size = Pagination.page_size
    page_size_query_param = Pagination.page_size_query_param
    max_page_size = Pagination.max_page_size

    def paginate_queryset(self, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().paginate_queryset(*args, **kwargs)
        except ValueError:
            raise exceptions.NotFound(self.invalid_cursor_message) from None
