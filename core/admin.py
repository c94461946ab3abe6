from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from core.models import Event, Organisation, User
from core.scoped_admin import ReadOnlyAdmin


@admin.register(Organisation)
class OrganisationAdmin(ReadOnlyAdmin[Organisation]):
    list_display = ["name", "requires_approval"]


@admin.register(User)
class UserAdmin(ReadOnlyAdmin[User]):
    list_display = ["username", "email", "role", "is_active"]
    fields = ["username", "first_name", "last_name", "email", "role", "is_active"]
    list_filter = ["role", "is_active"]
    search_fields = ["username", "first_name", "last_name"]


@admin.register(Event)
class EventAdmin(ReadOnlyAdmin[Event]):
    list_display = ["recorded_at", "by", "what"]
    fields = ["recorded_at", "by", "what"]
    list_select_related = ["by"]
    sortable_by = ()

    @admin.display(description=_("what happened"))
    def what(self, event: Event) -> str:
        return str(event)
