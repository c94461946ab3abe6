"""The columns of the lists. A hidden column is still exported."""

from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from contracts.models import Acceptance, Amendment
from core import display
from core.history.views import EntryColumn
from core.lists import DayColumn, MoneyColumn, NumberColumn, Table
from core.models import Event
from core.money import trimmed


class YesNoColumn(tables.Column):
    def render(self, value: bool) -> str:
        return str(_("yes") if value else _("no"))


class PartyTable(Table):
    name = tables.Column(_("Name"), linkify=True)
    company_code = tables.Column(_("Company code"))
    vat_number = tables.Column(_("VAT number"))
    address = tables.Column(_("Address"), orderable=False)
    signatory = tables.Column(_("Signatory"), visible=False)
    email = tables.Column(_("Email"), visible=False)


class ContractTable(Table):
    number = tables.Column(_("Contract number"), linkify=True)
    title = tables.Column(_("Subject"), orderable=False)
    other_party = tables.Column(_("Other party"), orderable=False, exclude_from_export=True)
    buyer = tables.Column(_("Buyer"), "buyer__name", visible=False)
    buyer_code = tables.Column(_("Buyer's company code"), "buyer__company_code", visible=False)
    seller = tables.Column(_("Seller"), "seller__name", visible=False)
    seller_code = tables.Column(_("Seller's company code"), "seller__company_code", visible=False)
    our_side = tables.Column(_("Our side"), orderable=False)
    concluded_on = DayColumn(_("Concluded on"))
    in_force_on = DayColumn(_("In force from"), visible=False)
    ends_on = DayColumn(_("Last day"))
    value = MoneyColumn(_("Value without VAT"), visible=False)
    value_now = MoneyColumn(_("Current value"), orderable=False)
    currency = tables.Column(_("Currency"), visible=False)
    vat_percent = NumberColumn(_("VAT, %"), visible=False)
    responsible = tables.Column(_("Responsible officer"), "responsible__username", visible=False)
    tender_on = DayColumn(_("Tenders were due on"), visible=False)
    due_on = DayColumn(_("To be finished by"), visible=False)


class ItemTable(Table):
    code = tables.Column(_("Item code"))
    name = tables.Column(_("Item"), linkify=True)
    rate_table = tables.Column(_("Rate table"), "table__name")
    unit = tables.Column(_("Unit"), orderable=False)
    is_indexed = YesNoColumn(_("Indexed"))
    rate = MoneyColumn(_("Rate without VAT"), currency="contract__currency")
    group = tables.Column(_("Cost group"), visible=False)
    is_lump_sum = YesNoColumn(_("Lump sum"), visible=False)
    quantity = NumberColumn(_("Quantity in the estimate"), visible=False)
    due_on = DayColumn(_("Supplier is late after"), visible=False)

    def render_rate(self, value: Decimal, record: Any) -> str:
        return display.money(value, record.contract.currency, record.rate_places)

    def value_rate(self, value: Decimal, record: Any) -> Decimal:
        """With its own decimals, which a recalculation follows when the export is imported."""
        return trimmed(value, record.rate_places)


class OrderTable(Table):
    reference = tables.Column(_("Order number"), linkify=True)
    contract = tables.Column(_("Contract number"), "contract__number", orderable=False)
    code = tables.Column(_("Item code"), "item__code", visible=False)
    item = tables.Column(_("Item"), "item__name", orderable=False)
    ordered_on = DayColumn(_("Ordered on"))
    delivered_on = DayColumn(_("Delivered on"))
    priced_on = DayColumn(_("Priced on"), visible=False)
    quantity = NumberColumn(_("Quantity"), orderable=False)
    rate = MoneyColumn(_("Rate without VAT"), currency="contract__currency", orderable=False)
    amount = MoneyColumn(_("Amount"), currency="contract__currency", orderable=False)
    currency = tables.Column(_("Currency"), "contract__currency", visible=False)
    due_on = DayColumn(_("Supplier is late after"), visible=False)


class AcceptanceTable(Table):
    reference = tables.Column(_("Acceptance act"))
    accepted_on = DayColumn(_("Accepted on"))
    code = tables.Column(_("Item code"), "item__code", visible=False)
    item = tables.Column(_("Item"), "item__name", orderable=False)
    quantity = NumberColumn(_("Quantity"), orderable=False)
    unit_rate = MoneyColumn(_("Rate without VAT"), currency="contract__currency", orderable=False)
    value = MoneyColumn(_("Amount without VAT"), currency="contract__currency", orderable=False)
    currency = tables.Column(_("Currency"), "contract__currency", visible=False)
    delete = tables.Column(_("Delete"), "pk", orderable=False, exclude_from_export=True)

    def before_render(self, request: Any) -> None:
        if not request.user.is_officer:
            self.columns.hide("delete")

    def render_delete(self, record: Acceptance) -> str:
        url = reverse("contracts:delete_acceptance", args=[record.pk])
        link = '<a href="{}">{}<span class="visually-hidden"> {}</span></a>'
        return format_html(link, url, _("Delete"), record)


class AmendmentTable(Table):
    contract = tables.Column(_("Contract number"), "contract__number")
    number = tables.Column(_("Amendment"), linkify=True, orderable=False)
    signed_on = DayColumn(_("Signed on"))
    effective_on = DayColumn(_("New rates apply from"))
    new_value = MoneyColumn(_("New contract value"), currency="contract__currency")
    is_reversed = YesNoColumn(_("Reversed"), orderable=False)
    note = tables.Column(_("Note"), visible=False)

    def render_number(self, record: Amendment) -> str:
        return str(record)

    def value_number(self, value: int) -> int:
        return value


class TimelineTable(Table):
    recorded_at = tables.DateTimeColumn(verbose_name=_("When"), short=False)
    by = tables.Column(_("Who"), "by__username", orderable=False, default="Ratebook")
    text = EntryColumn()

    def render_text(self, record: Event) -> str:
        return self.text_column.render(record)

    def value_text(self, record: Event) -> str:
        return self.text_column.value(record)

    @property
    def text_column(self) -> EntryColumn:
        column: EntryColumn = self.columns["text"].column
        return column
