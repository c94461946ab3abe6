from decimal import Decimal

from contracts.models import Amendment, Contract


def last_amendment(contract: Contract) -> Amendment | None:
    """The newest one that was not reversed."""
    return contract.amendments.filter(reversal=None).order_by("number").last()


def current_value(contract: Contract) -> Decimal | None:
    """The contract's value without VAT, after the amendments that stand."""
    changes = contract.amendments.filter(reversal=None, new_value__isnull=False)
    last = changes.order_by("number").last()
    return last.new_value if last else contract.value
