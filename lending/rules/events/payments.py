"""The customer's money coming in."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Annotated, cast

from core.money import ZERO
from core.terms import gettext_noop as _
from lending.rules import allocation, limits, overdraft
from lending.rules.base_event import AMOUNT, Event
from lending.rules.receipts import Receipt
from lending.rules.results import Flow, Position
from lending.rules.run import Run
from lending.rules.terms import LARGEST_AMOUNT, REVOLVING, Product, Terms


@dataclass(frozen=True, kw_only=True)
class Payment(Receipt):
    """Money for dues in its currency. What is left waits as an advance for the next dues."""

    type = "payment"
    label = _("Payment")
    summary = _("Money for what is due. Any that is left over waits for the next dues.")
    place_in_day = 50
    place_in_menu = 30
    is_fact = True
    may_precede_the_facility = True
    settles_first = False
    pays_dues = True

    def apply(self, run: Run) -> None:
        if self.is_from_overdraft:
            overdraft.pay_dues(run, self)
        else:
            allocation.receive(run, self)

    @property
    def has_conditions(self) -> bool:
        return self.is_from_overdraft

    @property
    def may_fix_rate(self) -> bool:
        return self.is_from_overdraft

    @property
    def waits_for_the_close(self) -> bool:
        return self.is_from_overdraft

    @property
    def paid_in(self) -> Decimal:
        return self.amount

    @property
    def moved_on_overdraft(self) -> Decimal:
        return -self.amount if self.is_from_overdraft else ZERO

    @classmethod
    def is_likely(cls, position: Position, terms: Terms) -> bool:
        return not position.is_finished


@dataclass(frozen=True, kw_only=True)
class Repayment(Event):
    """Principal of a limit or overdraft, overdue principal first (3.4, 7.5)."""

    type = "repayment"
    label = _("Repayment")
    summary = _("Principal that is repaid and can be used again (clause 3.4).")
    place_in_day = 60
    place_in_menu = 40
    products = REVOLVING
    products_clause = "3.6"
    not_offered_for = (Product.OVERDRAFT,)
    is_fact = True
    repays_principal = True

    amount: Annotated[Decimal, AMOUNT]

    def apply(self, run: Run) -> None:
        if run.terms.product is Product.OVERDRAFT:
            repay_overdraft(run, self)
        else:
            repay_limit(run, self)

    @property
    def paid_in(self) -> Decimal:
        return self.amount

    @property
    def moved_on_overdraft(self) -> Decimal:
        return self.amount

    @classmethod
    def is_likely(cls, position: Position, terms: Terms) -> bool:
        return bool(position.outstanding)


@dataclass(frozen=True, kw_only=True)
class AccountMovement(Event):
    """A credit (positive) or debit (negative) on an overdraft's account (1.23, 2.5)."""

    type = "account_movement"
    label = _("Account movement")
    summary = _("Money into or out of the account, where no bank statement brings it (clause 2.5).")
    place_in_day = 70
    place_in_menu = 20
    products = (Product.OVERDRAFT,)
    products_clause = "1.25"
    is_fact = True

    amount: Annotated[
        Decimal,
        replace(
            AMOUNT,
            help=_("With a minus sign for money that left the account."),
            least=-LARGEST_AMOUNT,
        ),
    ]

    def apply(self, run: Run) -> None:
        """The first of a day's movements takes them all."""
        movements = cast("list[AccountMovement]", run.today[self.type])
        if self is movements[0]:
            move(run, movements)

    @property
    def moved_on_overdraft(self) -> Decimal:
        return self.amount

    @classmethod
    def is_likely(cls, position: Position, terms: Terms) -> bool:
        return not position.is_finished


def repay_limit(run: Run, event: Repayment) -> None:
    run.move(Flow.RECEIPT, event.amount, event.id)
    run.state.last_payment_id = event.id
    run.surplus += limits.repay_principal(run, event.amount, event.id)


def _credit(run: Run, amount: Decimal, source: str) -> None:
    """Only what covers the overdraft is the bank's money."""
    part = min(amount, run.state.outstanding)
    run.move(Flow.RECEIPT, part, source)
    limits.repay_principal(run, part, source)
    run.state.own_funds += amount - part


def move(run: Run, movements: Sequence[AccountMovement]) -> None:
    """Only the closing balance counts, so a day's movements are taken together."""
    net = sum((movement.amount for movement in movements), ZERO)
    if net:
        last = [movement for movement in movements if (movement.amount > 0) == (net > 0)][-1]
        if net > 0:
            _credit(run, net, last.id)
        else:
            overdraft.debit(run, last, -net)


def repay_overdraft(run: Run, event: Repayment) -> None:
    _credit(run, event.amount, event.id)
