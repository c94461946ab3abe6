from typing import Any

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from contracts.views.deleting import confirm_deletion
from core.access import UserRequest, own_or_404, requires
from core.dates import Month
from core.lists import Action, list_page
from core.models import Role
from core.pages import form_page, posted
from freight import services
from freight.forms.schemes import FuelTermsForm, SchemeForm, TermsForm
from freight.models import CurrencyTerms, FactorState, Scheme
from freight.selectors.adjustments import terms_panels
from freight.selectors.factors import standing_fuel_rates
from freight.selectors.filters import SchemeFilters
from freight.selectors.outlook import outlook
from freight.views.tables import SchemeTable

_MONTHS_SHOWN = 6


def schemes(request: UserRequest) -> HttpResponseBase:
    return list_page(
        request,
        Scheme.objects.all(),
        SchemeTable,
        title=_("Freight schemes"),
        empty=_("Start here: a scheme is one carrier's currency and fuel adjustment."),
        filters=SchemeFilters,
        actions=[Action(_("Add a scheme"), reverse("freight:new_scheme"))],
    )


def scheme(request: UserRequest, scheme_id: int) -> HttpResponse:
    row = own_or_404(Scheme.objects.select_related("diesel"), request.user, scheme_id)
    context: dict[str, Any] = {
        "scheme": row,
        "title": row.name,
        "outlook": outlook(row, timezone.localdate()),
        "ready": row.factors.filter(state=FactorState.READY),
        "factors": row.factors.all()[: 2 * _MONTHS_SHOWN],
        "terms": row.terms.select_related("series"),
        "fuel_rates": standing_fuel_rates().filter(scheme=row)[:_MONTHS_SHOWN],
        "terms_panels": terms_panels(row),
        "may_edit": request.user.has_role(row.editing_role),
        "may_enter": request.user.has_role(row.entering_role),
        "public_url": row.is_public and request.build_absolute_uri(row.public_path),
        "has_contracts": row.tariffs.exists(),
    }
    return render(request, "freight/scheme.html", context)


@requires(Role.OFFICER)
def new_scheme(request: UserRequest) -> HttpResponse:
    initial = {"first_month": Month.of(timezone.localdate()).first_day}
    return form_page(
        request,
        SchemeForm(user=request.user, initial=initial, **posted(request)),
        lambda form: services.create_scheme(by=request.user, **form.cleaned_data),
        title=_("Add a scheme"),
        lead=_(
            "It starts with the procedure's terms: a cost share of 67 percent, and base rates of "
            "3.82 for the euro and 5.59 for the pound. You can change them next."
        ),
        cancel_url=reverse("freight:schemes"),
    )


@requires(Role.OFFICER)
def edit_scheme(request: UserRequest, scheme_id: int) -> HttpResponse:
    row = own_or_404(Scheme, request.user, scheme_id)
    request.user.require(row.editing_role)
    return form_page(
        request,
        SchemeForm(user=request.user, instance=row, **posted(request)),
        lambda form: services.change_scheme(scheme=row, by=request.user, **form.cleaned_data),
        title=_("Edit the scheme"),
        lead=_("Published factors stay as they are."),
        template="contracts/edit.html",
        cancel_url=row.get_absolute_url(),
        delete_url=reverse("freight:delete_scheme", args=[row.pk]),
    )


@requires(Role.OFFICER)
def delete_scheme(request: UserRequest, scheme_id: int) -> HttpResponse:
    row = own_or_404(Scheme, request.user, scheme_id)
    return confirm_deletion(
        request,
        row,
        lambda: services.delete_scheme(scheme=row, by=request.user),
        back=row.get_absolute_url(),
        then=reverse("freight:schemes"),
    )


def _terms_page(request: UserRequest, row: Scheme, form: TermsForm, **context: Any) -> HttpResponse:
    request.user.require(row.editing_role)
    return form_page(
        request,
        form,
        lambda form: services.set_terms(scheme=row, by=request.user, **form.cleaned_data).scheme,
        title=_("Terms of a currency"),
        lead=_("Earlier months keep their terms, and published factors stay as they are."),
        cancel_url=row.get_absolute_url(),
        **context,
    )


@requires(Role.OFFICER)
def new_terms(request: UserRequest, scheme_id: int) -> HttpResponse:
    row = own_or_404(Scheme, request.user, scheme_id)
    initial = {"from_month": (Month.of(row.first_month) - 1).first_day}
    form = TermsForm(user=request.user, initial=initial, **posted(request))
    return _terms_page(request, row, form)


@requires(Role.OFFICER)
def edit_terms(request: UserRequest, currencyterms_id: int) -> HttpResponse:
    terms = own_or_404(CurrencyTerms, request.user, currencyterms_id)
    form = TermsForm(user=request.user, instance=terms, **posted(request))
    delete_url = reverse("freight:delete_terms", args=[terms.pk])
    return _terms_page(
        request, terms.scheme, form, template="contracts/edit.html", delete_url=delete_url
    )


@requires(Role.OFFICER)
def delete_terms(request: UserRequest, currencyterms_id: int) -> HttpResponse:
    terms = own_or_404(CurrencyTerms, request.user, currencyterms_id)
    back = terms.scheme.get_absolute_url()
    return confirm_deletion(
        request,
        terms,
        lambda: services.delete_terms(terms=terms, by=request.user),
        back=back,
        then=back,
    )


@requires(Role.OFFICER)
def fuel_terms(request: UserRequest, scheme_id: int) -> HttpResponse:
    row = own_or_404(Scheme, request.user, scheme_id)
    return form_page(
        request,
        FuelTermsForm(user=request.user, instance=row, **posted(request)),
        lambda form: services.set_fuel_terms(scheme=row, by=request.user, **form.cleaned_data),
        title=_("Fuel terms"),
        lead=_("A month that has its percentage keeps it. Orders of other months wait for theirs."),
        template="freight/fuel_terms.html",
        cancel_url=row.get_absolute_url(),
    )
