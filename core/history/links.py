from urllib.parse import urlencode

from django.db.models import Model
from django.urls import reverse


def address(label: str, pk: int) -> str:
    """The log page, narrowed to one record."""
    return f"{reverse('history:log')}?{urlencode({'record_type': label, 'record_id': pk})}"


def address_of(row: Model) -> str:
    return address((row._meta.concrete_model or row)._meta.label_lower, row.pk)
