"""Why an item has the rate that it has on a day, and an order its price."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from contracts.models import Order, Rate, RateItem
from contracts.selectors.domains import DOMAINS
from core.money import trimmed
from core.steps import Step

Steps = list[Step | Mapping[str, Any]]


def _rate_step(rate: Rate, currency: str, on: date) -> Step:
    amount = trimmed(rate.amount, rate.places)
    values = {"amount": amount, "currency": currency, "starts_on": rate.starts_on}
    amendment = rate.amendment
    if rate.starts_on > on:
        return Step("contracts.next-rate", values)
    if amendment is None:
        return Step("contracts.agreed-rate", values)
    values |= {"number": amendment.number, "signed_on": amendment.signed_on}
    if amendment.is_reversed:
        return Step("contracts.reversed-rate", values | {"reason": amendment.reversal.reason})
    assert rate.old_amount is not None
    old_amount = trimmed(rate.old_amount, rate.places)
    return Step("contracts.amended-rate", values | {"old_amount": old_amount})


def why_rate(item: RateItem, on: date) -> Steps:
    """The item's rates up to that day, the working behind the last amendment, and what is next."""
    contract = item.contract
    rates = list(item.rates.select_related("amendment__reversal").order_by("starts_on", "pk"))
    standing = [rate for rate in rates if not (rate.amendment and rate.amendment.is_reversed)]
    begun = [rate for rate in standing if rate.starts_on <= on]
    steps: Steps = [] if begun else [Step("contracts.no-rate", {"on": on})]
    for rate in rates:
        if rate.starts_on > on:
            break
        if rate.amendment and rate in begun[-1:]:
            domain = DOMAINS.get(rate.amendment.domain)
            if domain and domain.amendment_steps:
                steps += domain.amendment_steps(rate.amendment)
        steps.append(_rate_step(rate, contract.currency, on))
    steps += [_rate_step(rate, contract.currency, on) for rate in standing[len(begun) :][:1]]
    if contract.ends_on and on > contract.ends_on:
        steps.append(Step("contracts.after-the-end", {"ends_on": contract.ends_on}))
    return steps


def why_order_price(order: Order) -> Steps:
    """For an order from `priced`."""
    if order.priced_on is None:
        return [Step("contracts.waits-for-delivery")]
    code = "priced-when-delivered" if order.by_delivery else "priced-when-ordered"
    steps: Steps = [Step(f"contracts.{code}", {"on": order.priced_on})]
    steps += why_rate(order.item, order.priced_on)
    if order.rate is not None:
        if order.by_delivery and order.is_late:
            late = {"due_on": order.due_on, "rate": trimmed(order.rate, 2)}
            steps.append(Step("contracts.delivered-late", late))
        values = {
            "quantity": trimmed(order.quantity),
            "rate": trimmed(order.rate, 2),
            "amount": order.amount,
            "currency": order.contract.currency,
        }
        steps.append(Step("contracts.order-amount", values))
    return steps
