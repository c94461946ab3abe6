"""A form page with nothing to preview."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from lending.admin.base import page
from lending.forms.base import GuidedForm


def form_page(
    request: HttpRequest, form: GuidedForm, save: Callable[..., Any], title: str, **context: object
) -> HttpResponse:
    """`save` takes the form's values and `by`, and gives where to go next."""
    if form.is_valid():
        with form.showing_refusals(), transaction.atomic():
            destination = save(by=form.user, **form.cleaned_data)
            messages.success(request, _("Saved."))
            return redirect(destination)
    return page(request, "lending/form.html", title, form=form, media=form.media, **context)
