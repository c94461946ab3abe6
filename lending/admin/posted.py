"""Posted dues, rate fixings and the journal: to read, never to change."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponseBase
from django.urls import URLPattern
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.access import user_of
from core.dates import Month
from core.documents.spreadsheets import export
from core.forms import DayField
from lending.admin.base import FacilityRowsAdmin, link, money_cell, page, route, tag
from lending.models import JournalEntry, PostedDue, PostedFixing
from lending.selectors.journal import journal_rows
from lending.wording import facts

_BOOKING = ("booked_on", "is_correction")


class _PostedAdmin(FacilityRowsAdmin[Any]):
    @admin.display(description=_("facility"))
    def of(self, row: PostedDue | PostedFixing | JournalEntry) -> str:
        return link(row.facility)

    @admin.display(description=_("amount"))
    def money(self, row: PostedDue | JournalEntry) -> str:
        return money_cell(row.amount, row.currency)

    @admin.display(description=_("note"))
    def remark(self, row: PostedDue | PostedFixing | JournalEntry) -> str:
        return tag(_("Correction"), "correction") if row.is_correction else ""


@admin.register(PostedDue)
class PostedDueAdmin(_PostedAdmin):
    list_display = ["on", "of", "kind", "money", "booked_on", "remark"]
    list_filter = ["kind", "is_correction", "on"]
    exported = ["facility__number", "on", "kind", "amount", "currency", *_BOOKING]
    fields = ["facility", *exported[1:], "cause"]


@admin.register(PostedFixing)
class PostedFixingAdmin(_PostedAdmin):
    list_display = ["on", "of", "rate", "series", "figure_on", "booked_on", "remark"]
    list_filter = ["is_correction", "on"]
    exported = [
        *("facility__number", "on", "rate_percent", "series", "figure_on", "benchmark_percent"),
        *_BOOKING,
    ]
    fields = ["facility", "on", "rate", *exported[3:], "cause"]

    @admin.display(description=_("Interest rate"))
    def rate(self, row: PostedFixing) -> str:
        return facts.rate(row.rate_percent)


class ExportForm(forms.Form):
    since = DayField(label=_("Booked from"))
    until = DayField(label=_("Booked through"))

    def clean(self) -> None:
        since, until = self.cleaned_data.get("since"), self.cleaned_data.get("until")
        if since and until and until < since:
            self.add_error("until", _("The last day is before the first."))


@admin.register(JournalEntry)
class JournalEntryAdmin(_PostedAdmin):
    list_display = ["on", "of", "posting", "debit", "credit", "money", "booked_on", "remark"]
    list_filter = ["posting", "is_correction", "booked_on"]
    exported = [
        *("facility__number", "on", "posting", "kind", "debit", "credit", "amount", "currency"),
        *_BOOKING,
    ]
    fields = ["facility", *exported[1:], "cause"]

    def get_urls(self) -> list[URLPattern]:
        return [route("export/", _export_page, "journal_export"), *super().get_urls()]


def _export_page(request: HttpRequest) -> HttpResponseBase:
    today = timezone.localdate()
    initial = {"since": Month.of(today).first_day, "until": today}
    form = ExportForm(request.GET or None, initial=initial)
    if not form.is_valid():
        return page(request, "lending/journal_export.html", _("Export the journal"), form=form)
    since, until = form.cleaned_data["since"], form.cleaned_data["until"]
    rows = journal_rows(user_of(request).organisation_id, since, until)
    return export(rows, name=f"journal-{since}-{until}", kind="csv")
