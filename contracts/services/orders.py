from copy import copy
from datetime import date
from decimal import Decimal
from typing import Unpack

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contracts.models import Order, RateItem
from contracts.services import descriptions, rows
from contracts.services.approval import (
    changes_price,
    priced_by_two,
)
from contracts.services.contracts import lock_contract
from contracts.services.fields import OrderFields
from contracts.services.order_rates import could_be_repriced, is_repriced
from core import events
from core.models import Counter, User


@transaction.atomic
def record_order(
    *,
    item: RateItem,
    quantity: Decimal,
    ordered_on: date,
    by: User,
    delivered_on: date | None = None,
    reference: str = "",
    due_on: date | None = None,
) -> Order:
    """Without a reference it takes the next number."""
    rows.authorise(by, item)
    order = Order(
        organisation_id=item.organisation_id,
        contract=lock_contract(item.contract),
        item=item,
        reference=reference or _next_reference(item),
        quantity=quantity,
        ordered_on=ordered_on,
        delivered_on=delivered_on,
        due_on=due_on,
    )
    rows.saved(order)
    values = {"reference": order.reference, "name": item.name}
    events.record(item.contract, "contracts.order-recorded", by=by, **values)
    return order


def _next_reference(item: RateItem) -> str:
    while True:
        number = Counter.take(organisation_id=item.organisation_id, name="contracts.order")
        if not item.contract.orders.filter(reference=f"O-{number}").exists():
            return f"O-{number}"


@priced_by_two(
    "contracts.change-order", gettext_lazy("Change an order's price"), descriptions.changed_order
)
@transaction.atomic
def change_order(*, order: Order, by: User, **fields: Unpack[OrderFields]) -> Order:
    rows.authorise(by, order, *fields.values())
    lock_contract(order.contract)
    order = rows.locked(order)
    if fields.get("item", order.item).contract_id != order.contract_id:
        raise ValidationError({"item": _("This item belongs to another contract.")})
    before = copy(order)
    changed = rows.update(order, fields)
    if by.organisation.asks_for_approval and is_repriced(before, order):
        changes_price(by, {"item", "ordered_on", "delivered_on", "due_on"}.intersection(changed))
    events.record_change(order.contract, order, changed, by=by)
    return order


@priced_by_two(
    "contracts.delete-order", gettext_lazy("Delete an order"), descriptions.deleted_order
)
@transaction.atomic
def delete_order(*, order: Order, by: User) -> None:
    rows.authorise(by, order)
    lock_contract(order.contract)
    if by.organisation.asks_for_approval and could_be_repriced(order):
        changes_price(by)
    events.record(order.contract, "contracts.order-deleted", by=by, reference=order.reference)
    rows.delete(rows.locked(order))
