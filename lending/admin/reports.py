"""The reports' pages."""

from collections.abc import Callable, Iterable
from decimal import Decimal

from django import forms
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.access import user_of
from core.documents.spreadsheets import EXPORT_FORMATS
from core.forms import NumberField
from core.models import Role
from core.pages import act
from lending.admin.base import page, route
from lending.documents import report_tables
from lending.selectors import positions, projection
from lending.services import forecasts


class ShiftForm(forms.Form):
    shift_percent = NumberField(
        label=_("Shift, in percentage points"),
        help_text=_("Negative for a fall."),
        decimal_places=2,
        min_value=-forecasts.LARGEST_SHIFT_PERCENT,
        max_value=forecasts.LARGEST_SHIFT_PERCENT,
    )


def _report(
    request: HttpRequest, name: str, table: report_tables.Table, **context: object
) -> HttpResponseBase:
    if (kind := request.GET.get("export", "")) in EXPORT_FORMATS:
        return table.download(kind)
    behind = positions.unclosed(user_of(request).organisation_id, timezone.localdate())
    template = f"lending/reports/{name}.html"
    return page(request, template, table.title, table=table, behind=behind, **context)


def portfolio(request: HttpRequest) -> HttpResponseBase:
    holdings = positions.portfolio(user_of(request).organisation_id)
    totals = [one for one in holdings if not one.product]
    return _report(request, "portfolio", report_tables.portfolio(holdings), totals=totals)


def arrears(request: HttpRequest) -> HttpResponseBase:
    bands = positions.arrears(user_of(request).organisation_id, timezone.localdate())
    late = sum(band.facilities for band in bands)
    return _report(request, "arrears", report_tables.arrears(bands), late=late)


def _projected(
    request: HttpRequest,
    name: str,
    table_of: Callable[[Iterable[projection.Period]], report_tables.Table],
    shift_percent: Decimal,
    **context: object,
) -> HttpResponseBase:
    user = user_of(request)
    if request.method == "POST":
        return act(
            request,
            lambda: forecasts.request_forecast(shift_percent=shift_percent, by=user),
            done=_("The report has been ordered."),
            then=request.get_full_path(),
        )
    today = timezone.localdate()
    found = forecasts.forecast(user.organisation_id, today=today, shift_percent=shift_percent)
    periods: list[projection.Period] = []
    if result := found.projection:
        periods = result.months if "export" in request.GET else projection.condensed(result)
        context["first_year"] = projection.first_year(result)
    may_order = user.has_role(Role.OFFICER)
    return _report(request, name, table_of(periods), found=found, may_order=may_order, **context)


def cash_flow(request: HttpRequest) -> HttpResponseBase:
    return _projected(request, "cash_flow", report_tables.cash_flow, forecasts.USUAL_SHIFT_PERCENT)


def benchmark_shift(request: HttpRequest) -> HttpResponseBase:
    typed = request.GET.get("shift_percent", str(forecasts.USUAL_SHIFT_PERCENT))
    form = ShiftForm({"shift_percent": typed})
    if not form.is_valid():
        title = report_tables.benchmark_shift([]).title
        return page(request, "lending/reports/benchmark_shift.html", title, form=form)
    shift = form.cleaned_data["shift_percent"]
    return _projected(request, "benchmark_shift", report_tables.benchmark_shift, shift, form=form)


ROUTES = [
    route("reports/portfolio/", portfolio, "report_portfolio"),
    route("reports/arrears/", arrears, "report_arrears"),
    route("reports/cash-flow/", cash_flow, "report_cash_flow"),
    route("reports/benchmark-shift/", benchmark_shift, "report_benchmark_shift"),
]
