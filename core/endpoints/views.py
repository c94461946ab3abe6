from collections.abc import Callable

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views import defaults
from django.views.decorators.csrf import csrf_exempt
from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core import unreadable
from core.access import user_of
from core.api.base import ScopedViewSet
from core.api.fields import RowSerializer, StrictSerializer
from core.api.problems import Problem
from core.api.protocol import error_body
from core.calculations import MOST_WORK, Calculation
from core.models import User


class UserSerializer(RowSerializer[User]):
    class Meta:
        model = User
        fields = ["id", "username", "first_name", "last_name", "role", "is_active"]


class UserViewSet(ScopedViewSet[User]):
    """Colleagues, for naming a responsible officer or an assignee."""

    queryset = User.objects.all()
    serializer_class = UserSerializer
    filterset_fields = ["role", "is_active"]


def _one_or_many(serializer: type[StrictSerializer]) -> PolymorphicProxySerializer:
    return PolymorphicProxySerializer(
        serializer.__name__.removesuffix("Serializer") + "OrList",
        [serializer, serializer(many=True)],
        resource_type_field_name=None,
        many=False,
    )


def calculation_view(kind: str, calculation: Calculation) -> Callable[..., HttpResponseBase]:
    class CalculationView(APIView):
        @extend_schema(
            operation_id=f"calculate_{kind.replace('-', '_')}",
            description="Runs the rule on the stored figures, for one request or a list of them. "
            f"Nothing is saved. A call of more than {MOST_WORK:,} units of work is refused.",
            request=_one_or_many(calculation.request),
            responses=_one_or_many(calculation.result),
        )
        def post(self, request: Request) -> Response:
            organisation = user_of(request).organisation
            return Response(calculation.answer(request.data, organisation, most_work=MOST_WORK))

    return CalculationView.as_view()


@csrf_exempt
@login_not_required
def no_such_route(request: HttpRequest) -> JsonResponse:
    body = error_body("not_found", [Problem("", _("There is no such route."))])
    return JsonResponse(body, status=404)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponseBase:
    """For what Django refuses before or while a view reads it."""
    cause, code, status = unreadable.too_large_message(exception), "too_large", 413
    if cause is None:
        is_worded = isinstance(exception, unreadable.UnreadableText)
        cause, code, status = str(exception) if is_worded else "", "invalid", 400
    if not request.path.startswith("/api/"):
        return HttpResponse(render_to_string("400.html", {"cause": cause}), status=status)
    problem = Problem("", cause or _("That request could not be read"))
    return JsonResponse(error_body(code, [problem]), status=status)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponseBase:
    if request.path.startswith("/api/"):
        return no_such_route(request)
    return defaults.page_not_found(request, exception)


def server_error(request: HttpRequest) -> HttpResponseBase:
    """The friendly page for people, and the API's one error shape for programs."""
    if not request.path.startswith("/api/"):
        return defaults.server_error(request)
    problem = Problem("", _("Something went wrong on our side"))
    return JsonResponse(error_body("server_error", [problem]), status=500)
