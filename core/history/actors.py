"""Who is at work, for a change that no service puts a name to."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.http import HttpRequest, HttpResponse

from core.models import User

_request: ContextVar[HttpRequest | None] = ContextVar("request", default=None)
_acting: ContextVar[User | None] = ContextVar("acting", default=None)


@contextmanager
def acting(by: User | None) -> Iterator[None]:
    """What changes inside the block is this user's doing, whoever made the request."""
    token = _acting.set(by)
    try:
        yield
    finally:
        _acting.reset(token)


def named() -> User | None:
    return _acting.get()


def current() -> User | None:
    # The API learns its user later than the middleware runs, and then puts it on the request.
    user = named() or getattr(_request.get(), "user", None)
    return user if isinstance(user, User) else None


def middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def remembering(request: HttpRequest) -> HttpResponse:
        token = _request.set(request)
        try:
            return get_response(request)
        finally:
            _request.reset(token)

    return remembering
