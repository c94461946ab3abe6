"""Money that the bank holds for the customer goes back, or to another facility (7.5)."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Any

from core.money import ZERO
from core.terms import Term
from core.terms import gettext_noop as _
from lending.rules import allocation, limits, payouts
from lending.rules.base_event import AMOUNT, CURRENCY, Event, EventForbidden
from lending.rules.results import Flow, Position
from lending.rules.run import Run
from lending.rules.terms import Terms


@dataclass(frozen=True, kw_only=True)
class Refund(Event):
    """The bank has sent back money that it held for the customer (7.5)."""

    type = "refund"
    label = _("Refund")
    summary = _("The bank has sent back money that it held for the customer (clause 7.5).")
    place_in_day = 190
    place_in_menu = 60
    may_follow_the_end = True
    pays_back = True

    amount: Annotated[Decimal, AMOUNT]
    currency: Annotated[str | None, CURRENCY] = None  # by default the credit's

    def apply(self, run: Run) -> None:
        refund(run, self)

    @property
    def paid_in(self) -> Decimal:
        return -self.amount

    @property
    def moved_on_overdraft(self) -> Decimal:
        return ZERO

    @classmethod
    def is_likely(cls, position: Position, terms: Terms) -> bool:
        return bool(position.owed_back)

    @classmethod
    def suggested(cls, position: Position) -> dict[str, Any]:
        held = (position.owed_back or position.advance).items()
        return next(({"currency": code, "amount": total} for code, total in held), {})


@dataclass(frozen=True, kw_only=True)
class Transfer(Refund):
    """Money held for the customer goes to another of their facilities, as a payment (7.5)."""

    type = "transfer"
    label = _("Transfer to another facility")
    summary = _("Money held for the customer becomes a payment on another of their facilities.")
    place_in_day = 200
    place_in_menu = 70
    goes_to_another_facility = True
    asked_first = ("to_facility",)

    to_facility: Annotated[str, Term(_("To the facility"))]  # its number

    @property
    def other_facility(self) -> str:
        return self.to_facility

    @property
    def paid_in(self) -> Decimal:
        """It passes no account."""
        return ZERO


def refund(run: Run, event: Refund) -> None:
    """What a booked one sent beyond the money held, as after a bounced payment, is due back."""
    state, currency = run.state, event.currency or run.terms.currency
    if run.surplus:
        run.surplus = limits.repay_principal(run, run.surplus, state.last_payment_id)
        limits.return_surplus(run)
    held = min(event.amount, state.advance.get(currency, ZERO))
    if short := event.amount - held:
        refusal = EventForbidden(event, "amount", "over_held", "7.5", held=held, currency=currency)
        if currency != run.terms.currency:
            raise refusal
        run.tolerate(refusal, short)
        steps = run.step("refund_due_back", "7.5", amount=short)
        payouts.lend(run, short, event.id, steps, scheduled=False)
        run.principal_falls_due(short, steps, event.id)
    allocation.release(run, held, currency)
    if currency == run.terms.currency:
        state.returnable = max(state.returnable - held, ZERO)
    if event.goes_to_another_facility:
        flow = Flow.TRANSFER
        steps = run.step("transferred", "7.5", amount=held, number=event.other_facility)
    else:
        flow, steps = Flow.REFUND, run.step("refunded", "7.5", amount=held)
    run.move(flow, held, event.id, currency=currency, steps=steps)
