from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _

from core.access import user_of
from core.history.selectors import readable
from core.models import Event, Organisation, User
from core.scoped_admin import ReadOnlyAdmin


@admin.register(Organisation)
class OrganisationAdmin(ReadOnlyAdmin[Organisation]):
    list_display = ["name", "requires_approval", "requires_two_people", "requires_second_factor"]


@admin.register(User)
class UserAdmin(ReadOnlyAdmin[User]):
    list_display = ["username", "email", "role", "is_active", "is_superuser"]
    fields = ["username", "first_name", "last_name", "email", "role", "is_active", "is_superuser"]
    list_filter = ["role", "is_active"]
    search_fields = ["username", "first_name", "last_name"]


@admin.register(Event)
class EventAdmin(ReadOnlyAdmin[Event]):
    list_display = ["recorded_at", "by", "what"]
    fields = ["recorded_at", "by", "what", "changed_values"]
    list_select_related = ["by"]
    sortable_by = ()

    def get_queryset(self, request: HttpRequest) -> QuerySet[Event]:
        return readable(super().get_queryset(request), user_of(request))

    @admin.display(description=_("values"))
    def changed_values(self, event: Event) -> str:
        return render_to_string("history/values.html", {"rows": event.rows}) if event.rows else "–"

    @admin.display(description=_("what happened"))
    def what(self, event: Event) -> str:
        return str(event)
