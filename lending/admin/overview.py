"""Lending's first page."""

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from core.access import user_of
from lending.admin.base import page
from lending.selectors.extensions import DESK_LINKS
from lending.selectors.overview import desk


def first_page(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    links = [link for link in DESK_LINKS.values() if user.has_role(link.role)]
    return page(
        request,
        "lending/desk.html",
        _("Lending"),
        desk=desk(user.organisation_id, timezone.localdate()),
        links=sorted(links, key=lambda link: link.order),
        models=admin.site.get_app_list(request, "lending")[0]["models"],
    )
