"""The list of series, and the page of one."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.core.paginator import Paginator
from django.db.models import Case, F, When
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from core import display
from core.access import UserRequest, own_or_404, requires
from core.charts import Curve, Point, line_chart
from core.dates import add_months
from core.documents import downloads
from core.documents.spreadsheets import export
from core.lists import Action, NumberColumn, Table, list_page
from core.models import Role
from core.pages import form_page, posted
from core.periods import first_day
from series.forms import SeriesForm
from series.models import Frequency, Kind, Series
from series.models.figure import as_published
from series.selectors import current_figures, stored_bases
from series.selectors.credits import credit_for
from series.selectors.exports import series_csv, series_rows
from series.selectors.feeds import feeds_for, missing_between, routine_feeds
from series.selectors.filters import SeriesFilters
from series.selectors.pages import histories, periods
from series.selectors.series import with_last_figure
from series.selectors.status import series_statuses, waiting_figures
from series.services import change_series, create_series
from series.services.feeds import can_be_pulled
from series.services.permissions import may_write
from series.views.access import writable_series

_PERIODS_ON_A_PAGE = 24
_MONTHS_OF_A_DAILY_CHART = 24
# Poland's inflation of 1990 would flatten every later year.
_MONTHS_OF_A_CHART_OF_CHANGES = 240
_HELD_SHOWN = 200


class SeriesTable(Table):
    name = tables.Column(gettext_lazy("Series"), linkify=True)
    code = tables.Column(gettext_lazy("Code"))
    kind = tables.Column(gettext_lazy("Kind"))
    last_period = tables.Column(gettext_lazy("Last period"))
    last_value = NumberColumn(gettext_lazy("Last figure"), orderable=False)

    def render_name(self, record: Series) -> str:
        return str(record)

    def render_last_period(self, record: Series, value: date) -> str:
        return display.period(record.period_of(value))

    def value_last_period(self, record: Series, value: date) -> str:
        return str(record.period_of(value))

    def render_last_value(self, record: Any, value: Decimal) -> str:
        return display.number(self.value_last_value(record, value))

    def value_last_value(self, record: Any, value: Decimal) -> Decimal:
        return as_published(value, record.last_places)


def series_list(request: UserRequest) -> HttpResponseBase:
    # One's own first, then the indices, and NBP's many currencies last.
    own_first = F("organisation").desc(nulls_last=True)
    daily_last = Case(When(frequency=Frequency.DAILY, then=1), default=0)
    rows = Series.objects.order_by(own_first, daily_last, "currency", "code")
    actions = [
        Action(_("Import figures"), reverse("imports:new", args=["figures"])),
        Action(_("Find an index by its name"), reverse("series:find")),
        Action(_("Add a series of our own"), reverse("series:new")),
    ]
    if request.user.is_superuser:
        actions.insert(
            1, Action(_("Import NBP rates"), reverse("imports:new", args=["nbp-tables"]))
        )
    return list_page(
        request,
        with_last_figure(rows, "period", "value", "places"),
        SeriesTable,
        title=pgettext("plural", "Series"),
        lead=_(
            "The figures that contracts follow. Official series are pulled from their publishers "
            "or imported from files; your own are typed or imported."
        ),
        empty=_("Add a series of your own to begin."),
        filters=SeriesFilters,
        actions=actions,
    )


def _chart(series: Series, since: date | None) -> str:
    points: dict[int | None, list[Point]] = defaultdict(list)
    for figure in current_figures(series, since):
        points[figure.base].append((first_day(figure.period), figure.value))
    lines = [
        Curve(f"{base} = 100" if base else series.scale or series.code, points[base])
        for base in sorted(points, key=lambda base: -(base or 0))
    ]
    return line_chart(str(series), lines)


def _chart_start(request: UserRequest, series: Series, days: list[date]) -> date | None:
    """None for the whole history."""
    is_cut = series.is_daily or series.kind in (Kind.RELATIVE, Kind.INFLATION)
    if not is_cut or not days or "whole" in request.GET:
        return None
    months = _MONTHS_OF_A_DAILY_CHART if series.is_daily else _MONTHS_OF_A_CHART_OF_CHANGES
    since = add_months(days[0], -months)
    return since if since > days[-1] else None


def detail(request: UserRequest, series_id: int) -> HttpResponse:
    series, user = own_or_404(Series, request.user, series_id), request.user
    (status,) = series_statuses(Series.objects.filter(pk=series.pk), timezone.localdate())
    days = list(periods(series))
    page = Paginator(days, _PERIODS_ON_A_PAGE).get_page(request.GET.get("page"))
    since = _chart_start(request, series, days)
    feeds = feeds_for(series.code, user.organisation_id)
    may_decide = may_write(user, series.organisation_id, Role.ADMINISTRATOR)
    context = {
        "title": str(series),
        "series": series,
        "status": status,
        "page": page,
        "histories": histories(series, list(page)),
        "bases": stored_bases(series),
        "gaps": [series.period_of(day) for day in missing_between(series, days)],
        "chart": _chart(series, since),
        "chart_is_cut": since is not None,
        "held": waiting_figures().filter(series=series).select_related("series")[:_HELD_SHOWN],
        "feeds": feeds,
        "may_pull": user.is_officer and (feeds & routine_feeds()).exists(),
        "credit": credit_for(series),
        "may_write": may_write(user, series.organisation_id),
        "may_decide": may_decide,
        "may_set_feed": may_decide and can_be_pulled(series),
    }
    return render(request, "series/detail.html", context)


def download(request: UserRequest, series_id: int) -> HttpResponseBase:
    series = own_or_404(Series, request.user, series_id)
    bases = {str(base): base for base in stored_bases(series)}
    base = bases.get(request.GET.get("base", ""), max(bases.values(), default=None))
    name = f"{series.code}-{base}" if base else series.code
    if request.GET.get("format") == "xlsx":
        return export(series_rows(series, base), name=name, kind="xlsx")
    return downloads.download("".join(series_csv(series, base)).encode(), f"{name}.csv")


@requires(Role.OFFICER)
def new(request: UserRequest) -> HttpResponse:
    return form_page(
        request,
        SeriesForm(user=request.user, **posted(request)),
        lambda form: create_series(by=request.user, **form.cleaned_data),
        title=_("Add a series of our own"),
        lead=_("For figures that you type or import, such as a diesel price or a bank's own rate."),
        cancel_url=reverse("series:list"),
    )


@requires(Role.OFFICER)
def edit(request: UserRequest, series_id: int) -> HttpResponse:
    series = writable_series(request, series_id)
    return form_page(
        request,
        SeriesForm(user=request.user, series=series, **posted(request)),
        lambda form: change_series(series=series, by=request.user, **form.cleaned_data),
        title=_("Edit %(name)s") % {"name": series},
        cancel_url=series.get_absolute_url(),
    )
