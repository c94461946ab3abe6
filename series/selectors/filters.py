from typing import Any

import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core.lists import DayFilter, SearchFilterSet
from series.models import HeldFigure, Series, StoredFigure


class SeriesFilters(SearchFilterSet):
    search_fields = ["code", "name"]

    keeper = django_filters.ChoiceFilter(
        label=_("Official or our own"),
        choices=[("official", _("Official series")), ("own", _("Our own series"))],
        method="_by_keeper",
    )

    class Meta:
        model = Series
        fields = ["kind"]

    def _by_keeper(self, rows: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return rows.filter(organisation__isnull=value == "official")


class EntryFilters(SearchFilterSet):
    since = DayFilter("period", "gte")
    until = DayFilter("period", "lte")

    class Meta:
        model = StoredFigure
        fields = ["series", "entry"]


class HeldFilters(SearchFilterSet):
    class Meta:
        model = HeldFigure
        fields = ["series", "state"]
