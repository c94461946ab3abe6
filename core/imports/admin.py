from django.contrib import admin

from core.imports.models import Import
from core.scoped_admin import ReadOnlyAdmin


@admin.register(Import)
class ImportAdmin(ReadOnlyAdmin[Import]):
    list_display = ["name", "kind", "target_name", "state", "rows", "by", "uploaded_at"]
    list_filter = ["state"]
    list_select_related = ["by"]
    search_fields = ["name", "target_name"]
