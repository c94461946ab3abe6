from typing import Any

import django_tables2 as tables
from django.http import HttpResponseBase
from django.template.loader import get_template
from django.utils.functional import cached_property
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from core.access import UserRequest
from core.documents.spreadsheets import EXPORT_FORMATS
from core.history import links, selectors
from core.history.exporting import exported, record_text
from core.history.filters import LogFilter
from core.lists import Table, list_page
from core.models import Event


class EntryColumn(tables.Column):
    """An entry's sentence with its old and new values."""

    def __init__(self) -> None:
        super().__init__(_("What"), orderable=False, empty_values=())

    @cached_property
    def template(self) -> Any:
        return get_template("history/values.html")

    def render(self, record: Event) -> str:
        return format_html("{}{}", str(record), self.template.render({"rows": record.rows}))

    def value(self, record: Event) -> str:
        return "\n".join([str(record), *map(str, record.rows)])


class LogTable(Table):
    recorded_at = tables.DateTimeColumn(verbose_name=_("When"), short=False, order_by="pk")
    by = tables.Column(_("Who"), "by__username", orderable=False, default="Ratebook")
    subject = tables.Column(_("Record"), orderable=False, empty_values=())
    text = EntryColumn()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, attrs={"class": "table table-hover align-top"}, **kwargs)

    class Meta:
        sequence = ["text", "subject", "by", "recorded_at"]

    def render_subject(self, record: Event) -> str:
        if record.subject_type not in self.record_types:
            return record_text(record)
        address = links.address(record.subject_type, record.subject_id)
        return format_html('<a href="{}">{}</a>', address, record_text(record))

    @cached_property
    def record_types(self) -> set[str]:
        return set(selectors.record_types())


def log(request: UserRequest) -> HttpResponseBase:
    entries = selectors.readable(Event.objects.select_related("by"), request.user)
    entries = selectors.with_record_names(entries)
    if (kind := request.GET.get("export", "")) in EXPORT_FORMATS:
        return exported(LogFilter(request.GET, entries, request=request).qs, kind)
    return list_page(
        request,
        entries,
        LogTable,
        filters=LogFilter,
        title=_("History"),
        lead=_("Who changed what, with the old and the new value. The newest comes first."),
        empty=_("Nothing has happened yet."),
    )
