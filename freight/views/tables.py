from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.lists import DayColumn, MoneyColumn, MonthColumn, NumberColumn, Table
from core.money import cents
from freight.models import InvoiceLine, Scheme
from freight.rules.adjustments import ADJUSTMENTS
from freight.wording.adjustments import heading


def _percent(title: object, **kwargs: Any) -> NumberColumn:
    return NumberColumn(title, places=2, percent=True, **kwargs)


class StateColumn(tables.Column):
    """A choice shown as a badge whose colour follows its stored value."""

    def render(self, value: str, record: object, bound_column: Any) -> str:
        state = getattr(record, bound_column.name)
        return format_html('<span class="state state-{}">{}</span>', state, value)

    def value(self, value: str) -> str:
        return value


class SumColumn(MoneyColumn):
    """SQLite adds in binary, so a sum is brought back to cents."""

    def render(self, value: Decimal, record: object) -> str:
        return super().render(cents(value), record)

    def value(self, value: Decimal) -> Decimal:
        return cents(value)


class SchemeTable(Table):
    name = tables.Column(_("Name"), linkify=True)
    side = tables.Column(_("Our side"))
    fuel_method = tables.Column(_("Fuel adjustment"))

    def render_side(self, record: Scheme) -> str:
        return str(_("Carrier") if record.is_ours else _("Shipper"))


class FactorTable(Table):
    month = MonthColumn(_("Month of the rates"), linkify=True)
    orders_month = MonthColumn(_("Month of the orders"), orderable=False)
    scheme = tables.Column(_("Freight scheme"), orderable=False)
    currency = tables.Column(_("Currency"))
    base_rate = NumberColumn(_("Base rate (BR)"), places=2)
    monthly_rate = NumberColumn(_("Monthly rate (MR)"), places=4)
    cost_share_percent = NumberColumn(_("Cost share (F), %"))
    caf_percent = _percent(_("CAF"))
    own_percent = _percent(_("Our calculation, %"), visible=False)
    state = StateColumn(_("State"))


class FuelRateTable(Table):
    month = MonthColumn(_("Month of the orders"), linkify=True)
    percent = _percent(_("Fuel"))
    reason = tables.Column(_("Reason for a correction"), orderable=False)


class TariffTable(Table):
    contract = tables.Column(_("Contract"), linkify=True, order_by="contract__number")
    party = tables.Column(_("Other party"), accessor="contract__other_party", orderable=False)
    currency = tables.Column(_("Currency"), accessor="contract__currency")
    scheme = tables.Column(_("Freight scheme"), linkify=True, orderable=False)


class CardLineTable(Table):
    origin = tables.Column(_("Origin"))
    destination = tables.Column(_("Destination"))
    basis = tables.Column(_("Charged"))
    from_quantity = NumberColumn(_("From kg or pallets"))
    rate_today = MoneyColumn(_("Rate today"), currency="contract__currency", orderable=False)
    minimum = MoneyColumn(_("Minimum charge"), currency="contract__currency")
    starts_on = DayColumn(_("Applies from"))
    rate = MoneyColumn(_("Starting rate"), currency="contract__currency", orderable=False)


class EditableCardLineTable(CardLineTable):
    pk = tables.Column(_("Change"), orderable=False, exclude_from_export=True)

    def render_pk(self, value: int) -> str:
        url = reverse("freight:edit_card_line", args=[value])
        return format_html('<a href="{}">{}</a>', url, _("Change"))


def _adjustment_columns() -> dict[str, tables.Column]:
    columns: dict[str, tables.Column] = {}
    for kind in ADJUSTMENTS:
        columns[kind.percent_field] = _percent(heading(kind.percent_label), visible=False)
        columns[kind.amount_field] = MoneyColumn(heading(kind.label), orderable=False)
    return columns


class OrderTable(Table):
    reference = tables.Column(pgettext_lazy("freight", "Order number"), linkify=True)
    ordered_on = DayColumn(_("Taken on"))
    contract = tables.Column(_("Contract"), orderable=False)
    lane = tables.Column(_("Lane"), orderable=False, exclude_from_export=True)
    origin = tables.Column(_("Origin"), visible=False)
    destination = tables.Column(_("Destination"), visible=False)
    weight_kg = NumberColumn(_("Weight, kg"), visible=False)
    pallets = NumberColumn(_("Pallets"), visible=False)
    currency = tables.Column(_("Currency"), visible=False)
    base_price = MoneyColumn(_("Base price"))
    vars().update(_adjustment_columns())
    real_price = MoneyColumn(_("Real price"))
    state = StateColumn(_("State"))


class StatementTable(Table):
    party_name = tables.Column(_("Other party"))
    currency = tables.Column(_("Currency"), visible=False)
    order_count = NumberColumn(pgettext_lazy("freight", "Orders"))
    waiting_count = NumberColumn(_("Waiting"))
    base_price_total = SumColumn(_("Base price"))
    vars().update(
        {f"{one.amount_field}_total": SumColumn(heading(one.label)) for one in ADJUSTMENTS}
    )
    real_price_total = SumColumn(_("Real price"))
    party = tables.Column(_("Statement"), orderable=False, exclude_from_export=True)

    def render_party(self, record: dict[str, Any]) -> str:
        return render_to_string("freight/statement_links.html", record)


class InvoiceTable(Table):
    number = tables.Column(_("Invoice number"), linkify=True)
    contract = tables.Column(_("Contract"), orderable=False)
    currency = tables.Column(_("Currency"), visible=False)
    line_count = NumberColumn(_("Lines"))
    differing_count = NumberColumn(_("Lines that differ"))
    unchecked_count = NumberColumn(_("Lines not checked"))
    billed = MoneyColumn(_("Billed"))
    overbilled = MoneyColumn(_("Billed too much"))
    underbilled = MoneyColumn(_("Billed too little"))


class InvoiceLineTable(Table):
    position = NumberColumn(_("Line"))
    reference = tables.Column(pgettext_lazy("freight", "Order number"))
    ordered_on = DayColumn(_("Taken on"))
    base_price = NumberColumn(_("Base price"), places=2)
    vars().update(
        {
            one.percent_field: _percent(heading(one.short_label), orderable=False)
            for one in ADJUSTMENTS
        }
    )
    expected = NumberColumn(_("Should be"), places=2)
    billed = NumberColumn(_("Billed"), places=2)
    difference = NumberColumn(_("Difference"), places=2)
    verdict = tables.Column(_("Finding"))
    explanation = tables.Column(_("Likely cause"), visible=False)

    def render_reference(self, record: InvoiceLine) -> str:
        if record.order_id is None:
            return record.reference
        url = reverse("freight:order", args=[record.order_id])
        return format_html('<a href="{}">{}</a>', url, record.reference)

    def value_reference(self, value: str) -> str:
        return value

    def render_verdict(self, value: str, record: InvoiceLine) -> str:
        html = '<span class="state state-{}">{}</span><div class="step-note cause">{}</div>'
        return format_html(html, record.verdict, value, record.explanation)

    def value_verdict(self, value: str) -> str:
        return value
