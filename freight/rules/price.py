"""Which month's factor prices an order, if any does (clauses 1, 6 and 10)."""

from datetime import date

from core.dates import Month
from core.steps import Step

IN_FORCE_AFTER = date(2008, 5, 1)
HOME_CURRENCY = "PLN"


def factor_month(ordered_on: date) -> Month:
    """A month's factor applies to the orders taken in the next one (clause 6)."""
    return Month.of(ordered_on) - 1


def exemption(currency: str, ordered_on: date, *, international: bool = True) -> Step | None:
    """Why the order has no currency adjustment, where it has none."""
    if currency == HOME_CURRENCY:
        return Step("freight.exempt.zloty", clause="2")
    if not international:
        return Step("freight.exempt.domestic", clause="1")
    if ordered_on <= IN_FORCE_AFTER:
        return Step("freight.exempt.too-early", {"start_on": IN_FORCE_AFTER}, "10")
    return None


def month_step(ordered_on: date) -> Step:
    return Step("freight.month", {"ordered_on": ordered_on, "month": factor_month(ordered_on)}, "6")
