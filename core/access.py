"""Who may open a page, and which rows it may show."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404

from core import edits
from core.models import Organisation, Role, User

M = TypeVar("M", bound=Model)
View = Callable[..., HttpResponseBase]


class UserRequest(HttpRequest):
    """A request that has passed the login middleware."""

    user: User


def user_of(request: Any) -> User:
    """For the admin and the API, whose requests are typed as possibly anonymous."""
    return cast(User, request.user)


def requires(role: Role) -> Callable[[View], View]:
    """Every page needs a signed-in user; this asks for more than a viewer."""

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: UserRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            request.user.require(role)
            return view(request, *args, **kwargs)

        return checked

    return decorate


def scoped(rows: QuerySet[M], user: User) -> QuerySet[M]:
    """The user's organisation's rows, and the shared ones of a model that has such."""
    if rows.model is Organisation:
        return rows.filter(pk=user.organisation_id)
    own = rows.filter(organisation=user.organisation_id)
    if getattr(rows.model._meta.get_field("organisation"), "null", False):
        return own | rows.filter(organisation=None)
    return own


def own_or_404(rows: type[M] | QuerySet[M], user: User, pk: int) -> M:
    """A form that edits the row holds it from here on."""
    queryset = rows if isinstance(rows, QuerySet) else rows._default_manager.all()
    edits.hold(scoped(queryset, user).filter(pk=pk))
    return get_object_or_404(scoped(queryset, user), pk=pk)
