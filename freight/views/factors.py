from datetime import date
from decimal import Decimal

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core import display
from core.access import UserRequest, own_or_404, requires
from core.charts import Curve, line_chart
from core.lists import Action, list_page
from core.models import Role
from core.pages import act, form_page, posted
from freight import services
from freight.forms.schemes import FactorForm, FuelRateForm, PublishForm, PublishReadyForm
from freight.models import Factor, FuelRate, Scheme
from freight.selectors.factors import Working, standing_fuel_rates, working_of
from freight.selectors.filters import FactorFilters, FuelRateFilters
from freight.views.tables import FactorTable, FuelRateTable


def factors(request: UserRequest) -> HttpResponseBase:
    return list_page(
        request,
        Factor.objects.select_related("scheme"),
        FactorTable,
        title=_("Monthly factors"),
        empty=_("Factors appear here once you add a scheme."),
        filters=FactorFilters,
        actions=[Action(_("Freight schemes"), reverse("freight:schemes"), Role.VIEWER)],
        template="freight/list.html",
    )


def _chart(working: Working) -> str:
    points = [(date.fromisoformat(day["on"]), Decimal(day["rate"])) for day in working.days]
    return line_chart(_("Daily rates"), [Curve(_("Złoty for one unit"), points, stepped=True)])


def factor(request: UserRequest, factor_id: int) -> HttpResponse:
    row = own_or_404(
        Factor.objects.select_related("scheme", "publication"), request.user, factor_id
    )
    working = working_of(row)
    context = {
        "factor": row,
        "scheme": row.scheme,
        "title": _("%(currency)s factor of %(month)s")
        % {"currency": row.currency, "month": display.month(row.month)},
        "working": working,
        # The daily rates have a table of their own.
        "steps": [{**step, "figures": []} for step in working.steps],
        "last_table": [figure for step in working.steps for figure in step["figures"]][-1:],
        "chart": _chart(working),
        "versions": row.publications.select_related("by"),
        "may_enter": request.user.has_role(row.scheme.entering_role),
    }
    return render(request, "freight/factor.html", context)


@require_POST
@requires(Role.APPROVER)
def publish(request: UserRequest, factor_id: int) -> HttpResponse:
    row, form = own_or_404(Factor, request.user, factor_id), PublishForm(request.POST)
    seen = form.cleaned_data if form.is_valid() else {}
    return act(
        request,
        lambda: services.publish_factor(factor=row, by=request.user, **seen),
        done=_("Published."),
        then=row,
    )


@require_POST
@requires(Role.APPROVER)
def publish_ready(request: UserRequest, scheme_id: int) -> HttpResponse:
    row, form = own_or_404(Scheme, request.user, scheme_id), PublishReadyForm(request.POST)
    return act(
        request,
        lambda: services.publish_ready(scheme=row, by=request.user, seen=form.seen()),
        done=_("Published."),
        then=row,
    )


@requires(Role.OFFICER)
def enter_factor(request: UserRequest, scheme_id: int) -> HttpResponse:
    row = own_or_404(Scheme, request.user, scheme_id)
    request.user.require(row.entering_role)
    return form_page(
        request,
        FactorForm(user=request.user, initial=request.GET.dict(), **posted(request)),
        lambda form: services.enter_factor(scheme=row, by=request.user, **form.cleaned_data),
        title=_("Enter a published factor"),
        lead=_("Once saved, it is frozen and prices orders. Only an approver can correct it."),
        cancel_url=row.get_absolute_url(),
    )


def fuel_rates(request: UserRequest, scheme_id: int) -> HttpResponseBase:
    row = own_or_404(Scheme, request.user, scheme_id)
    upload = reverse("imports:new", args=["freight-fuel"], query={"target": row.pk})
    entering = [
        Action(_("Enter a month"), reverse("freight:enter_fuel_rate", args=[row.pk])),
        Action(_("Import"), upload),
    ]
    return list_page(
        request,
        standing_fuel_rates().filter(scheme=row),
        FuelRateTable,
        title=_("Fuel percentages"),
        empty=_("No month has a fuel percentage yet."),
        filters=FuelRateFilters,
        actions=[
            *(entering if row.has_fuel else []),
            Action(row.name, row.get_absolute_url(), Role.VIEWER),
        ],
    )


def fuel_rate(request: UserRequest, fuelrate_id: int) -> HttpResponse:
    row = own_or_404(FuelRate.objects.select_related("scheme"), request.user, fuelrate_id)
    versions = list(row.scheme.fuel_rates.filter(month=row.month).select_related("by"))
    context = {
        "title": _("Fuel percentage of %(month)s") % {"month": display.month(row.month)},
        "scheme": row.scheme,
        "rate": versions[0],
        "versions": versions,
    }
    return render(request, "freight/fuel_rate.html", context)


@requires(Role.OFFICER)
def enter_fuel_rate(request: UserRequest, scheme_id: int) -> HttpResponse:
    row = own_or_404(Scheme, request.user, scheme_id)
    return form_page(
        request,
        FuelRateForm(user=request.user, initial=request.GET.dict(), **posted(request)),
        lambda form: services.enter_fuel_rate(scheme=row, by=request.user, **form.cleaned_data),
        title=_("Enter a fuel percentage"),
        lead=_("Once saved, it is frozen and prices orders. Only an approver can correct it."),
        cancel_url=row.get_absolute_url(),
    )
