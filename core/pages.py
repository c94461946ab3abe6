"""What form pages have in common."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.contrib import messages
from django.db import transaction
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from core import edits, errors

F = TypeVar("F", bound=BaseForm)


def posted(request: HttpRequest) -> dict[str, Any]:
    """The arguments that bind a form on POST, even an empty one, and leave it unbound on GET."""
    return {"data": request.POST, "files": request.FILES} if request.method == "POST" else {}


def form_page(
    request: HttpRequest,
    form: F,
    save: Callable[[F], Any],
    *,
    title: StrOrPromise,
    done: StrOrPromise = "",
    template: str = "core/form.html",
    **context: object,
) -> HttpResponse:
    """Show the form, or save it and go where `save` says: a URL, a URL name or a row.

    The stock template also takes `lead`, `submit` and `cancel_url`, and groups the fields by the
    form's `sections`, a list of (title, field names), if it has one.
    """
    if form.is_bound:
        form.is_valid()
        edits.check(form)
    if form.is_valid():
        with errors.shown_on(form), transaction.atomic():
            destination = save(form)
            messages.success(request, str(done or _("Saved.")))
            return redirect(destination)
    return render(request, template, {"form": form, "title": title, **context})


def act(
    request: HttpRequest, action: Callable[[], object], *, done: StrOrPromise, then: Any
) -> HttpResponse:
    """For a button with no form of its own: do it, say how it went, and go to `then`."""
    try:
        action()
    except errors.REFUSALS as error:
        messages.error(request, errors.message(error))
    else:
        messages.success(request, str(done))
    return redirect(then)
