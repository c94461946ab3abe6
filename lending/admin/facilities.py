from django.contrib import admin

from core.scoped_admin import ReadOnlyAdmin
from lending.models import Facility


@admin.register(Facility)
class FacilityAdmin(ReadOnlyAdmin[Facility]):
    search_fields = ["number"]
