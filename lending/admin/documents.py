"""The page that offers a facility's documents, and gives the one that its query names."""

from typing import Any

from django import forms
from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone, translation
from django.utils.translation import gettext_lazy as _

from core import errors
from core.access import own_or_404, user_of
from core.forms import DayField
from lending.admin.base import page, route
from lending.documents.catalogue import DOCUMENTS, download_document
from lending.models import Facility


class DocumentForm(forms.Form):
    def __init__(self, name: str, data: Any) -> None:
        initial = {"language": translation.get_language()}
        super().__init__(data, auto_id=f"{name}-%s", initial=initial)
        self.name, self.kind = name, DOCUMENTS[name]
        self.fields["language"] = forms.ChoiceField(
            label=_("Language"), choices=settings.LANGUAGES, required=False
        )
        for day, label in self.kind.days.items():
            self.fields[day] = DayField(label=label, required=False)


def documents(request: HttpRequest, facility_id: int) -> HttpResponseBase:
    facility = own_or_404(Facility, user_of(request), facility_id)
    asked = request.GET.get("document")
    offered = [DocumentForm(name, request.GET if name == asked else None) for name in DOCUMENTS]
    for form in offered:
        if form.is_valid():
            with errors.shown_on(form):
                today = timezone.localdate()
                return download_document(facility, form.name, today=today, **form.cleaned_data)
    offered.sort(key=lambda form: not form.errors)
    return page(request, "lending/documents.html", _("Documents"), facility=facility, forms=offered)


ROUTES = [route("<int:facility_id>/documents/", documents, "facility_document")]
