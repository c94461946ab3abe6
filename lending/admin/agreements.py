from django.contrib import admin

from core.scoped_admin import ReadOnlyAdmin
from lending.models import Agreement


@admin.register(Agreement)
class AgreementAdmin(ReadOnlyAdmin[Agreement]):
    search_fields = ["number"]
