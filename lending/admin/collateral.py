"""Collateral, its valuations, policies and insured events, and the firms behind them."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from core.access import user_of
from core.models import Role
from lending.admin import collateral_pages as pages
from lending.admin.base import PageAdmin, link, money_cell, page, route, tag
from lending.forms.collateral import (
    CollateralForm,
    FirmForm,
    InsuredEventForm,
    PolicyForm,
    RecordForm,
    ValuationForm,
)
from lending.models import Collateral, DeadlineStatus, Firm, InsuredEvent, Policy, Valuation
from lending.rules.terms import EURO
from lending.selectors.exposure import standing, with_records


class PledgedFilter(admin.SimpleListFilter):
    title = _("status")
    parameter_name = "status"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, StrOrPromise]]:
        return [("pledged", _("Pledged")), ("released", _("Released"))]

    def queryset(self, request: HttpRequest, rows: QuerySet[Collateral]) -> QuerySet[Collateral]:
        is_pledged = {"pledged": True, "released": False}.get(self.value() or "")
        return rows if is_pledged is None else rows.filter(released_on__isnull=is_pledged)


@admin.register(Collateral)
class CollateralAdmin(PageAdmin[Collateral]):
    list_display = ["name", "asset", "under", "customer", "value", "insurance"]
    list_filter = ["asset", PledgedFilter]
    search_fields = ["name", "register_number", "agreement__number", "agreement__customer__name"]
    sortable_by = ()
    exported = [
        *("name", "asset", "agreement__number", "owner__name", "register_number"),
        *("pledged_on", "released_on", "counted_percent"),
    ]
    change_list_template = "lending/security/list.html"

    def get_queryset(self, request: HttpRequest) -> QuerySet[Collateral]:
        return with_records(super().get_queryset(request)).prefetch_related("agreement__customer")

    def get_urls(self) -> list[URLPattern]:
        add = pages.adding(CollateralForm, "agreement", _("Add collateral"))
        return [
            route("add/<int:agreement_id>/", add, "collateral_new"),
            route("<int:collateral_id>/release/", pages.release, "collateral_release"),
            *pages.record_routes(CollateralForm),
            *super().get_urls(),
        ]

    @admin.display(description=_("credit agreement"))
    def under(self, row: Collateral) -> str:
        return link(row.agreement)

    @admin.display(description=_("customer"))
    def customer(self, row: Collateral) -> str:
        return row.agreement.customer.name

    @admin.display(description=pgettext_lazy("of collateral", "Value"))
    def value(self, row: Collateral) -> str:
        return money_cell(standing(row, timezone.localdate()).value, EURO)

    @admin.display(description=_("Insurance"))
    def insurance(self, row: Collateral) -> str:
        found = standing(row, timezone.localdate())
        return tag(found.label, found.style)

    def row_page(self, request: HttpRequest, row: Collateral) -> HttpResponse:
        return page(
            request,
            "lending/security/collateral.html",
            row.name,
            item=row,
            facility=row.agreement,
            standing=standing(row, timezone.localdate()),
            losses=InsuredEvent.objects.filter(policy__collateral=row).prefetch_related(
                "policy", "uses"
            ),
            deadlines=row.deadlines.filter(status=DeadlineStatus.OPEN),
            may_enter=user_of(request).has_role(Role.OFFICER),
            may_release=user_of(request).has_role(Role.APPROVER),
        )


class _RecordAdmin(PageAdmin[Any]):
    """Rows that are shown on their item's page, and added under `parent`."""

    record_form: type[RecordForm]
    parent = "collateral"
    adding_title: Any
    sortable_by = ()
    change_list_template = "lending/security/list.html"

    def get_urls(self) -> list[URLPattern]:
        add = pages.adding(self.record_form, self.parent, self.adding_title)
        return [
            route(f"add/<int:{self.parent}_id>/", add, f"{self.opts.model_name}_new"),
            *pages.record_routes(self.record_form),
            *super().get_urls(),
        ]

    def row_page(self, request: HttpRequest, row: Any) -> HttpResponse:
        return redirect(row)


@admin.register(Valuation)
class ValuationAdmin(_RecordAdmin):
    record_form, adding_title = ValuationForm, _("Add a valuation")
    list_display = ["on", "collateral", "valuer", "market"]
    list_select_related = ["collateral", "valuer"]
    list_filter = ["on"]
    search_fields = ["collateral__name", "valuer__name"]
    exported = [
        *("collateral__name", "on", "valuer__name", "received_on"),
        *("market_value", "replacement_value", "book_value", "acquisition_value"),
    ]

    @admin.display(description=_("market value"))
    def market(self, row: Valuation) -> str:
        return money_cell(row.market_value, EURO)


@admin.register(Policy)
class PolicyAdmin(_RecordAdmin):
    record_form, adding_title = PolicyForm, _("Add a policy")
    list_display = ["number", "collateral", "insurer", "starts_on", "ends_on", "insured"]
    list_select_related = ["collateral", "insurer"]
    list_filter = ["ends_on", "bank_is_beneficiary"]
    search_fields = ["number", "collateral__name", "insurer__name"]
    exported = [
        *("number", "collateral__name", "insurer__name", "starts_on", "ends_on"),
        *("sum_insured", "bank_is_beneficiary", "copy_received_on"),
    ]

    @admin.display(description=_("Sum insured"))
    def insured(self, row: Policy) -> str:
        return money_cell(row.sum_insured, EURO)


@admin.register(InsuredEvent)
class InsuredEventAdmin(_RecordAdmin):
    record_form, adding_title = InsuredEventForm, _("Record an insured event")
    parent = "policy"
    list_display = ["on", "description", "policy", "notified_on"]
    list_select_related = ["policy"]
    list_filter = ["on"]
    search_fields = ["description", "policy__number"]
    exported = ["on", "description", "policy__number", "notified_on", "benefit"]

    def get_urls(self) -> list[URLPattern]:
        use = route("<int:insuredevent_id>/benefit/", pages.use_benefit, "insuredevent_benefit")
        return [use, *super().get_urls()]


@admin.register(Firm)
class FirmAdmin(PageAdmin[Firm]):
    list_display = ["name", "trade", "is_accepted", "withdrawn_on"]
    list_filter = ["trade", "is_accepted"]
    search_fields = ["name"]
    exported = ["name", "trade", "is_accepted", "withdrawn_on"]

    def get_urls(self) -> list[URLPattern]:
        return [*pages.record_routes(FirmForm), *super().get_urls()]

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return user_of(request).has_role(Role.OFFICER)

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return pages.firm_form(request)

    def row_page(self, request: HttpRequest, row: Firm) -> HttpResponse:
        may_enter = self.has_add_permission(request)
        return page(request, "lending/security/firm.html", row.name, firm=row, may_enter=may_enter)
