"""The rate in force on a day: the one that started last, and of two that day the later entry."""

from datetime import date

from django.db.models import OuterRef, QuerySet, Subquery

from contracts.models import Contract, Rate, RateItem
from core.dates import LATEST_DAY


def standing_rates() -> QuerySet[Rate]:
    """All but those of reversed amendments, oldest first."""
    return Rate.objects.filter(amendment__reversal=None).order_by("starts_on", "pk")


def _in_force(column: str, item: str, on: date | OuterRef) -> Subquery:
    rates = standing_rates().filter(item=OuterRef(item), starts_on__lte=on)
    return Subquery(rates.reverse().values(column)[:1])


def amount_in_force(item: str, on: date | OuterRef) -> Subquery:
    """`item` names the outer query's field that holds the item's id."""
    return _in_force("amount", item, on)


def with_rate(items: QuerySet[RateItem], on: date) -> QuerySet[RateItem]:
    """Gives each item `rate`, the amount in force that day or None, and its `rate_places`."""
    return items.annotate(rate=amount_in_force("pk", on), rate_places=_in_force("places", "pk", on))


def rate_in_force(item: RateItem, on: date) -> Rate | None:
    return standing_rates().filter(item=item, starts_on__lte=on).select_related("amendment").last()


def _one_an_item(rates: QuerySet[Rate]) -> list[Rate]:
    last = {rate.item_id: rate for rate in rates.select_related("item__table", "amendment")}
    return sorted(last.values(), key=lambda rate: (rate.item.table_id, rate.item_id))


def rates_in_force(contract: Contract, on: date) -> list[Rate]:
    """One rate for each item that has one that day, in the tables' order, with `item` loaded."""
    return _one_an_item(standing_rates().filter(item__contract=contract, starts_on__lte=on))


def latest_rates(contract: Contract) -> list[Rate]:
    """As last agreed, even where that has not begun to apply."""
    return rates_in_force(contract, LATEST_DAY)


def first_rates(contract: Contract) -> list[Rate]:
    """As first agreed."""
    return _one_an_item(standing_rates().filter(item__contract=contract).reverse())
