"""What lending's admin screens share."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any, TypeVar

from django.contrib import admin
from django.db import models
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseNotAllowed
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from django.utils.html import format_html
from django_stubs_ext import StrOrPromise

from core import display
from core.access import own_or_404, scoped, user_of
from core.lists import search
from core.models import Role
from lending.admin.lists import ListAdmin
from lending.models import Facility

M = TypeVar("M", bound=models.Model)


def page(
    request: HttpRequest, template: str, title: StrOrPromise, **context: object
) -> TemplateResponse:
    """A page of our own inside the admin. Its template extends lending/admin_page.html."""
    return TemplateResponse(
        request, template, {**admin.site.each_context(request), "title": title, **context}
    )


def route(pattern: str, view: Callable[..., Any], name: str) -> URLPattern:
    return path(pattern, admin.site.admin_view(view), name=f"lending_{name}")


def to_change(request: HttpRequest, model: type[M], pk: int, role: Role = Role.OFFICER) -> M:
    """The user's own row, if their role may change it."""
    row = own_or_404(model, user_of(request), pk)
    user_of(request).require(role)
    return row


def money_cell(amount: Decimal | None, currency: str) -> str:
    text = "–" if amount is None else display.money(amount, currency)
    return format_html('<div class="number">{}</div>', text)


def tag(text: StrOrPromise, style: str) -> str:
    return format_html('<span class="tag {}">{}</span>', style, text)


def link(row: Any) -> str:
    return format_html('<a href="{}">{}</a>', row.get_absolute_url(), row)


class PageAdmin(ListAdmin[M]):
    """Its rows open on a page of their own, and change only through services."""

    write_role = None

    def row_page(self, request: HttpRequest, row: M) -> HttpResponse:
        raise NotImplementedError

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        row = self.get_object(request, object_id)
        if row is None:
            raise Http404
        if request.method not in ("GET", "HEAD"):
            return HttpResponseNotAllowed(["GET", "HEAD"])
        return self.row_page(request, row)


class FacilityRowsAdmin(ListAdmin[M]):
    """A list of rows that belong to facilities, searched by facility and customer."""

    write_role = None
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
