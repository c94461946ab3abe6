"""What can be claimed now, by us and by the other sides, from the stored verdicts."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Count, Exists, OuterRef, Q, QuerySet, Sum

from contracts.models import Contract
from core.access import scoped
from core.lists import SearchFilterSet
from core.models import User
from core.money import cents
from indexation.models import Favours, Outcome, Verdict
from indexation.models.verdict import LARGEST_FIRST


@dataclass(frozen=True)
class Total:
    currency: str
    yearly_amount: Decimal


@dataclass(frozen=True)
class Claims:
    """Currencies are never added together."""

    contracts: int
    without_amount: int
    totals: list[Total]


class ClaimFilter(SearchFilterSet):
    search_fields = ["contract__number", "contract__title"]

    class Meta:
        model = Verdict
        fields = ["favours"]


def claimable(on: date) -> QuerySet[Verdict]:
    """The largest first."""
    ended = Contract.objects.filter(pk=OuterRef("contract_id"), ends_on__lt=on)
    # No such verdict holds past its contract's last day, so only a stale one needs the lookup.
    live = Q(holds_until__gte=on) | ~Exists(ended)
    eligible = Verdict.objects.filter(live, outcome=Outcome.ELIGIBLE)
    return eligible.order_by(*LARGEST_FIRST)


def claims_by_side(user: User, on: date) -> dict[str, Claims]:
    groups = list(
        scoped(claimable(on), user)
        .order_by("contract__currency")
        .values_list("favours", "contract__currency")
        .annotate(contracts=Count("pk"), priced=Count("yearly_amount"), total=Sum("yearly_amount"))
    )
    claims = {}
    for side in Favours.values:
        own = [group[1:] for group in groups if group[0] == side]
        claims[side] = Claims(
            contracts=sum(count for _, count, _, _ in own),
            without_amount=sum(count - priced for _, count, priced, _ in own),
            totals=[Total(currency, cents(total)) for currency, _, priced, total in own if priced],
        )
    return claims
