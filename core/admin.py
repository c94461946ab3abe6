from django.contrib import admin

from core.models import Event, Organisation, User
from core.scoped_admin import ReadOnlyAdmin


@admin.register(Organisation)
class OrganisationAdmin(ReadOnlyAdmin[Organisation]):
    list_display = ["name", "requires_approval"]


@admin.register(User)
class UserAdmin(ReadOnlyAdmin[User]):
    fields = list_display = ["username", "first_name", "last_name", "email", "role", "is_active"]
    list_filter = ["role", "is_active"]
    search_fields = ["username", "first_name", "last_name"]


@admin.register(Event)
class EventAdmin(ReadOnlyAdmin[Event]):
    fields = list_display = ["recorded_at", "by", "__str__"]
    list_select_related = ["by"]
    sortable_by = ()
