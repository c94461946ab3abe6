from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from contracts.admin.base import PrefetchingAdmin, ServiceAdmin
from core.models import User
from freight import services
from freight.models import Invoice, InvoiceLine
from freight.models.adjustment_columns import PERCENT_FIELDS
from freight.selectors.filters import InvoiceFilters, InvoiceLineFilters


@admin.register(Invoice)
class InvoiceAdmin(ServiceAdmin[Invoice]):
    """An invoice comes from a file. Saving it here checks it again."""

    list_display = ["number", "contract", "billed", "overbilled", "underbilled", "currency"]
    list_prefetch = ["contract"]
    search_fields = InvoiceFilters.search_fields
    fixed_fields = [
        *("contract", "number", "currency", "checked_at", "is_outdated"),
        *("line_count", "differing_count", "unchecked_count"),
        *("billed", "overbilled", "underbilled"),
    ]
    fields = [*fixed_fields, "tolerance"]

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def change(self, row: Invoice, fields: dict[str, Any], by: User) -> Invoice:
        return services.check_again(invoice=row, by=by, **fields)

    def delete(self, row: Invoice, by: User) -> None:
        services.delete_invoice(invoice=row, by=by)


@admin.register(InvoiceLine)
class InvoiceLineAdmin(PrefetchingAdmin[InvoiceLine]):
    write_role = None
    list_display = ["reference", "invoice", "billed", "expected", "difference", "verdict"]
    list_filter = ["verdict"]
    list_prefetch = ["invoice"]
    sortable_by = ()
    search_fields = InvoiceLineFilters.search_fields
    fields = [
        *("invoice", "position", *InvoiceLine.STATED, "verdict", "order", "ordered_on"),
        *("base_price", *PERCENT_FIELDS, "expected", "difference", "likely_cause"),
    ]

    @admin.display(description=_("likely cause"))
    def likely_cause(self, row: InvoiceLine) -> str:
        return row.explanation
