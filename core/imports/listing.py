from datetime import datetime

import django_tables2 as tables
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core import display
from core.imports.models import Import
from core.lists import NumberColumn, SearchFilterSet, Table


class ImportFilters(SearchFilterSet):
    search_fields = ["name", "target_name"]

    class Meta:
        model = Import
        fields = ["state"]


class ImportTable(Table):
    name = tables.Column(_("File"), linkify=True, orderable=False)
    title = tables.Column(_("Kind"), orderable=False)
    target_name = tables.Column(_("Into"), orderable=False)
    state = tables.Column(_("State"), orderable=False)
    rows_read = NumberColumn(_("Rows"), accessor="rows", orderable=False)
    by = tables.Column(_("User"), orderable=False)
    uploaded_at = tables.Column(_("Uploaded"), order_by="id")

    def render_uploaded_at(self, value: datetime) -> str:
        moment = timezone.localtime(value)
        return f"{display.day(moment.date())} {moment:%H:%M}"

    def value_uploaded_at(self, value: datetime) -> datetime:
        return value


def imports_listed() -> QuerySet[Import]:
    return Import.objects.select_related("by").defer("tables", "questions", "problems", "notes")
