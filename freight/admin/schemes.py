from typing import Any

from django import forms
from django.contrib import admin

from contracts.admin.base import ServiceAdmin
from core.models import User
from freight import services
from freight.forms.schemes import FuelTermsForm, TermsForm
from freight.models import CurrencyTerms, Scheme
from freight.selectors.filters import SchemeFilters
from freight.services.schemes import FIELDS, FUEL_FIELDS, TERMS_FIELDS


class SchemeAdminForm(forms.ModelForm[Scheme]):
    fuel_bands = FuelTermsForm.base_fields["fuel_bands"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["fuel_bands"] = self.instance.bands


@admin.register(Scheme)
class SchemeAdmin(ServiceAdmin[Scheme]):
    list_display = ["name", "side", "fuel_method", "is_public"]
    list_filter = ["side"]
    search_fields = SchemeFilters.search_fields
    form, add_form = SchemeAdminForm, forms.ModelForm
    fields = ["side", *FIELDS, *FUEL_FIELDS]
    add_fields = ["side", *FIELDS]
    fixed_fields = ["side"]

    def create(self, fields: dict[str, Any], by: User) -> Scheme:
        return services.create_scheme(by=by, **fields)

    def change(self, row: Scheme, fields: dict[str, Any], by: User) -> Scheme:
        return services.revise_scheme(scheme=row, by=by, **fields)

    def delete(self, row: Scheme, by: User) -> None:
        services.delete_scheme(scheme=row, by=by)


class NewTermsAdminForm(forms.ModelForm[CurrencyTerms]):
    currency = TermsForm.base_fields["currency"]


@admin.register(CurrencyTerms)
class CurrencyTermsAdmin(ServiceAdmin[CurrencyTerms]):
    list_display = ["__str__", "scheme", "base_rate", "cost_share_percent"]
    list_filter = ["scheme"]
    list_prefetch = ["scheme"]
    search_fields = ["currency", "scheme__name"]
    add_form = NewTermsAdminForm
    fields = ["scheme", *TERMS_FIELDS]
    fixed_fields = ["scheme", "currency", "from_month"]

    def create(self, fields: dict[str, Any], by: User) -> CurrencyTerms:
        return services.set_terms(by=by, **fields)

    def change(self, row: CurrencyTerms, fields: dict[str, Any], by: User) -> CurrencyTerms:
        return self.create(fields | {name: getattr(row, name) for name in self.fixed_fields}, by)

    def delete(self, row: CurrencyTerms, by: User) -> None:
        services.delete_terms(terms=row, by=by)
