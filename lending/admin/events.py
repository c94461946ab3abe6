from django.contrib import admin

from core.scoped_admin import ReadOnlyAdmin
from lending.models import FacilityEvent


@admin.register(FacilityEvent)
class FacilityEventAdmin(ReadOnlyAdmin[FacilityEvent]):
    search_fields = ["facility__number"]
