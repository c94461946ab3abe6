"""The portfolio and its arrears, summed from the positions that close of day stored."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby

from django.db.models import Case, Count, DecimalField, F, Q, QuerySet, Sum, When

from core.money import ZERO, cents, round_half_up
from lending.ledger.findings import ARREARS_AGES
from lending.models import Facility, FacilityStatus


@dataclass(frozen=True)
class Holding:
    currency: str
    product: str  # empty in a currency's total
    facilities: int
    limit: Decimal
    outstanding: Decimal
    unused: Decimal
    reserved: Decimal
    unpaid: Decimal
    rate_percent: Decimal | None  # weighted by what is outstanding
    owed_back: Decimal = ZERO  # to customers, on finished facilities too


@dataclass(frozen=True)
class AgeBand:
    currency: str
    from_days: int
    to_days: int | None
    facilities: int
    unpaid: Decimal
    outstanding: Decimal


_AMOUNTS = ("limit", "outstanding", "unused", "reserved", "unpaid")
_RUNNING = ~Q(status=FacilityStatus.FINISHED)


def running(organisation_id: int) -> QuerySet[Facility]:
    facilities = Facility.objects.filter(organisation=organisation_id)
    return facilities.exclude(status=FacilityStatus.FINISHED)


def unclosed(organisation_id: int, today: date) -> int:
    """How many positions are out of date: close of day has missed them, or holds them."""
    return Facility.objects.filter(organisation=organisation_id, next_close_on__lt=today).count()


def _holding(currency: str, product: str, groups: list[dict[str, Decimal]]) -> Holding:
    def total(name: str) -> Decimal:
        return sum((group[name] or ZERO for group in groups), ZERO)

    amounts = {name: cents(total(f"{name}_sum")) for name in (*_AMOUNTS, "owed_back")}
    outstanding = amounts["outstanding"]
    rate = round_half_up(total("weighted") / outstanding, 3) if outstanding else None
    return Holding(currency, product, int(total("count")), **amounts, rate_percent=rate)


def portfolio(organisation_id: int) -> list[Holding]:
    """By currency: each product, then the total."""
    weighted = Sum(F("outstanding") * F("rate_percent"), output_field=DecimalField())
    groups = (
        Facility.objects.filter(_RUNNING | Q(owed_back__gt=0), organisation=organisation_id)
        .values("currency", "product")
        .annotate(
            count=Count("pk", filter=_RUNNING), weighted=weighted, owed_back_sum=Sum("owed_back")
        )
        .annotate(**{f"{name}_sum": Sum(name, filter=_RUNNING) for name in _AMOUNTS})
        .order_by("currency", "product")
    )
    rows = []
    for currency, own in groupby(groups, key=lambda group: group["currency"]):
        products = list(own)
        rows += [_holding(currency, group["product"], [group]) for group in products]
        rows.append(_holding(currency, "", products))
    return rows


def arrears(organisation_id: int, today: date) -> list[AgeBand]:
    """A facility counts whole, in the band of its oldest unpaid due. Today's dues are not late."""
    older_than = (
        When(unpaid_since_on__lt=today - timedelta(days=age), then=age)
        for age in reversed(ARREARS_AGES)
    )
    groups = (
        Facility.objects.filter(organisation=organisation_id, unpaid_since_on__lt=today)
        .annotate(age=Case(*older_than))
        .values_list("currency", "age")
        .annotate(Count("pk"), Sum("unpaid"), Sum("outstanding"))
        .order_by()
    )
    found = {(currency, age): sums for currency, age, *sums in groups}
    bands = []
    for currency in sorted({currency for currency, _age in found}):
        for age, to_days in zip(ARREARS_AGES, [*ARREARS_AGES[1:], None], strict=True):
            count, unpaid, outstanding = found.get((currency, age), (0, ZERO, ZERO))
            bands.append(
                AgeBand(currency, age + 1, to_days, count, cents(unpaid), cents(outstanding))
            )
    return bands
