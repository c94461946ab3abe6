"""What has its price for good: each acceptance, and each order whose deciding day has come."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from django.db.models import OuterRef

from contracts.models import Contract, Order
from contracts.selectors.acceptances import priced_acceptances
from contracts.selectors.orders import priced
from contracts.selectors.rates import amount_in_force
from core.dates import LATEST_DAY
from core.money import cents


class Taken(NamedTuple):
    on: date
    item_id: int | None  # None for an amount of the whole contract
    quantity: Decimal | None
    amount: Decimal


def taken(contract: Contract, through: date = LATEST_DAY) -> list[Taken]:
    orders = priced(contract.orders.order_by()).filter(**{"priced_on__lte": through})
    lines = orders.values_list(*("priced_on", "item", "quantity", "rate"))
    acceptances = priced_acceptances(contract.acceptances.filter(accepted_on__lte=through))
    return [
        *(
            Taken(on, item_id, quantity, cents(Fraction(quantity) * Fraction(rate)))
            for on, item_id, quantity, rate in lines
            if rate is not None
        ),
        *(Taken(one.accepted_on, one.item_id, one.quantity, one.value) for one in acceptances),
    ]


def late_orders(contract: Contract, on: date) -> list[tuple[Order, Decimal | None]]:
    """Those due and not delivered by the end of that day, each with its due day's rate."""
    orders = contract.orders.filter(due_on__lte=on).exclude(delivered_on__lte=on).order_by("pk")
    due = orders.annotate(rate_when_due=amount_in_force("item_id", OuterRef("due_on")))
    return [(order, order.rate_when_due) for order in due]
