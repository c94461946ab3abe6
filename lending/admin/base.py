"""What lending's admin screens share."""

from collections.abc import Callable
from decimal import Decimal
from functools import cached_property
from typing import Any, TypeVar

from django.contrib import admin
from django.core.paginator import Paginator
from django.db import models
from django.http import HttpRequest
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from django.utils.html import format_html
from django_stubs_ext import StrOrPromise

from core import display
from core.access import scoped, user_of
from core.lists import search
from core.scoped_admin import ReadOnlyAdmin
from lending.models import Facility

M = TypeVar("M", bound=models.Model)

MOST_COUNTED = 10_000


def page(
    request: HttpRequest, template: str, title: StrOrPromise, **context: object
) -> TemplateResponse:
    """A page of our own inside the admin. Its template extends lending/admin_page.html."""
    return TemplateResponse(
        request, template, {**admin.site.each_context(request), "title": title, **context}
    )


def route(pattern: str, view: Callable[..., Any], name: str) -> URLPattern:
    return path(pattern, admin.site.admin_view(view), name=f"lending_{name}")


def money_cell(amount: Decimal | None, currency: str) -> str:
    text = "–" if amount is None else display.money(amount, currency)
    return format_html('<div class="number">{}</div>', text)


def link(row: Any) -> str:
    return format_html('<a href="{}">{}</a>', row.get_absolute_url(), row)


class CappedPaginator(Paginator[Any]):
    """Counting a journal of millions of rows would take longer than showing it."""

    @cached_property
    def count(self) -> int:
        return self.object_list.order_by().values("pk")[:MOST_COUNTED].count()  # type: ignore[attr-defined,no-any-return]


class FacilityRowsAdmin(ReadOnlyAdmin[M]):
    """A list of rows that belong to facilities, searched by facility and customer."""

    paginator = CappedPaginator
    change_list_template = "lending/change_list.html"
    search_fields = ["facility__number"]
    sortable_by = ()

    def get_queryset(self, request: HttpRequest) -> models.QuerySet[M]:
        rows = super().get_queryset(request).select_related("facility__customer")
        return rows.defer("facility__snapshot", "facility__signed_terms")

    def get_search_results(
        self, request: HttpRequest, queryset: models.QuerySet[M], search_term: str
    ) -> tuple[models.QuerySet[M], bool]:
        if not search_term.strip():
            return queryset, False
        facilities = scoped(Facility.objects.all(), user_of(request))
        found = search(facilities, ["number", "customer__name"], search_term)
        return queryset.filter(facility__in=found.values("pk")), False
