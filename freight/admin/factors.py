"""Percentages are frozen once stored, so they are published and corrected on their own pages."""

from django.contrib import admin

from core.scoped_admin import ReadOnlyAdmin
from freight.models import Factor, FuelRate, Publication
from freight.services.freezing import FIGURES

_RECORD = ["replaces", "reason", "by", "recorded_at"]


@admin.register(Factor)
class FactorAdmin(ReadOnlyAdmin[Factor]):
    list_display = ["__str__", "scheme", "state", "caf_percent"]
    list_filter = ["state", "scheme"]
    list_select_related = ["scheme"]
    search_fields = ["currency", "scheme__name"]
    fields = ["scheme", "currency", "month", "state", *FIGURES, "own_percent", "publication"]


@admin.register(Publication)
class PublicationAdmin(ReadOnlyAdmin[Publication]):
    list_display = ["factor", "factor__scheme", "caf_percent", "reason", "recorded_at"]
    list_select_related = ["factor__scheme"]
    search_fields = ["factor__currency", "factor__scheme__name"]
    fields = ["factor", *FIGURES, *_RECORD]


@admin.register(FuelRate)
class FuelRateAdmin(ReadOnlyAdmin[FuelRate]):
    list_display = ["__str__", "scheme", "percent", "reason", "recorded_at"]
    list_filter = ["scheme"]
    list_select_related = ["scheme"]
    fields = ["scheme", "month", "percent", *_RECORD]
