from collections.abc import Collection, Sequence
from decimal import Decimal

from django.db.models import OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce

from contracts.models import Amendment, Contract
from contracts.selectors.domains import DOMAINS, Said, Settling


def last_amendment(contract: Contract) -> Amendment | None:
    """The newest one that was not reversed."""
    return contract.amendments.filter(reversal=None).order_by("number").last()


def with_value(contracts: QuerySet[Contract]) -> QuerySet[Contract]:
    """Gives each `value_now`: its value without VAT, after the amendments that stand."""
    changes = Amendment.objects.filter(
        contract=OuterRef("pk"), reversal=None, new_value__isnull=False
    )
    amended = Subquery(changes.order_by("-number").values("new_value")[:1])
    return contracts.annotate(value_now=Coalesce(amended, "value"))


def current_value(contract: Contract) -> Decimal | None:
    changes = contract.amendments.filter(reversal=None, new_value__isnull=False)
    last = changes.order_by("number").last()
    return last.new_value if last else contract.value


def working_url(amendment: Amendment) -> str | None:
    """The page on which its domain shows how it was worked out."""
    domain = DOMAINS.get(amendment.domain)
    return domain.amendment_url(amendment) if domain and domain.amendment_url else None


def _settlings() -> list[Settling]:
    return [domain.settling for domain in DOMAINS.values() if domain.settling]


def settling_of(contract: Contract) -> tuple[Settling | None, Collection[str]]:
    """Who asks whether a typed amendment settles a recalculation, and for which fields."""
    asked = ((settling, settling.asks(contract)) for settling in _settlings())
    return next(((settling, names) for settling, names in asked if names), (None, ()))


def said_of(amendments: Sequence[Amendment]) -> dict[int, Said]:
    typed = [amendment for amendment in amendments if not amendment.domain]
    found = (settling.said_of(typed) for settling in _settlings() if typed)
    return {pk: said for by_id in found for pk, said in by_id.items()}
