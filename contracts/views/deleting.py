from collections.abc import Callable

from django import forms
from django.db.models import Model
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from contracts.services.rows import why_kept
from core.pages import form_page, posted


def confirm_deletion(
    request: HttpRequest, row: Model, delete: Callable[[], None], *, back: str, then: str
) -> HttpResponse:
    if reason := why_kept(row):
        context = {"title": str(row), "reason": reason, "back": back}
        return render(request, "contracts/kept.html", context)

    def save(form: forms.Form) -> str:
        delete()
        return then

    return form_page(
        request,
        forms.Form(**posted(request)),
        save,
        title=_("Delete “%(name)s”?") % {"name": row},
        lead=_("This cannot be undone."),
        submit=_("Delete"),
        done=_("Deleted."),
        cancel_url=back,
    )
