"""More reserve and cover for a guarantee in force (2.7.2, 5.19)."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from core.money import ZERO
from core.terms import gettext_noop as _
from lending.rules import allocation, cover, credit, exchange, guarantees
from lending.rules.base_event import AMOUNT, DAY_OF_EVENT, EXCHANGE_RATE, EventForbidden
from lending.rules.events.obligations import OfAGuarantee
from lending.rules.results import Flow, Kind, Position
from lending.rules.run import Run
from lending.rules.terms import Terms


@dataclass(frozen=True, kw_only=True)
class ExtraReserve(OfAGuarantee):
    """After a rise of over 10% the bank reserves at the new rate, and calls for what is short."""

    type = "extra_reserve"
    label = _("Extra reserve")
    summary = _(
        "Reserve at the risen rate, and call for cover if the credit is short (clause 2.7.2)."
    )
    place_in_day = 110
    place_in_menu = 110

    on: Annotated[
        date,
        replace(DAY_OF_EVENT, help=_("The day on which the customer receives the bank's claim.")),
    ]
    exchange_rate: Annotated[Decimal | None, EXCHANGE_RATE] = None

    def apply(self, run: Run) -> None:
        reserve_more(run, self)

    @classmethod
    def is_likely(cls, position: Position, terms: Terms) -> bool:
        return any(
            one.has_risen and one.reserve_rate == one.issue_rate for one in position.obligations
        )


@dataclass(frozen=True, kw_only=True)
class CoverDeposit(OfAGuarantee):
    """Money put in the cover account, in the credit's currency (5.19)."""

    type = "cover_deposit"
    label = _("Cover deposit")
    summary = _(
        "Money into the cover account. What is not used goes back at the end (clause 5.19)."
    )
    place_in_day = 120
    place_in_menu = 120
    is_fact = True
    is_in_guarantees_currency = False

    amount: Annotated[Decimal, replace(AMOUNT, help=_("In the credit's currency."))]

    def apply(self, run: Run) -> None:
        deposit(run, self)

    @property
    def paid_in(self) -> Decimal:
        return self.amount

    @classmethod
    def is_likely(cls, position: Position, terms: Terms) -> bool:
        return any(due.kind is Kind.COVER for due in position.unpaid)

    @classmethod
    def suggested(cls, position: Position) -> dict[str, Any]:
        calls = (due for due in position.unpaid if due.kind is Kind.COVER)
        return next(({"reference": due.source, "amount": due.amount} for due in calls), {})


def reserve_more(run: Run, event: ExtraReserve) -> None:
    obligation = guarantees.named(run, event, event.reference)
    issue_rate, reserve_rate = obligation.issue_rate, obligation.reserve_rate
    if issue_rate is None or reserve_rate is None:
        raise EventForbidden(event, "reference", "not_foreign", "2.7")
    rate = exchange.rate_for(run, event, obligation.currency, event.exchange_rate, "2.7.2") or ZERO
    if not cover.has_risen(issue_rate, rate):
        raise EventForbidden(
            event, "exchange_rate", "no_rise", "2.7.2", rate=rate, issue_rate=issue_rate
        )
    if rate <= reserve_rate:
        raise EventForbidden(event, "exchange_rate", "already_reserved", "2.7.2", rate=reserve_rate)
    taken = credit.taken_by(obligation)
    obligation.reserve_rate = rate
    obligation.reserved = guarantees.reserve_for(obligation.amount, rate)
    guarantees.explain_reserve(run, obligation, "2.7.2")

    added = credit.taken_by(obligation) - taken
    short = -credit.headroom(run, run.day) - allocation.total(cover.open_calls(run))
    short = min(short if credit.is_granting(run, run.day) else added, added)
    steps = run.step(
        "cover_called",
        "2.7.2",
        ("extra_reserve",),
        reference=obligation.reference,
        added=added,
        amount=short,
    )
    run.fall_due(Kind.COVER, short, steps, source=obligation.reference)


def deposit(run: Run, event: CoverDeposit) -> None:
    obligation = guarantees.named(run, event, event.reference)
    run.move(Flow.RECEIPT, event.amount, event.id)
    calls = [due for due in cover.open_calls(run) if due.source == obligation.reference]
    left = allocation.pay(run, calls, event.amount, event.id)
    obligation.cover += left
    steps = run.step("cover_deposited", "5.19", reference=obligation.reference, amount=left)
    run.move(Flow.COVER_IN, left, event.id, steps=steps)
