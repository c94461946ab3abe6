"""Borrowers, each with the exposure across all their facilities."""

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.html import format_html_join
from django.utils.translation import gettext_lazy as _

from core.access import user_of
from core.models import Role
from lending.admin.base import PageAdmin, money_cell, page
from lending.models import Customer, Deadline, DeadlineStatus
from lending.selectors.exposure import borrowers, exposures, overview


def _in_each_currency(customer: Customer, part: str) -> str:
    found = exposures(customer.facilities.all())
    cells = ((money_cell(getattr(one, part), one.currency),) for one in found)
    return format_html_join("", "{}", cells)


@admin.register(Customer)
class CustomerAdmin(PageAdmin[Customer]):
    list_display = ["name", "company_code", "outstanding", "exposure", "unpaid"]
    search_fields = ["name", "company_code"]
    sortable_by = ["name"]
    exported = ["name", "company_code", "email"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Customer]:
        return borrowers(super().get_queryset(request))

    @admin.display(description=_("outstanding"))
    def outstanding(self, row: Customer) -> str:
        return _in_each_currency(row, "outstanding")

    @admin.display(description=_("Exposure"))
    def exposure(self, row: Customer) -> str:
        return _in_each_currency(row, "total")

    @admin.display(description=_("due and unpaid"))
    def unpaid(self, row: Customer) -> str:
        return _in_each_currency(row, "unpaid")

    def row_page(self, request: HttpRequest, row: Customer) -> HttpResponse:
        waiting = Deadline.objects.filter(agreement__customer=row, status=DeadlineStatus.OPEN)
        return page(
            request,
            "lending/security/customer.html",
            row.name,
            customer=row,
            overview=overview(row, timezone.localdate()),
            deadlines=waiting.select_related("collateral"),
            may_enter=user_of(request).has_role(Role.OFFICER),
        )
