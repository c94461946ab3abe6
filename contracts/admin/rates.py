from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from contracts import selectors, services
from contracts.admin.base import ServiceAdmin
from contracts.forms.orders import OrderForm
from contracts.forms.rates import ESTIMATE_FIELDS, NewItemForm
from contracts.models import (
    Acceptance,
    Order,
    Rate,
    RateItem,
    RateTable,
)
from contracts.selectors.filters import AcceptanceFilters, OrderFilters
from core import display
from core.models import User
from core.scoped_admin import ReadOnlyAdmin


@admin.register(RateTable)
class RateTableAdmin(ReadOnlyAdmin[RateTable]):
    """A table comes into being when an item names it."""

    list_display = ["__str__", "contract"]
    list_select_related = ["contract"]
    search_fields = ["name", "contract__number"]


class ItemAdminForm(forms.ModelForm[RateItem]):
    table_name = NewItemForm.base_fields["table"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.initial["table_name"] = self.instance.table.name


class NewItemAdminForm(ItemAdminForm):
    code = NewItemForm.base_fields["code"]
    amount = NewItemForm.base_fields["amount"]
    starts_on = NewItemForm.base_fields["starts_on"]


@admin.register(RateItem)
class RateItemAdmin(ServiceAdmin[RateItem]):
    list_display = ["name", "code", "contract", "unit", "is_indexed"]
    list_filter = ["is_indexed"]
    list_prefetch = ["contract"]
    search_fields = ["code", "name", "contract__number"]
    form, add_form = ItemAdminForm, NewItemAdminForm
    fields = ["contract", "name", "code", "unit", "table_name", "is_indexed", *ESTIMATE_FIELDS]
    add_fields = [
        "contract",
        "name",
        "unit",
        "amount",
        "code",
        "starts_on",
        "table_name",
        "is_indexed",
        *ESTIMATE_FIELDS,
    ]
    fixed_fields = autocomplete_fields = ["contract"]

    def create(self, fields: dict[str, Any], by: User) -> RateItem:
        return services.add_item(table=fields.pop("table_name"), by=by, **fields)

    def change(self, row: RateItem, fields: dict[str, Any], by: User) -> RateItem:
        return services.change_item(item=row, table=fields.pop("table_name"), by=by, **fields)

    def delete(self, row: RateItem, by: User) -> None:
        services.delete_item(item=row, by=by)


class ItemByCodeForm(forms.ModelForm[Any]):
    """An item's name says little without its contract, so it is not picked from a list."""

    contract_number = forms.CharField(label=_("Contract number"), max_length=60)
    code = forms.CharField(label=_("Item code"), max_length=100)

    def clean(self) -> dict[str, Any]:
        fields = dict(self.cleaned_data)
        if not self.errors:
            number, code = fields.pop("contract_number"), fields.pop("code")
            items = RateItem.objects.filter(organisation=self.instance.organisation_id)
            fields["item"] = items.filter(contract__number=number, code=code).first()
            if fields["item"] is None:
                text = _("The contract has no item “%(name)s”.")
                raise ValidationError({"code": text % {"name": code}})
        return fields


@admin.register(Rate)
class RateAdmin(ServiceAdmin[Rate]):
    list_display = ["__str__", "item", "item__contract", "amendment"]
    list_prefetch = ["item__contract", "amendment"]
    sortable_by = ()
    search_fields = ["item__code", "item__name", "item__contract__number"]
    add_form = ItemByCodeForm
    add_fields = ["contract_number", "code", "starts_on", "amount"]
    fields = ["item", "starts_on", "amount", "amendment"]
    fixed_fields = ["item", "starts_on", "amendment"]

    def _may_write(self, request: HttpRequest, obj: object = None) -> bool:
        return not getattr(obj, "amendment_id", None) and super()._may_write(request, obj)

    def create(self, fields: dict[str, Any], by: User) -> Rate:
        return services.set_rate(by=by, **fields)

    def change(self, row: Rate, fields: dict[str, Any], by: User) -> Rate:
        return services.set_rate(item=row.item, starts_on=row.starts_on, by=by, **fields)

    def delete(self, row: Rate, by: User) -> None:
        services.delete_rate(rate=row, by=by)


class NewOrderAdminForm(ItemByCodeForm):
    reference = OrderForm.base_fields["reference"]


@admin.register(Order)
class OrderAdmin(ServiceAdmin[Order]):
    list_display = ["reference", "contract", "item", "ordered_on", "delivered_on", "price"]
    list_prefetch = ["contract", "item"]
    sortable_by = ["reference", "ordered_on"]
    search_fields = OrderFilters.search_fields
    add_form = NewOrderAdminForm
    typed_fields = ["reference", "quantity", "ordered_on", "delivered_on", "due_on"]
    fields = ["contract", "item", *typed_fields, "price"]
    add_fields = ["contract_number", "code", *typed_fields]
    fixed_fields = ["contract", "item", "price"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Order]:
        return selectors.priced(super().get_queryset(request))

    @admin.display(description=_("Amount"))
    def price(self, row: Order) -> str:
        return "–" if row.amount is None else display.money(row.amount, row.contract.currency)

    def create(self, fields: dict[str, Any], by: User) -> Order:
        return services.record_order(by=by, **fields)

    def change(self, row: Order, fields: dict[str, Any], by: User) -> Order:
        return services.change_order(order=row, by=by, **fields)

    def delete(self, row: Order, by: User) -> None:
        services.delete_order(order=row, by=by)


@admin.register(Acceptance)
class AcceptanceAdmin(ReadOnlyAdmin[Acceptance]):
    """It is recorded and deleted on its contract's pages."""

    list_display = ["reference", "contract", "item", "accepted_on", "quantity", "amount"]
    list_select_related = ["contract", "item"]
    search_fields = AcceptanceFilters.search_fields
