from decimal import Decimal

from django.db.models import OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce

from contracts.domains import DOMAINS
from contracts.models import Amendment, Contract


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
