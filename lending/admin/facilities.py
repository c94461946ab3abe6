"""The list of facilities, and the routes to each one's pages."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.dates import DAY
from lending.admin import actions, documents, facility_pages, opening, prices, reports
from lending.admin.base import PageAdmin, money_cell, route, tag
from lending.models import Facility, FacilityStatus

_AGES = {"1": _("In arrears"), "31": _("Over 30 days late"), "91": _("Over 90 days late")}


class ArrearsFilter(admin.SimpleListFilter):
    title = _("days late")
    parameter_name = "late"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return list(_AGES.items())

    def queryset(self, request: HttpRequest, queryset: QuerySet[Facility]) -> QuerySet[Facility]:
        if (days := self.value() or "") not in _AGES:
            return queryset
        return queryset.filter(unpaid_since_on__lte=timezone.localdate() - int(days) * DAY)


class OwedBackFilter(admin.SimpleListFilter):
    title = _("owed to the customer")
    parameter_name = "owed_back"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("1", _("Money to send back"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Facility]) -> QuerySet[Facility]:
        return queryset.filter(owed_back__gt=0) if self.value() == "1" else queryset


@admin.register(Facility)
class FacilityAdmin(PageAdmin[Facility]):
    list_display = [
        *("number", "customer", "product", "outstanding_", "unused_", "unpaid_"),
        *("next_payment_on", "state"),
    ]
    list_filter = ["product", "status", ArrearsFilter, OwedBackFilter]
    search_fields = ["number", "customer__name", "payment_reference", "account"]
    search_help_text = _("By number, customer, payment reference or IBAN.")
    sortable_by = ["number", "outstanding_", "unpaid_", "next_payment_on"]
    exported = [
        *("number", "customer__name", "product", "status", "currency", "limit", "outstanding"),
        *("unused", "reserved", "unpaid", "unpaid_since_on", "rate_percent", "next_payment_on"),
        *("next_payment", "in_force_on", "maturity_on", "payment_reference", "account"),
        "owed_back",
    ]
    change_list_template = "lending/facility_list.html"

    def get_queryset(self, request: HttpRequest) -> QuerySet[Facility]:
        return super().get_queryset(request).select_related("customer").defer("snapshot")

    def get_urls(self) -> list[URLPattern]:
        one = "<int:facility_id>"
        return [
            route("prices/", prices.overview, "prices"),
            route("prices/exchange-rate/", prices.exchange_rate, "exchange_rate"),
            route("prices/amendment-fee/", prices.amendment_fee, "amendment_fee"),
            route(f"{one}/schedule/", facility_pages.schedule, "facility_schedule"),
            route(f"{one}/working/", facility_pages.working, "facility_working"),
            route(f"{one}/payoff/", facility_pages.payoff, "facility_payoff"),
            route(f"{one}/details/", facility_pages.details, "facility_details"),
            route(f"{one}/catch-up/", facility_pages.catch_up, "facility_catch_up"),
            route(f"{one}/terms/", opening.correct_terms, "facility_terms"),
            route(f"{one}/enter/<slug:action>/", actions.enter, "facility_action"),
            *documents.ROUTES,
            *reports.ROUTES,
            *super().get_urls(),
        ]

    def row_page(self, request: HttpRequest, row: Facility) -> HttpResponse:
        return facility_pages.overview(request, row)

    @admin.display(description=_("outstanding"), ordering="outstanding")
    def outstanding_(self, row: Facility) -> str:
        return money_cell(row.outstanding, row.currency)

    @admin.display(description=_("unused"))
    def unused_(self, row: Facility) -> str:
        return money_cell(row.unused or None, row.currency)

    @admin.display(description=_("due and unpaid"), ordering="unpaid")
    def unpaid_(self, row: Facility) -> str:
        return money_cell(row.unpaid or None, row.currency)

    @admin.display(description=_("status"))
    def state(self, row: Facility) -> str:
        if row.status == FacilityStatus.ACTIVE and row.days_overdue(timezone.localdate()):
            return tag(_AGES["1"], "unpaid")
        if row.status == FacilityStatus.ACTIVE and row.outstanding > row.limit:
            return tag(_("Over the limit"), "unpaid")
        if row.status != FacilityStatus.HELD and row.owed_back:
            return tag(_("Money to send back"), "pending")
        return tag(row.get_status_display(), row.status)
