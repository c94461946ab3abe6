"""For the few views that the guard cannot judge by itself."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.http import HttpRequest

View = TypeVar("View", bound=Callable[..., Any])


def repeatable(view: View) -> View:
    """Sending the view's form again can do no harm, so it needs no receipt and no transaction."""
    vars(view)["is_repeatable"] = True
    return view


def calls_outside(view: View) -> View:
    """The view waits for another server, and on SQLite a transaction would make every writer wait.

    Forms sent to its address take turns instead.
    """
    vars(view)["calls_outside"] = True
    return view


def done(request: HttpRequest, *, then: str, shown_once: bool = True) -> None:
    """The work is done though the answer is no redirect. A repeat is sent to the address `then`.

    With `shown_once`, it is also told that it cannot see what the first answer showed.
    """
    vars(request).update(repeat_lands_on=then, shown_once=shown_once)
