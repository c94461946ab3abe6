"""No more is accepted than was agreed. Whatever changes either side asks here before it commits."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.utils.translation import gettext as _

from contracts import selectors
from contracts.models import Acceptance, Contract, RateItem
from contracts.selectors.domains import accepted_elsewhere
from core import display
from core.dates import LATEST_DAY
from core.money import ZERO, trimmed

Prices = Sequence[tuple[date, Decimal | None]]  # each with its first day, oldest first
Totals = Sequence[tuple[date, Decimal]]  # accepted with no acts here, each with its last day


def check_accepted(contract: Contract, field: str = NON_FIELD_ERRORS) -> None:
    """The caller holds the contract's lock. A refusal stands beside `field`."""
    rows = contract.acceptances.select_related("item").order_by("accepted_on", "pk")
    acceptances = list(selectors.priced_acceptances(rows))
    by_item: dict[RateItem, list[Acceptance]] = defaultdict(list)
    for one in acceptances:
        if one.item:
            by_item[one.item].append(one)
    for item, accepted in by_item.items():
        if fault := _line_fault(contract, item, accepted):
            raise ValidationError({field: f"{item.name}: {fault}"})
    # Lines with limits of their own may pass the value by the cents that their parts round to.
    is_open = any(
        not (one.item and (one.item.is_lump_sum or one.item.quantity)) for one in acceptances
    )
    elsewhere = accepted_elsewhere(contract)
    if (is_open or elsewhere) and (fault := _value_fault(contract, acceptances, elsewhere)):
        raise ValidationError({field: fault})


def _line_fault(contract: Contract, item: RateItem, accepted: list[Acceptance]) -> str:
    if unpriced := next((one for one in accepted if one.rate is None), None):
        return _("The item has no rate on %(day)s.") % {"day": display.day(unpriced.accepted_on)}
    if any((one.quantity is None) != item.is_lump_sum for one in accepted):
        return _("It has acceptances, so it stays a lump sum or a unit rate, as it was.")
    if item.is_lump_sum:
        rates = selectors.standing_rates().filter(item=item).values_list("starts_on", "amount")
        return _excess(accepted, list(rates), contract.currency)
    total = sum((one.quantity or ZERO for one in accepted), ZERO)
    if item.quantity is not None and total > item.quantity:
        text = _("%(accepted)s would be accepted in all, but the estimate has only %(agreed)s.")
        sizes = {"accepted": total, "agreed": item.quantity}
        return text % {name: display.number(trimmed(size)) for name, size in sizes.items()}
    return ""


def _value_fault(contract: Contract, acceptances: list[Acceptance], elsewhere: Totals) -> str:
    if contract.value is None and any(one.item is None for one in acceptances):
        return _("An acceptance by amount needs the contract's value.")
    amended = contract.amendments.filter(reversal=None, new_value__isnull=False).order_by("number")
    values = [(date.min, contract.value), *amended.values_list("effective_on", "new_value")]
    return _excess(acceptances, values, contract.currency, elsewhere)


def _excess(
    accepted: list[Acceptance], prices: Prices, currency: str, elsewhere: Totals = ()
) -> str:
    """Against the price on each acceptance's day, and against the last one agreed."""
    recorded = ZERO
    for day, value in [*((one.accepted_on, one.value) for one in accepted), (LATEST_DAY, ZERO)]:
        recorded += value
        total = recorded + max((amount for on, amount in elsewhere if on < day), default=ZERO)
        price = next((price for since, price in reversed(prices) if since <= day), None)
        if price is not None and total > price:
            text = _(
                "%(accepted)s would be accepted in all, which is %(excess)s more than the price "
                "of %(price)s."
            )
            amounts = {"accepted": total, "excess": total - price, "price": price}
            return text % {name: display.money(one, currency) for name, one in amounts.items()}
    return ""
