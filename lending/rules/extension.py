"""Principal that an amendment makes not due: a longer term, or a higher limit (3.1, 6.6)."""

from collections.abc import Sequence
from decimal import Decimal

from core.money import ZERO
from lending.rules import accruals, allocation, credit, limits, refunds
from lending.rules.base_event import Event
from lending.rules.results import OVERRUN, Flow, Kind
from lending.rules.run import Run
from lending.rules.terms import Terms

END_OF_TERM = ("maturity_on", "repayments")  # the terms that set it


def _room(run: Run) -> Decimal:
    limit = credit.limit_on(run.terms, run.day)
    return max(limit - credit.reserved(run) - run.state.principal, ZERO)


def allow_overrun(run: Run, event: Event, before: Terms) -> None:
    """A higher limit takes in what had gone beyond the old one."""
    is_higher = credit.limit_on(run.terms, run.day) > credit.limit_on(before, run.day)
    is_open = credit.is_granting(run, run.day) and not accruals.overdraft_has_expired(run, run.day)
    dues = [due for due in run.state.unpaid if due.source == OVERRUN]
    if run.terms.revolves and is_higher and is_open:
        amount = min(allocation.total(dues), _room(run))
        run.state.principal += amount
        shares = allocation.take_off(run, dues, amount)
        steps = run.step("overrun_allowed", "1.26, 6.6", amount=amount)
        run.move(Flow.EXTENSION, amount, event.id, shares=shares, steps=steps)


def extend(run: Run, event: Event, before: Terms) -> None:
    """The principal left unpaid at the old end moves into the new term, as far as a limit allows.

    Earlier instalments, interest and fees stay due.
    """
    state, ended_on = run.state, credit.agreed_end(before)
    if not ended_on <= run.day < credit.agreed_end(run.terms):
        return
    if accruals.overdraft_has_expired(run, run.day):
        return
    dues = [
        due
        for due in state.unpaid
        if due.kind is Kind.PRINCIPAL
        and due.on == ended_on
        and due.source not in (OVERRUN, accruals.REDUCTION)
    ]
    amount = allocation.total(dues)
    if run.terms.revolves:
        amount = min(amount, _room(run))
        state.extended += amount
    if not amount:
        return
    state.principal += amount
    steps = run.step("extended", "3.1, 6.6", ("extension",), amount=amount, due_on=ended_on)
    if ended_on == run.day:  # it has not been missed yet, so it never falls due
        unpaid = {due.key: due.amount for due in dues}
        for due in run.dues_of_today():
            if due.key in unpaid:
                run.revise(due._replace(amount=due.amount - unpaid[due.key]))
        run.remarks += steps
    else:
        shares = allocation.take_off(run, dues, amount)
        run.move(Flow.EXTENSION, amount, event.id, shares=shares, steps=steps)


def repay_extended(run: Run) -> None:
    """On a limit, money paid for that principal still repays it, and does not wait as an advance.

    A payment no larger than the coming interest and fees is taken to be for those.
    """
    state, currency = run.state, run.terms.currency
    state.extended = min(state.extended, state.principal)
    held = state.advance.get(currency, ZERO)
    if state.extended and held and held > refunds.coming_charges(run)[currency]:
        amount = min(held, state.extended)
        allocation.release(run, amount, currency)
        limits.repay_principal(run, amount, state.last_payment_id)
        state.extended -= amount


def warn_of_arrears(run: Run, today: Sequence[Event]) -> None:
    """At the close of a day on which the term was changed."""
    if any(one.new_terms.get(name) for one in today for name in END_OF_TERM):
        late = [due for due in run.state.unpaid if due.on < run.day]
        for currency in sorted({due.currency for due in late}):
            amount = allocation.total(due for due in late if due.currency == currency)
            run.notify("stays_overdue", "3.1", "", amount=amount, currency=currency, on=run.day)
