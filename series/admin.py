from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from core.access import user_of
from core.models import Role
from core.scoped_admin import ReadOnlyAdmin, ScopedAdmin, ScopedInline
from series.models import Evidence, Feed, HeldFigure, Pull, Series, StoredFigure
from series.services.feeds import change_feed
from series.services.own import FIELDS, FIXED_ONCE_FILLED, change_series, create_series


@admin.register(Series)
class SeriesAdmin(ScopedAdmin[Series]):
    list_display = ["code", "__str__", "kind", "frequency"]
    list_filter = ["kind", "frequency"]
    search_fields = ["code", "name"]
    fields = FIELDS

    def get_readonly_fields(self, request: HttpRequest, obj: Series | None = None) -> Any:
        return FIXED_ONCE_FILLED if obj else ()

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return not (obj and obj.is_official) and super().has_delete_permission(request, obj)

    def save_model(self, request: HttpRequest, obj: Series, form: Any, change: bool) -> None:
        if change:
            change_series(series=obj, by=user_of(request), **form.cleaned_data)
        else:
            obj.pk = create_series(by=user_of(request), **form.cleaned_data).pk


@admin.register(StoredFigure)
class FigureAdmin(ReadOnlyAdmin[StoredFigure]):
    list_display = ["__str__", "entry", "published_on", "published_known", "source"]
    list_filter = ["entry", "source"]
    list_select_related = ["series"]
    search_fields = ["series__code"]
    ordering = ["-pk"]
    sortable_by = ()
    exclude = ["number", "places"]


@admin.register(HeldFigure)
class HeldFigureAdmin(ReadOnlyAdmin[HeldFigure]):
    """They are accepted or rejected on the page of their series."""

    list_display = ["__str__", "compared_with", "state"]
    list_filter = ["state"]
    list_select_related = ["series"]
    exclude = ["places"]

    def view_on_site(self, obj: HeldFigure) -> str:
        return obj.series.get_absolute_url()


class PullInline(ScopedInline[Pull, Feed]):
    model = Pull
    write_role = None
    fields = readonly_fields = ("started_at", "outcome", "added", "revised", "held", "reason")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Pull]:
        return super().get_queryset(request).select_related("feed__series")

    @admin.display(description=_("error"))
    def reason(self, pull: Pull) -> str:
        return pull.error


@admin.register(Feed)
class FeedAdmin(ScopedAdmin[Feed]):
    """A source is added on the page of its series, where it is previewed first."""

    write_role = Role.ADMINISTRATOR
    list_display = ["__str__", "dataset", "selection", "is_active"]
    list_filter = ["publisher", "is_active"]
    list_select_related = ["series"]
    readonly_fields = ["series", "publisher", "base"]
    inlines = [PullInline]

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: Feed, form: Any, change: bool) -> None:
        change_feed(feed=obj, by=user_of(request), **form.cleaned_data)


@admin.register(Evidence)
class EvidenceAdmin(ReadOnlyAdmin[Evidence]):
    list_display = ["fetched_at", "url"]
    fields = ["fetched_at", "url", "sha256", "file"]
    sortable_by = ()

    def get_queryset(self, request: HttpRequest) -> QuerySet[Evidence]:
        return super().get_queryset(request).defer("gzipped")

    @admin.display(description=_("file"))
    def file(self, reply: Evidence) -> str:
        url = reverse("series:evidence", args=[reply.pk])
        return format_html('<a href="{}">{}</a>', url, _("Download"))
