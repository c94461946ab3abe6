"""What has been accepted under a contract, at the prices in force on each day."""

from decimal import Decimal

from django.db.models import OuterRef, QuerySet

from contracts.models import Acceptance, Contract
from contracts.selectors.domains import accepted_elsewhere
from contracts.selectors.rates import amount_in_force, latest_rates
from core.money import ZERO, cents


def priced_acceptances(acceptances: QuerySet[Acceptance]) -> QuerySet[Acceptance]:
    """Gives each `rate`, and so `value`, in the same query."""
    return acceptances.annotate(**{"rate": amount_in_force("item_id", OuterRef("accepted_on"))})


def accepted_without_acts(contract: Contract) -> Decimal:
    return max((amount for _on, amount in accepted_elsewhere(contract)), default=ZERO)


def accepted_value(contract: Contract) -> Decimal:
    """Without VAT. Delivered orders are not part of it."""
    acts = priced_acceptances(contract.acceptances.all())
    return sum((one.value for one in acts), accepted_without_acts(contract))


def left_to_accept(contract: Contract) -> dict[int, Decimal]:
    """By item: the amount of a lump sum at its latest price, or the quantity of the estimate."""
    left = {
        rate.item_id: cents(rate.amount) for rate in latest_rates(contract) if rate.item.is_lump_sum
    }
    left |= {pk: size for pk, size in contract.items.values_list("pk", "quantity") if size}
    for item_id, quantity, amount in contract.acceptances.values_list("item", "quantity", "amount"):
        if item_id in left:
            left[item_id] -= quantity or amount or ZERO
    return left
