"""The base class of the API's resources."""

from typing import Any, TypeVar

from django.db import transaction
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponseBase
from rest_framework import permissions, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from core import edits
from core.access import scoped, user_of
from core.api import idempotency, versions
from core.models import Role, User

M = TypeVar("M", bound=Model)


class ScopedViewSet(viewsets.ReadOnlyModelViewSet[M]):
    """Lists and shows the user's organisation's rows. Subclasses add calls to services."""

    lookup_value_regex = "[0-9]{1,18}"
    write_role = Role.OFFICER  # the least that any change needs; a service may ask for more

    @property
    def user(self) -> User:
        return user_of(self.request)

    def _edits_row(self, request: HttpRequest | Request) -> bool:
        is_conditional = request.method == "POST" and versions.HEADER in request.headers
        is_edit = request.method in ("PUT", "PATCH", "DELETE")
        return "pk" in self.kwargs and (is_edit or is_conditional)

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        """A change holds its row from the first read, so it writes back nothing that is stale."""
        if not self._edits_row(request):
            return super().dispatch(request, *args, **kwargs)
        with transaction.atomic(), edits.holding_rows():
            response = super().dispatch(request, *args, **kwargs)
            if response.status_code >= 400:
                transaction.set_rollback(True)
            return response

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if self._edits_row(request) and self.action:
            edits.hold(self.get_queryset().filter(pk=kwargs["pk"]))
            header = request.headers.get(versions.HEADER)
            if header and not idempotency.is_repeat(getattr(self, self.action), request):
                versions.require_match(header, self._etag())

    def _etag(self) -> str:
        """What a GET of the row would give now."""
        action, self.action = self.action, "retrieve"
        try:
            return versions.etag_of(self.retrieve(self.request, pk=self.kwargs["pk"]).data)
        finally:
            self.action = action

    def finalize_response(
        self, request: Request, response: Response, *args: Any, **kwargs: Any
    ) -> Response:
        if response.status_code == 200:
            if self.action == "retrieve":
                response["ETag"] = versions.etag_of(response.data)
            elif self.action == "partial_update" and versions.HEADER in request.headers:
                response["ETag"] = self._etag()
        return super().finalize_response(request, response, *args, **kwargs)

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if request.method not in permissions.SAFE_METHODS:
            self.user.require(self.write_role)

    def get_queryset(self) -> QuerySet[M]:
        rows = super().get_queryset()
        if getattr(self, "swagger_fake_view", False):
            return rows.none()
        return scoped(rows if rows.ordered else rows.order_by("pk"), self.user)

    def valid(self, serializer: type[serializers.BaseSerializer[Any]], **kwargs: Any) -> Any:
        """The request's body, validated."""
        body = serializer(data=self.request.data, context=self.get_serializer_context(), **kwargs)
        body.is_valid(raise_exception=True)
        return body.validated_data

    def shown(self, row: M, status: int = 200) -> Response:
        """The row as it now stands."""
        fresh = self.get_queryset().get(pk=row.pk)
        assert self.serializer_class is not None
        return Response(
            self.serializer_class(fresh, context=self.get_serializer_context()).data, status
        )
