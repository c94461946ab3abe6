"""Whether a change to an order, saved or not, gives it another rate."""

from decimal import Decimal

from contracts import selectors
from contracts.models import Order


def _by_delivery(order: Order) -> bool:
    return selectors.priced(Order.objects.filter(pk=order.pk)).get().by_delivery


def rate_of(order: Order) -> Decimal | None:
    """One that waits for its delivery has the rate of the day it was placed, as its value does."""
    delivered_on = order.delivered_on if _by_delivery(order) else None
    days = [delivered_on or order.ordered_on]
    if delivered_on and order.due_on and order.is_late:
        days.append(order.due_on)
    rates = (selectors.rate_in_force(order.item, day) for day in days)
    return min((rate.amount for rate in rates if rate), default=None)


def is_repriced(before: Order, after: Order) -> bool:
    """Recording a delivery is what prices a waiting order. Taking one back would free its day."""
    if before.due_on and before.due_on != after.due_on and could_be_repriced(before):
        return True
    if before.delivered_on is None:
        after = Order(pk=after.pk, item=after.item, ordered_on=after.ordered_on)
    elif after.delivered_on is None and _by_delivery(before):
        return True
    return rate_of(before) != rate_of(after)


def could_be_repriced(order: Order) -> bool:
    """Entered again with another day, it could get another rate."""
    amounts = selectors.standing_rates().filter(item=order.item_id).values_list("amount", flat=True)
    return len(set(amounts)) > 1
