"""An overdraft is the negative closing balance of an account (1.23-1.26, 2.5, 7.2.1, 7.4)."""

from decimal import Decimal

from lending.rules import accruals, allocation, payouts
from lending.rules.base_event import Event, EventForbidden
from lending.rules.receipts import Receipt
from lending.rules.results import Flow, Kind
from lending.rules.run import Run, Steps
from lending.rules.terms import Product

_PAYABLE = {
    Product.BUSINESS_CREDIT: set(),
    Product.CREDIT_LIMIT: {Kind.INTEREST, Kind.ADDITIONAL_INTEREST, Kind.RESERVATION_FEE},  # 7.4
    Product.OVERDRAFT: set(Kind) - {Kind.PRINCIPAL},  # 7.2.1
}


def _require_open(run: Run, event: Event) -> None:
    payouts.require_granting(run, event)
    due_on = accruals.overdraft_due_on(run)
    if due_on and run.day >= due_on:
        raise EventForbidden(event, "on", "overdraft_period", "1.24", due_on=due_on)


def debit(run: Run, event: Event, amount: Decimal, steps: Steps = ()) -> None:
    """Only a new payout can be refused. Any other debit has happened, and may be an overrun."""
    state = run.state
    own = min(amount, state.own_funds)
    state.own_funds -= own
    if not (lent := amount - own):
        return
    event = event.as_booked() if event.is_fact else event
    steps += run.step("overdrawn", "1.23, 2.5", amount=lent, balance=state.outstanding + lent)
    try:
        _require_open(run, event)
    except EventForbidden as refusal:
        run.tolerate(refusal, lent)
        payouts.lend(run, lent, event.id, steps)
        payouts.overrun(run, lent)
    else:
        short = payouts.require_room(run, event, lent, "1.26, 2.2")
        payouts.lend(run, lent, event.id, steps)
        payouts.call_excess(run, short)


def end_period(run: Run) -> None:
    due_on = accruals.overdraft_due_on(run)
    if due_on and run.day >= due_on:
        amount, start = run.state.principal, run.state.overdrawn_on
        steps = run.step("principal.overdraft_period", "1.24", start_on=start, amount=amount)
        run.principal_falls_due(amount, steps)


def track_period(run: Run) -> None:
    """A period ends only with a day that closes covered, so the next starts on a later day."""
    state = run.state
    state.overdrawn_on = (state.overdrawn_on or run.day) if state.outstanding else None


def pay_dues(run: Run, event: Receipt) -> None:
    """From the unused overdraft. For a limit's dues, the overdraft books the debit itself."""
    product, currency = run.terms.product, run.terms.currency
    clause = "7.2.1" if product is Product.OVERDRAFT else "7.4"
    if product is Product.BUSINESS_CREDIT:
        raise EventForbidden(event, "channel", "overdraft_channel", clause)
    payable = (
        due
        for due in run.state.unpaid
        if due.kind in _PAYABLE[product]
        and due.currency == currency == (event.currency or currency)
    )
    dues = allocation.in_order(run, payable)
    if event.amount > (most := allocation.total(dues)):
        refusal = EventForbidden(event, "amount", "overdraft_payable", clause, payable=most)
        run.tolerate(refusal, event.amount - most)
    if product is Product.OVERDRAFT:
        debit(run, event, event.amount)
    steps = run.step("from_overdraft", clause, amount=event.amount)
    run.move(Flow.RECEIPT, event.amount, event.id, steps=steps)
    allocation.hold(run, allocation.pay(run, dues, event.amount, event.id))
