from typing import Any

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import QueryDict

from indexation.documents.catalogue import DocumentType


def asked_for(paper: DocumentType, query: QueryDict) -> dict[str, Any]:
    """The format and language that an address asks for."""
    form = forms.Form(query)
    form.fields = {
        "format": forms.ChoiceField(choices=[(one, one) for one in paper.formats], required=False),
        "language": forms.ChoiceField(choices=settings.LANGUAGES, required=False),
    }
    if not form.is_valid():
        raise ValidationError(form.errors.as_data())
    return form.cleaned_data
