from functools import partial
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern
from django.utils.translation import gettext_lazy as _

from core.access import user_of
from core.pages import posted
from lending import services
from lending.admin import opening
from lending.admin.base import PageAdmin, page, route, to_change
from lending.admin.simple_forms import form_page
from lending.forms.opening import AgreementForm
from lending.models import Agreement


@admin.register(Agreement)
class AgreementAdmin(PageAdmin[Agreement]):
    list_display = ["number", "customer", "signed_on"]
    list_filter = ["signed_on"]
    search_fields = ["number", "customer__name", "customer__company_code"]
    sortable_by = ["number"]
    exported = ["number", "customer__name", "signed_on", "note"]
    change_list_template = "lending/facility_list.html"

    def get_queryset(self, request: HttpRequest) -> QuerySet[Agreement]:
        return super().get_queryset(request).select_related("customer")

    def get_urls(self) -> list[URLPattern]:
        return [
            route("<int:agreement_id>/edit/", _edit, "agreement_edit"),
            route("<int:agreement_id>/add-facility/", opening.new_facility, "agreement_facility"),
            *super().get_urls(),
        ]

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return opening.new_agreement(request)

    def row_page(self, request: HttpRequest, row: Agreement) -> HttpResponse:
        return page(
            request,
            "lending/agreement.html",
            f"{row.number} · {row.customer.name}",
            agreement=row,
            facilities=row.facilities.order_by("pk"),
        )


def _edit(request: HttpRequest, agreement_id: int) -> HttpResponse:
    agreement = to_change(request, Agreement, agreement_id)
    form = AgreementForm(user=user_of(request), initial=vars(agreement), **posted(request))
    save = partial(services.change_agreement, agreement=agreement)
    return form_page(request, form, save, str(_("Edit the details")), facility=agreement)
