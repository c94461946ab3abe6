"""Pricing the orders that wait. The caller holds the scheme."""

from collections import defaultdict
from collections.abc import Hashable
from datetime import date

from django.db.models import Q, QuerySet

from freight.models import InvoiceLine, Scheme, TransportOrder
from freight.models.order import WAITING
from freight.selectors.prices import PriceList, waiting_orders
from freight.services.checking import outdate

BATCH = 1000
_SLOTS_AT_ONCE = 100


def reopen(orders: QuerySet[TransportOrder]) -> None:
    """Take their prices away, so that they are priced again."""
    outdate(InvoiceLine.objects.filter(order__in=orders.order_by().values("pk")))
    # Every order needs this adjustment, and once it is there, pricing looks at all of them.
    state = next(state for state, kind in WAITING.items() if not kind.has_exemptions)
    orders.update(state=state, **dict.fromkeys(TransportOrder.ADJUSTED))


def _due(prices: PriceList) -> QuerySet[TransportOrder]:
    """The waiting orders for which something has come, found without reading the others."""
    waiting = waiting_orders().filter(scheme=prices.scheme).order_by()
    days: dict[tuple[str, str, Hashable], list[date]] = defaultdict(list)
    for state, currency, day in waiting.values_list("state", "currency", "ordered_on").distinct():
        kind = WAITING[state]
        if not prices.lacks(kind, currency, day):
            days[state, currency, kind.slot(currency, day)].append(day)
    due = Q(pk__in=[])
    for (state, currency, _slot), found in list(days.items())[:_SLOTS_AT_ONCE]:
        due |= Q(state=state, currency=currency, ordered_on__range=(min(found), max(found)))
    return waiting.filter(due)


def price_batch(scheme: Scheme) -> int:
    """Move up to `BATCH` orders on, and say how many that was."""
    prices = PriceList(scheme)
    orders = list(_due(prices)[:BATCH])
    for order in orders:
        prices.adjust(order)
    # An upsert, since bulk_update writes a CASE for every row and field.
    TransportOrder.objects.bulk_create(
        orders,
        update_conflicts=True,
        unique_fields=["id"],
        update_fields=["state", *TransportOrder.ADJUSTED],
    )
    if orders:
        outdate(InvoiceLine.objects.filter(order__in=orders))
    return len(orders)
