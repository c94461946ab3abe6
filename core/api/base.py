"""The base class of the API's resources."""

from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from rest_framework import permissions, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import scoped, user_of
from core.models import Role, User

M = TypeVar("M", bound=Model)


class ScopedViewSet(viewsets.ReadOnlyModelViewSet[M]):
    """Lists and shows the user's organisation's rows. Subclasses add calls to services."""

    lookup_value_regex = "[0-9]{1,18}"
    write_role = Role.OFFICER  # the least that any change needs; a service may ask for more

    @property
    def user(self) -> User:
        return user_of(self.request)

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
