"""Money received, and the dues that it covers (6.17, 7.3, 7.6)."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal

from core.calendars import LITHUANIA
from core.money import ZERO
from lending.rules import accruals
from lending.rules.base_event import Event, EventForbidden
from lending.rules.receipts import Channel, Receipt
from lending.rules.results import Due, Flow, Kind, Share, Unpaid
from lending.rules.run import Run, Steps
from lending.rules.terms import Group

# A due's group follows from the account in which it is owed. A call for cover ranks as principal.
_BY_ACCOUNT = {
    "principal-due": Group.PRINCIPAL,
    "interest-due": Group.INTEREST,
    "penalties-due": Group.PENALTIES,
    "fees-due": Group.FEES,
}
_GROUPS = {
    kind: _BY_ACCOUNT[kind.accounts[0]] if kind.accounts else Group.PRINCIPAL for kind in Kind
}


def _place(run: Run, kind: Kind) -> int:
    return run.terms.allocation.index(_GROUPS[kind])


def by_place(run: Run, dues: Iterable[Due | Unpaid]) -> dict[tuple[str, int], Decimal]:
    """Totals by currency and by place in the agreed order of groups."""
    totals: dict[tuple[str, int], Decimal] = defaultdict(Decimal)
    for due in dues:
        totals[due.currency, _place(run, due.kind)] += due.amount
    return totals


def in_order(run: Run, dues: Iterable[Unpaid]) -> list[Unpaid]:
    """By the agreed order of groups. The sort is stable, so the oldest stays first in each."""
    return sorted(dues, key=lambda due: _place(run, due.kind))


def take_off(run: Run, dues: Iterable[Unpaid], amount: Decimal) -> tuple[Share, ...]:
    """Take up to `amount` off these dues in turn."""
    shares = []
    for due in dues:
        if part := min(due.amount, amount):
            shares.append(Share(due.key, due.kind, part))
            due.amount -= part
            amount -= part
    run.state.unpaid = [due for due in run.state.unpaid if due.amount]
    return tuple(shares)


def total(parts: Iterable[Share | Unpaid]) -> Decimal:
    return sum((part.amount for part in parts), ZERO)


def _fill_cover(run: Run, reference: str, amount: Decimal) -> None:
    for obligation in run.state.obligations:
        if obligation.reference == reference:
            obligation.cover += amount


def pay(run: Run, dues: list[Unpaid], amount: Decimal, source: str) -> Decimal:
    """Spend received money on these dues, all in one currency. Returns what is left of it."""
    shares = take_off(run, dues, amount)
    steps: Steps = ()
    for due, share in zip(dues, shares, strict=False):
        if due.kind is Kind.COVER:
            _fill_cover(run, due.source, share.amount)
        steps += run.step(
            "allocated",
            "7.3",
            ("allocation",),
            kind_label=f"loan.kind.{due.kind}",
            amount=share.amount,
            due_on=due.on,
        )
    if spent := total(shares):
        currency = dues[0].currency
        run.move(Flow.ALLOCATION, spent, source, currency=currency, shares=shares, steps=steps)
    return amount - spent


def round_default_interest(run: Run) -> None:
    """A business credit's default interest is due at once, and is rounded at each payment."""
    if not run.terms.revolves and Kind.DEFAULT_INTEREST in run.state.sums:
        accruals.fall_due(run, Kind.DEFAULT_INTEREST, "6.17")


def _kept_back(run: Run, currency: str, amount: Decimal) -> Decimal:
    """The part of the advance that belongs to what has yet to fall due today."""
    if not run.awaited:
        return ZERO
    unpaid, fallen = by_place(run, run.state.unpaid), by_place(run, run.dues_of_today())
    kept = ZERO
    for place in range(len(Group)):
        key = currency, place
        amount -= min(amount, unpaid[key])
        part = min(amount, max(run.awaited.get(key, ZERO) - fallen[key], ZERO))
        kept, amount = kept + part, amount - part
    return kept


def was_out_of_order(run: Run) -> bool:
    """Whether today's money went to a due while one that goes before it is left unpaid."""
    reached = run.paid_down_to
    return any(_place(run, due.kind) < reached.get(due.currency, 0) for due in run.state.unpaid)


def spend_advance(run: Run) -> None:
    state = run.state
    for currency, amount in sorted(state.advance.items()):
        dues = in_order(run, (due for due in state.unpaid if due.currency == currency))
        kept = _kept_back(run, currency, amount)
        state.advance[currency] = kept + pay(run, dues, amount - kept, state.last_payment_id)
        if state.advance[currency] < amount:
            reached = _place(run, run.movements[-1].shares[-1].kind)
            run.paid_down_to[currency] = max(reached, run.paid_down_to.get(currency, 0))
        if not state.advance[currency]:
            del state.advance[currency]


def hold(run: Run, amount: Decimal, *, returnable: bool = False) -> None:
    """Keep money in the credit's currency as an advance."""
    state, currency = run.state, run.terms.currency
    if amount:
        state.advance[currency] = state.advance.get(currency, ZERO) + amount
        state.returnable += amount if returnable else ZERO


def release(run: Run, amount: Decimal, currency: str) -> None:
    """Take money out of the advance."""
    advance = run.state.advance
    if left := advance.pop(currency, ZERO) - amount:
        advance[currency] = left


def settle(run: Run) -> None:
    """Pay what is due from the advance. In a projection the rest counts as paid too."""
    state = run.state
    if state.unpaid and state.advance:
        spend_advance(run)
    if state.unpaid and run.day >= run.assume_paid_from:
        round_default_interest(run)
        for due in state.unpaid:
            if due.kind is Kind.COVER:
                _fill_cover(run, due.source, due.amount)
        state.unpaid = []


def receive(run: Run, event: Receipt) -> None:
    state, currency = run.state, event.currency or run.terms.currency
    steps: Steps = ()
    if event.channel is Channel.SUBSTITUTE_ACCOUNT:
        counts_on = LITHUANIA.on_or_after(run.day)
        if counts_on > run.day:
            state.deferred.append(replace(event, on=counts_on))
            return
        steps = run.step("substitute_account", "7.6", on=run.day)
    run.move(Flow.RECEIPT, event.amount, event.id, currency=currency, steps=steps)
    state.advance[currency] = state.advance.get(currency, ZERO) + event.amount
    state.last_payment_id = event.id
    round_default_interest(run)
    spend_advance(run)


def receive_deferred(run: Run) -> None:
    waiting, run.state.deferred = run.state.deferred, []
    for payment in waiting:
        receive(run, payment)


def require_no_arrears(run: Run, event: Event, clause: str) -> None:
    """What fell due today is not late yet."""
    if event.is_booked or getattr(event, "arrears_allowed", False):
        return
    late = [due for due in run.state.unpaid if due.on < run.day]
    if late:
        currency = late[0].currency
        amount = total(due for due in late if due.currency == currency)
        raise EventForbidden(
            event, "on", "arrears", clause, amount=amount, currency=currency, since_on=late[0].on
        )
