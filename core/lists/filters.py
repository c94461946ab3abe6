import re
from collections.abc import Sequence
from typing import Any, TypeVar

import django_filters
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.forms import DayField, scope_choices

M = TypeVar("M", bound=models.Model)


def search(rows: models.QuerySet[M], fields: Sequence[str], text: str) -> models.QuerySet[M]:
    """The rows that hold every word in one of the fields, in any case."""
    for word in text.split()[:10]:
        # SQLite's LIKE folds only ASCII letters, so it would not find Š for š.
        lookup, value = ("icontains", word) if word.isascii() else ("iregex", re.escape(word))
        matches = [(f"{field}__{lookup}", value) for field in fields]
        rows = rows.filter(models.Q(*matches, _connector=models.Q.OR))
    return rows


class DayFilter(django_filters.DateFilter):
    field_class = DayField


class SearchFilterSet(django_filters.FilterSet):
    """A search box over `search_fields`. Serves a list page and its API route alike."""

    search_fields: Sequence[str] = ()
    filters: dict[str, Any]

    q = django_filters.CharFilter(label=_("Search"), method="_search", max_length=200)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        box = self.filters.pop("q")
        if self.search_fields:
            self.filters = {"q": box, **self.filters}

    @property
    def form(self) -> Any:
        first_use = not hasattr(self, "_form")
        form = super().form
        if first_use and self.request is not None:
            scope_choices(form, self.request.user)
        return form

    def _search(self, rows: models.QuerySet[M], name: str, text: str) -> models.QuerySet[M]:
        return search(rows, self.search_fields, text)
