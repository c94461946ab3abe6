"""Bank statements, and the amounts to debit."""

from django import forms
from django.contrib import admin
from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.urls import URLPattern
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.access import user_of
from core.documents.spreadsheets import EXPORT_FORMATS, export
from core.forms import DayField
from lending.admin.base import PageAdmin, money_cell, page, route, tag
from lending.models import BankStatement, LineState, StatementLine
from lending.selectors import debits
from lending.selectors.statements import line_counts, warnings

_ROWS_SHOWN = 30


@admin.register(BankStatement)
class BankStatementAdmin(PageAdmin[BankStatement]):
    list_display = ["account", "first_on", "last_on", "closes", "overdraft", "waiting", "file_name"]
    list_filter = ["is_customers", "last_on"]
    search_fields = ["account", "number", "file_name"]
    sortable_by = ()
    exported = ["account", "currency", "number", "first_on", "last_on", "opening", "closing"]
    change_list_template = "lending/statements/list.html"

    def get_queryset(self, request: HttpRequest) -> QuerySet[BankStatement]:
        lines = StatementLine.objects.filter(statement=OuterRef("pk"), state=LineState.WAITING)
        counted = lines.order_by().values("statement").annotate(count=Count("pk")).values("count")
        rows = super().get_queryset(request).select_related("overdraft")
        return rows.annotate(waiting_count=Subquery(counted))

    def get_urls(self) -> list[URLPattern]:
        return [route("debits/", _debits, "debits"), *super().get_urls()]

    def row_page(self, request: HttpRequest, row: BankStatement) -> HttpResponse:
        counts = line_counts(row)
        return page(
            request,
            "lending/statements/statement.html",
            str(row),
            statement=row,
            counts=[(state.label, count) for state, count in counts.items()],
            waiting=counts[LineState.WAITING],
            first_waiting=row.lines.filter(state=LineState.WAITING).order_by("pk").first(),
            warnings=list(warnings(row)),
            lines=row.lines.order_by("pk")[:_ROWS_SHOWN],
        )

    @admin.display(description=_("closing balance"))
    def closes(self, row: BankStatement) -> str:
        return money_cell(row.closing, row.currency)

    @admin.display(description=LineState.WAITING.label)
    def waiting(self, row: BankStatement) -> str:
        count = vars(row)["waiting_count"]
        return tag(count, "pending") if count else "–"


class DebitDayForm(forms.Form):
    on = DayField(label=_("Date"))

    def clean(self) -> None:
        if on := self.cleaned_data.get("on"):
            debits.check_debit_day(on, timezone.localdate())


def _debits(request: HttpRequest) -> HttpResponseBase:
    today, owner = timezone.localdate(), user_of(request).organisation_id
    form = DebitDayForm({"on": request.GET.get("on", today)})
    context: dict[str, object] = {"form": form}
    if form.is_valid():
        on = form.cleaned_data["on"]
        if (kind := request.GET.get("format", "")) in EXPORT_FORMATS:
            return export(debits.debit_rows(owner, on, today), name=f"debits-{on}", kind=kind)
        first = list(debits.maybe_owing(owner, on)[: _ROWS_SHOWN + 1])
        found = list(debits.debits_of(first[:_ROWS_SHOWN], on, today))
        context |= {"on": on, "debits": found, "has_more": len(first) > _ROWS_SHOWN}
    return page(request, "lending/statements/debits.html", _("Amounts to debit"), **context)
