from collections.abc import Callable

from django import forms
from django.db.models import Model
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from core.pages import form_page, posted


def confirm_deletion(
    request: HttpRequest, row: Model, delete: Callable[[], None], *, back: str, then: str
) -> HttpResponse:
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
