from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from contracts import services
from contracts.admin.base import PrefetchingAdmin, ServiceAdmin
from contracts.forms.contracts import CONTRACT_FIELDS, PARTY_FIELDS
from contracts.models import (
    Amendment,
    Attachment,
    Contract,
    Party,
    Reversal,
)
from contracts.selectors.filters import AmendmentFilters, ContractFilters, PartyFilters
from core.models import User
from core.scoped_admin import ReadOnlyAdmin


@admin.register(Party)
class PartyAdmin(ServiceAdmin[Party]):
    list_display = ["name", "company_code", "vat_number"]
    search_fields = PartyFilters.search_fields
    fields = [*PARTY_FIELDS]

    def create(self, fields: dict[str, Any], by: User) -> Party:
        return services.create_party(by=by, **fields)

    def change(self, row: Party, fields: dict[str, Any], by: User) -> Party:
        return services.change_party(party=row, by=by, **fields)

    def delete(self, row: Party, by: User) -> None:
        services.delete_party(party=row, by=by)


@admin.register(Contract)
class ContractAdmin(ServiceAdmin[Contract]):
    list_display = ["number", "title", "buyer", "seller", "concluded_on", "ends_on"]
    list_filter = ["our_side"]
    sortable_by = ["number", "concluded_on", "ends_on"]
    list_prefetch = ["buyer", "seller"]
    search_fields = ContractFilters.search_fields
    fields = [*CONTRACT_FIELDS[:2], "buyer", "seller", *CONTRACT_FIELDS[2:]]
    autocomplete_fields = ["buyer", "seller"]

    def create(self, fields: dict[str, Any], by: User) -> Contract:
        return services.create_contract(by=by, **fields)

    def change(self, row: Contract, fields: dict[str, Any], by: User) -> Contract:
        return services.change_contract(contract=row, by=by, **fields)

    def delete(self, row: Contract, by: User) -> None:
        services.delete_contract(contract=row, by=by)


@admin.register(Attachment)
class AttachmentAdmin(ServiceAdmin[Attachment]):
    list_display = ["name", "contract", "added_at"]
    list_prefetch = ["contract"]
    search_fields = ["name", "contract__number"]
    add_fields = ["contract", "file"]
    fixed_fields = ["contract", "download", "size", "added_by", "added_at"]
    fields = [*fixed_fields]
    autocomplete_fields = ["contract"]

    @admin.display(description=_("file"))
    def download(self, row: Attachment) -> str:
        return format_html('<a href="{}">{}</a>', row.get_absolute_url(), row.name)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def create(self, fields: dict[str, Any], by: User) -> Attachment:
        return services.attach_file(by=by, **fields)

    def delete(self, row: Attachment, by: User) -> None:
        services.remove_attachment(attachment=row, by=by)


@admin.register(Amendment)
class AmendmentAdmin(PrefetchingAdmin[Amendment]):
    """It is recorded and reversed on its contract's pages."""

    write_role = None
    list_display = ["__str__", "contract", "signed_on", "effective_on", "reversal"]
    list_prefetch = ["contract", "reversal"]
    sortable_by = ["signed_on"]
    search_fields = AmendmentFilters.search_fields


@admin.register(Reversal)
class ReversalAdmin(ReadOnlyAdmin[Reversal]):
    list_display = ["reason", "amendment", "amendment__contract", "recorded_by", "recorded_at"]
    list_select_related = ["amendment__contract", "recorded_by"]
    search_fields = ["reason", "amendment__contract__number"]
