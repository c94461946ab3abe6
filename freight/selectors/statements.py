"""The orders that were taken in a month, by the other party."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Case, Count, F, Q, QuerySet, Sum, When

from contracts.models import Party, Side
from core.dates import Month
from core.money import ZERO, cents
from freight.models import Factor, TransportOrder
from freight.models.adjustment_columns import AMOUNT_FIELDS

AMOUNTS = ("base_price", *AMOUNT_FIELDS, "real_price")

_WE_SELL = Q(contract__our_side=Side.SELLER)
_PRICED = Q(real_price__isnull=False)
_TOTALS = {
    "order_count": Count("pk"),
    "waiting_count": Count("pk", filter=~_PRICED),
    **{f"{name}_total": Sum(name, filter=_PRICED, default=ZERO) for name in AMOUNTS},
}


def taken_in(orders: QuerySet[TransportOrder], month: Month) -> QuerySet[TransportOrder]:
    return orders.filter(ordered_on__range=(month.first_day, month.last_day))


def latest_month(orders: QuerySet[TransportOrder], today: date) -> Month:
    return Month.of(orders.values_list("ordered_on", flat=True).first() or today)


def totals_by_party(orders: QuerySet[TransportOrder], month: Month) -> QuerySet[Any, Any]:
    """One row for each party and currency. A waiting order is in none of the sums."""

    def other(field: str) -> Case:
        buyer, seller = F(f"contract__buyer__{field}"), F(f"contract__seller__{field}")
        return Case(When(_WE_SELL, then=buyer), default=seller)

    rows = taken_in(orders, month).annotate(party=other("id"), party_name=other("name"))
    totals = rows.values("party", "party_name", "currency").annotate(**_TOTALS)
    return totals.order_by("party_name", "party", "currency")


@dataclass(frozen=True)
class Statement:
    party: Party
    month: Month

    @property
    def orders(self) -> QuerySet[TransportOrder]:
        contracts = self.party.purchases.filter(our_side=Side.SELLER) | self.party.sales.filter(
            our_side=Side.BUYER
        )
        orders = TransportOrder.objects.filter(contract__in=contracts.values("pk"))
        return taken_in(orders, self.month).select_related("contract").order_by("ordered_on", "pk")

    def totals(self) -> list[dict[str, Any]]:
        """One for each currency."""
        rows = self.orders.values("currency").annotate(**_TOTALS).order_by("currency")
        sums = [f"{name}_total" for name in AMOUNTS]
        return [{**row, **{name: cents(row[name]) for name in sums}} for row in rows]

    def factors(self) -> QuerySet[Factor]:
        used = Factor.objects.filter(publication__in=self.orders.order_by().values("publication"))
        return used.select_related("scheme")
