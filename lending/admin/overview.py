"""Lending's first page."""

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from core.access import user_of
from lending.admin.base import page
from lending.admin.links import overview_links
from lending.selectors.overview import overview


def first_page(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    return page(
        request,
        "lending/overview.html",
        _("Lending"),
        overview=overview(user.organisation_id, timezone.localdate()),
        links=overview_links(user),
        models=admin.site.get_app_list(request, "lending")[0]["models"],
    )
