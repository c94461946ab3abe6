"""Pricing orders at the rate in force on the day that the contract's clause names."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db.models import Case, DecimalField, F, OuterRef, Q, QuerySet, Subquery, Value, When
from django.db.models.functions import Coalesce, Least
from django.db.models.lookups import IsNull

from contracts.models import Contract, Order
from contracts.selectors.domains import DOMAINS
from contracts.selectors.rates import amount_in_force
from core.dates import LATEST_DAY
from core.money import ZERO, cents


def _with_pricing_day(orders: QuerySet[Order]) -> QuerySet[Order]:
    tests = [domain.priced_on_delivery for domain in DOMAINS.values() if domain.priced_on_delivery]
    contract = Contract.objects.filter(Q(*tests, _connector=Q.OR), pk=OuterRef("contract_id"))
    # Given EXISTS, PostgreSQL would gather every such contract for a page of 25 orders.
    found = IsNull(Subquery(contract.order_by().values("pk")[:1]), False)
    days = {"by_delivery": found if tests else Value(False)}
    priced_on = Case(When(by_delivery=True, then=F("delivered_on")), default=F("ordered_on"))
    return orders.annotate(**days | {"priced_on": priced_on})


def _rate_on(day: str) -> Case:
    """An order that the supplier delivers late gets no rise after its due day, but any fall."""
    rate = amount_in_force("item_id", OuterRef(day))
    when_due = Coalesce(amount_in_force("item_id", OuterRef("due_on")), rate)
    late = When(by_delivery=True, due_on__lt=F("delivered_on"), then=Least(rate, when_due))
    return Case(late, default=rate, output_field=DecimalField(max_digits=15, decimal_places=6))


def priced(orders: QuerySet[Order]) -> QuerySet[Order]:
    """Gives each order `by_delivery`, `priced_on`, `rate` and so `amount`, in the same query."""
    price = {"rate": _rate_on("priced_on")}
    return _with_pricing_day(orders).annotate(**price)


def ordered_value(contract: Contract, through: date = LATEST_DAY) -> Decimal:
    """What was ordered up to and including that day, without VAT.

    An order that waits for its delivery to be priced counts at the rate of the day it was placed.
    """
    lines = (
        _with_pricing_day(contract.orders.filter(ordered_on__lte=through))
        .annotate(day=Coalesce("priced_on", "ordered_on"))
        .annotate(price=_rate_on("day"))
        .order_by()
        .values_list("quantity", "price")
    )
    return sum((cents(Fraction(size) * Fraction(rate)) for size, rate in lines if rate), ZERO)
