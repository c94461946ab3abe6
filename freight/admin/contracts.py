from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from contracts.admin.base import ServiceAdmin
from core import display
from core.models import User
from core.money import trimmed
from freight import services
from freight.forms.orders import CardLineForm
from freight.models import CardLine, Tariff, TransportOrder
from freight.selectors.cards import card_lines
from freight.selectors.filters import CardLineFilters, OrderFilters, TariffFilters
from freight.services import cards


@admin.register(Tariff)
class TariffAdmin(ServiceAdmin[Tariff]):
    list_display = ["contract", "scheme"]
    list_prefetch = ["contract", "scheme"]
    sortable_by = ()
    search_fields = TariffFilters.search_fields
    fields = ["contract", "scheme"]
    fixed_fields = autocomplete_fields = ["contract"]

    def create(self, fields: dict[str, Any], by: User) -> Tariff:
        return services.set_tariff(by=by, **fields)

    def change(self, row: Tariff, fields: dict[str, Any], by: User) -> Tariff:
        return services.set_tariff(contract=row.contract, by=by, **fields)

    def delete(self, row: Tariff, by: User) -> None:
        services.remove_tariff(tariff=row, by=by)


class CardLineAdminForm(forms.ModelForm[CardLine]):
    rate = CardLineForm.base_fields["rate"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.initial["rate"] = self.instance.rate


@admin.register(CardLine)
class CardLineAdmin(ServiceAdmin[CardLine]):
    list_display = ["__str__", "contract", "from_quantity", "rate", "minimum", "starts_on"]
    ordering = ["-pk"]
    sortable_by = ()
    search_fields = [*CardLineFilters.search_fields, "contract__number"]
    form = CardLineAdminForm
    fixed_fields = ["contract", *(name for name in cards.FIELDS if name != "minimum")]
    fields = [*fixed_fields, "rate", "minimum"]
    autocomplete_fields = ["contract"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[CardLine]:
        return (card_lines() & super().get_queryset(request)).prefetch_related("contract")

    @admin.display(description=_("Rate"))
    def rate(self, row: CardLine) -> str:
        return "–" if row.rate is None else display.number(trimmed(row.rate, 2))

    def create(self, fields: dict[str, Any], by: User) -> CardLine:
        return services.set_card_line(by=by, **fields)

    def change(self, row: CardLine, fields: dict[str, Any], by: User) -> CardLine:
        return self.create(fields | {name: getattr(row, name) for name in self.fixed_fields}, by)

    def delete(self, row: CardLine, by: User) -> None:
        services.delete_card_line(line=row, by=by)


@admin.register(TransportOrder)
class TransportOrderAdmin(ServiceAdmin[TransportOrder]):
    list_display = ["reference", "contract", "ordered_on", "state", "real_price", "currency"]
    list_filter = ["state"]
    list_prefetch = ["contract"]
    sortable_by = ["ordered_on"]
    search_fields = OrderFilters.search_fields
    add_fields = ["contract", *TransportOrder.STATED]
    fixed_fields = ["contract", "state", "currency", "base_price", *TransportOrder.ADJUSTED]
    fields = [*add_fields, *fixed_fields[1:]]
    autocomplete_fields = ["contract"]

    def create(self, fields: dict[str, Any], by: User) -> TransportOrder:
        return services.record_order(by=by, **fields)

    def change(self, row: TransportOrder, fields: dict[str, Any], by: User) -> TransportOrder:
        return services.change_order(order=row, by=by, **fields)

    def delete(self, row: TransportOrder, by: User) -> None:
        services.delete_order(order=row, by=by)
