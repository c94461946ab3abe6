"""What has been accepted under a contract, at the prices in force on each day."""

from decimal import Decimal

from django.db.models import OuterRef, QuerySet

from contracts.models import Acceptance, Contract
from contracts.selectors.rates import amount_in_force
from core.money import ZERO


def priced_acceptances(acceptances: QuerySet[Acceptance]) -> QuerySet[Acceptance]:
    """Gives each `rate`, and so `value`, in the same query."""
    return acceptances.annotate(**{"rate": amount_in_force("item_id", OuterRef("accepted_on"))})


def accepted_value(contract: Contract) -> Decimal:
    """Without VAT. Delivered orders are not part of it."""
    return sum((one.value for one in priced_acceptances(contract.acceptances.all())), ZERO)
