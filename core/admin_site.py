from typing import Any

from django.contrib import admin
from django.contrib.admin import apps
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, URLResolver, include, path, reverse
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _


class AdminSite(admin.AdminSite):
    site_header = site_title = "Ratebook"
    index_title = _("All records")

    def register(self, model_or_iterable: Any, admin_class: Any = None, **options: Any) -> None:
        """Libraries' own screens know nothing of organisations, so they are left out."""
        if getattr(admin_class, "is_scoped", False):
            super().register(model_or_iterable, admin_class, **options)

    def get_urls(self) -> list[URLPattern | URLResolver]:
        """Without "view on site", which would tell whether any organisation's row exists."""
        urls = [url for url in super().get_urls() if getattr(url, "name", "") != "view_on_site"]
        return [self._as_released(url) for url in urls]

    def _as_released(self, url: URLPattern | URLResolver) -> URLPattern | URLResolver:
        """The screens of a renamed model stay at their `released_path`."""
        for model, screen in self._registry.items():
            released = getattr(screen, "released_path", "")
            if released and str(url.pattern) == f"{model._meta.label_lower.replace('.', '/')}/":
                return path(released, include(screen.urls))
        return url

    def password_change(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return redirect("account_change_password")

    @method_decorator(login_not_required)
    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        """One sign-in page, so that its throttling and second factor cannot be bypassed."""
        return redirect(reverse("account_login", query=request.GET))


class AdminConfig(apps.AdminConfig):
    default_site = "core.admin_site.AdminSite"
