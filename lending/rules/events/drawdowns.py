"""Payouts, and the conditions precedent that they share with guarantees."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated

from core.terms import Term
from core.terms import gettext_noop as _
from lending.rules import allocation, credit, exchange, overdraft, payouts
from lending.rules.base_event import (
    AMOUNT,
    ARREARS_ALLOWED,
    CURRENCY,
    EXCHANGE_RATE,
    Event,
    EventForbidden,
)
from lending.rules.results import Position
from lending.rules.run import CENT, Run, Steps
from lending.rules.terms import Product, Terms


@dataclass(frozen=True, kw_only=True)
class Grant(Event):
    """On the conditions precedent (2.1)."""

    is_grant = True

    # The clauses of 2.1 that staff could not confirm.
    unmet_conditions: Annotated[tuple[str, ...], Term(_("Confirm each condition precedent"))] = ()
    arrears_allowed: Annotated[bool, ARREARS_ALLOWED] = False  # otherwise than 2.1.6 provides


@dataclass(frozen=True, kw_only=True)
class Drawdown(Grant):
    """A payout. In another `currency` it is converted at `exchange_rate` (2.8)."""

    type = "drawdown"
    label = _("Payout")
    summary = _("Pay out part of the unused credit (clauses 2.1 to 2.3).")
    place_in_day = 80
    place_in_menu = 10
    not_offered_for = (Product.OVERDRAFT,)
    pays_out = True
    asked_first = ("on", "amount", "currency", "exchange_rate", "refinances_paid_on")
    shown_first = ("on", "amount", "exchange_rate")

    amount: Annotated[Decimal, AMOUNT]
    currency: Annotated[str | None, CURRENCY] = None
    exchange_rate: Annotated[Decimal | None, EXCHANGE_RATE] = None
    refinances_paid_on: Annotated[
        date | None,
        Term(_("Refinances an expense paid on"), help=_("Only if the customer paid first.")),
    ] = None  # 2.3.2

    def apply(self, run: Run) -> None:
        if run.terms.product is Product.OVERDRAFT:
            draw_on_overdraft(run, self)
        else:
            draw(run, self)

    @property
    def moved_on_overdraft(self) -> Decimal:
        return -self.amount

    @classmethod
    def is_likely(cls, position: Position, terms: Terms) -> bool:
        return bool(position.unused)


def require_conditions(run: Run, event: Grant) -> None:
    payouts.require_granting(run, event)
    if event.unmet_conditions:
        raise EventForbidden(
            event, "unmet_conditions", "conditions", ", ".join(event.unmet_conditions)
        )
    allocation.require_no_arrears(run, event, "2.1.6")


def converted(run: Run, event: Drawdown) -> tuple[Decimal, Steps]:
    """A permitted drawdown's amount in the credit's currency."""
    require_conditions(run, event)
    paid_on = event.refinances_paid_on
    if paid_on and (run.terms.in_force_on - paid_on).days > payouts.REFINANCING_DAYS:
        raise EventForbidden(event, "refinances_paid_on", "refinancing", "2.3.2", paid_on=paid_on)
    if paid_on and paid_on > run.day:
        raise EventForbidden(event, "refinances_paid_on", "too_late", "2.3.2", latest_on=run.day)
    rate = exchange.rate_for(run, event, event.currency, event.exchange_rate, "2.8")
    if rate is None:
        return event.amount, ()
    amount = (event.amount * rate).quantize(CENT)
    return amount, run.step(
        "converted", "2.8", foreign=event.amount, currency=event.currency, rate=rate, amount=amount
    )


def draw(run: Run, event: Drawdown) -> None:
    amount, steps = converted(run, event)
    short = payouts.require_room(run, event, amount)
    if run.explain:
        left = credit.unused(run, run.day) - amount + short
        steps += run.step("payout", "2.2", amount=amount, on=run.day, unused=left)
    payouts.lend(run, amount, event.id, steps)
    payouts.call_excess(run, short)


def draw_on_overdraft(run: Run, event: Drawdown) -> None:
    overdraft.debit(run, event, *converted(run, event))
