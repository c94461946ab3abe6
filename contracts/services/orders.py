from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from contracts.models import Order, RateItem
from contracts.services import rows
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
) -> Order:
    """Without a reference it takes the next number."""
    rows.authorise(by, item)
    order = Order(
        organisation_id=item.organisation_id,
        contract=item.contract,
        item=item,
        reference=reference or _next_reference(item),
        quantity=quantity,
        ordered_on=ordered_on,
        delivered_on=delivered_on,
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


@transaction.atomic
def change_order(*, order: Order, by: User, **fields: Any) -> Order:
    rows.authorise(by, order, *fields.values())
    order = rows.locked(order)
    if fields.get("item", order.item).contract_id != order.contract_id:
        raise ValidationError({"item": _("This item belongs to another contract.")})
    events.record_change(order.contract, order, rows.update(order, fields), by=by)
    return order


@transaction.atomic
def delete_order(*, order: Order, by: User) -> None:
    rows.authorise(by, order)
    events.record(order.contract, "contracts.order-deleted", by=by, reference=order.reference)
    rows.delete(rows.locked(order))
