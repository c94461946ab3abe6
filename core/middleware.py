from collections.abc import Callable

from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.utils import translation

Handler = Callable[[HttpRequest], HttpResponse]


def user_language(get_response: Handler) -> Handler:
    """A signed-in user's own choice outranks the browser's language."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if language := getattr(request.user, "language", ""):
            translation.activate(language)
            request.LANGUAGE_CODE = language
        return get_response(request)

    return middleware


def refuse_null_characters(get_response: Handler) -> Handler:
    """PostgreSQL cannot compare text that holds one. Forms and the API check their own fields."""

    def middleware(request: HttpRequest) -> HttpResponse:
        in_query = "%00" in request.META.get("QUERY_STRING", "")
        if "\0" in request.path or (in_query and not request.path.startswith("/api/")):
            raise BadRequest("The address holds a null character.")
        return get_response(request)

    return middleware
