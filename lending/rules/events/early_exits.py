"""The customer's own ways out: prepayment, refusal of a limit, and closure."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from core.calendars import LITHUANIA
from core.dates import DAY
from core.money import ZERO
from core.terms import Term
from core.terms import gettext_noop as _
from lending.rules import (
    accruals,
    allocation,
    credit,
    fees,
    instalments,
    limits,
    payouts,
)
from lending.rules.annuity import level_instalment
from lending.rules.base_event import AMOUNT, ARREARS_ALLOWED, Event, EventForbidden
from lending.rules.results import Kind, Position
from lending.rules.run import CENT, PERCENT_YEAR, Run, Steps, in_cents
from lending.rules.terms import REVOLVING, DatedAmount, Method, Product, Terms

_NOTICE = Term(_("Notice given on"), help=_("At least ten days before."))
NOTICE_DAYS = 10  # 3.5.1, 3.6.1


@dataclass(frozen=True, kw_only=True)
class EarlyExit(Event):
    """The customer's own way out, with ten days' notice and all that is owed paid (3.5, 3.6)."""

    may_be_coming = True
    asked_first = ("on", "amount", "notified_on", "notice_waived", "is_paid")
    shown_first = ("on", "amount")

    notified_on: Annotated[date | None, _NOTICE] = None
    notice_waived: Annotated[bool, Term(_("The bank waives the ten days' notice"))] = False
    arrears_allowed: Annotated[bool, ARREARS_ALLOWED] = False


@dataclass(frozen=True, kw_only=True)
class Prepayment(EarlyExit):
    """Makes the principal, its fee and the accrued interest due (3.6); a `Payment` pays them."""

    type = "prepayment"
    label = _("Prepayment")
    summary = _(
        "Comes off the last repayments. Its fee and the interest so far fall due (clause 3.6)."
    )
    place_in_day = 140
    place_in_menu = 50
    products = (Product.BUSINESS_CREDIT,)
    products_clause = "3.4"

    amount: Annotated[Decimal, replace(AMOUNT, asked=_("Principal to repay"))]

    def apply(self, run: Run) -> None:
        prepay(run, self)

    @classmethod
    def is_likely(cls, position: Position, terms: Terms) -> bool:
        return bool(position.outstanding)


@dataclass(frozen=True, kw_only=True)
class LimitRefusal(EarlyExit):
    """The customer gives up this much of a limit or overdraft for good (3.5, 6.5).

    What is used above the rest of the limit falls due, with the fee and the accrued interest.
    """

    type = "refusal"
    label = _("Refusal of the limit")
    summary = _("The customer gives up part of the limit for good, and pays its fee (clause 3.5).")
    place_in_day = 150
    place_in_menu = 160
    products = REVOLVING
    products_clause = "3.5"
    not_asked = ("with_the_rest",)

    amount: Annotated[Decimal, replace(AMOUNT, asked=_("Part of the limit given up"))]
    with_the_rest: Annotated[
        bool, Term(_("All the rest is given up too, as guarantees free it"))
    ] = False

    def apply(self, run: Run) -> None:
        refuse(run, self)


@dataclass(frozen=True, kw_only=True)
class Closure(EarlyExit):
    """The account of a repaid limit or overdraft is closed (6.4.2).

    Before the last granting day that is a refusal of the whole limit (3.5, 6.5).
    """

    type = "closure"
    label = _("Closure of the account")
    summary = _(
        "Before the last granting day this is a refusal of the whole limit, with ten days' "
        "notice and the reservation fee through that day (clauses 3.5 and 6.5). Otherwise the "
        "last fee is due on the next working day (clause 6.4.2)."
    )
    place_in_day = 180
    place_in_menu = 820
    products = REVOLVING
    products_clause = "6.4.2"

    notified_on: Annotated[
        date | None,
        replace(_NOTICE, help=_("At least ten days before, if the limit could still be used.")),
    ] = None

    def apply(self, run: Run) -> None:
        close_account(run, self)

    @property
    def lasts_until(self) -> date:
        return LITHUANIA.add_working_days(self.on, 1)

    @classmethod
    def suggested(cls, position: Position) -> dict[str, Any]:
        return {"is_paid": False}


def _require_leave(run: Run, event: EarlyExit) -> Steps:
    steps = require_notice(run, event, "3.5.1")
    allocation.require_no_arrears(run, event, "3.5.3")
    payouts.require_granting(run, event)
    return steps


def _reserved_on(run: Run, day: date) -> Decimal:
    return sum((credit.taken_by(one) for one in run.state.obligations if one.ends_on >= day), ZERO)


def _give_up(run: Run, event: EarlyExit, amount: Decimal, steps: Steps) -> None:
    """The refused part comes off the top of the limit, so a scheduled drop takes it up (6.5).

    Where none is kept, what a guarantee takes bears the fee from the day that it is freed.
    """
    terms, state = run.terms, run.state
    kept = credit.limit_on(terms, run.day) - amount
    steps += run.step("limit_refused", "3.5, 6.5", ("refusal",), amount=amount, limit=kept)
    run.note(Kind.RESERVATION_FEE, steps)

    days = {change.on for change in terms.limit_schedule if change.on > run.day}
    days |= set() if kept else {one.ends_on + DAY for one in state.obligations}
    starts, granting_end = [run.day, *sorted(days)], terms.last_granting_on + DAY
    schedule = []
    for start, end in zip(starts, [*starts[1:], granting_end], strict=True):
        limit = credit.limit_on(terms, start)
        part = min(max(limit - kept, ZERO), amount) if kept else limit
        schedule.append(DatedAmount(start, limit - part))
        base = part if kept else part - _reserved_on(run, start)
        if base > 0 and terms.reservation_fee_percent and start < granting_end:
            line = accruals.Running(Kind.RESERVATION_FEE, base, terms.reservation_fee_percent)
            accruals.add(run, line, start, min(end, granting_end))
    run.amend(replace(terms, limit_schedule=tuple(schedule)))
    if (excess := min(state.principal + credit.reserved(run) - kept, state.principal)) > 0:
        steps = run.step("principal.reduction", "3.5.3", limit=kept, on=run.day, amount=excess)
        run.principal_falls_due(excess, steps, accruals.REDUCTION)
    accruals.fall_due(run, Kind.RESERVATION_FEE, "3.5.2, 6.5", event.id)
    limits.interest_falls_due(run, "3.5.3", event.id, "accrued_interest")


def refuse(run: Run, event: LimitRefusal) -> None:
    steps = _require_leave(run, event)
    limit = credit.limit_on(run.terms, run.day)
    free = max(limit - credit.reserved(run), ZERO)
    if event.amount > free and not event.with_the_rest:
        raise EventForbidden(event, "amount", "over_limit", "3.5", free=free)
    _give_up(run, event, limit if event.with_the_rest else event.amount, steps)


def close_account(run: Run, event: Closure) -> None:
    state, in_use = run.state, EventForbidden(event, "on", "closure_in_use", "6.4.2")
    if state.obligations:
        raise in_use
    if state.outstanding:
        run.tolerate(in_use, state.outstanding)
        payouts.overrun(run, state.principal)
    if credit.may_lend_later(run):
        steps = run.step("closed_early", "3.5, 6.5", last_on=run.terms.last_granting_on)
        limit = credit.limit_on(run.terms, run.day)
        _give_up(run, event, limit, steps + _require_leave(run, event))
    else:
        limits.interest_falls_due(run, "4.11", event.id)
        for line in accruals.running(run, run.day):
            if line.kind is Kind.RESERVATION_FEE:  # the last granting day itself bears it (6.3)
                accruals.add(run, line, run.day, run.day + DAY)
        fees.put_off(run, Kind.RESERVATION_FEE, LITHUANIA.add_working_days(run.day, 1))
    state.granting_ended = True


def require_notice(run: Run, event: EarlyExit, clause: str) -> Steps:
    if event.notice_waived:
        return run.step("notice_waived", clause)
    latest_on = run.day - NOTICE_DAYS * DAY
    if event.notified_on is None or event.notified_on > latest_on:
        if event.is_booked:
            return run.step("notice_missing", clause)
        raise EventForbidden(event, "notified_on", "notice", clause, latest_on=latest_on)
    return run.step("notice_given", clause, notified_on=event.notified_on)


def _tail(run: Run, next_on: date, instalment: Decimal) -> tuple[date | None, date, Decimal]:
    """At the same instalment: the payment date before the last, the last, and its principal."""
    grid, balance = credit.grid_of(run), run.state.principal
    rate = (run.state.rate or ZERO) if run.terms.method is Method.ANNUITY else ZERO
    before, on = None, next_on
    days = accruals.interest_days(run, run.day, on)
    while True:
        share = instalment - in_cents(balance * rate * days)
        if on >= grid.last_on or share >= balance:
            return before, on, balance
        before, on = on, grid.after(on)
        days = grid.length(before, on)
        if share < 0:
            instalment = level_instalment(balance * (PERCENT_YEAR + rate * days), rate, grid, on)
        else:
            balance -= share


def _shorten(run: Run) -> Steps:
    state = run.state
    if not state.principal:
        return ()
    if state.instalment is None or state.next_payment_on is None:
        return run.step("off_the_last", "3.7")
    before, last_on, share = _tail(run, state.next_payment_on, state.instalment)
    steps: Steps = ()
    if before and share * 2 < state.instalment:
        steps = run.step(
            "tail_merged", "3.7", ("half_instalment",), share=share, instalment=state.instalment
        )
        last_on = before
    state.shortened_to_on = last_on
    return steps + run.step("shortened", "3.7", instalment=state.instalment, last_on=last_on)


def prepay(run: Run, event: Prepayment) -> None:
    state = run.state
    steps = require_notice(run, event, "3.6.1")
    allocation.require_no_arrears(run, event, "3.6.3")
    amount = min(event.amount, state.principal)
    if amount < event.amount:
        refusal = EventForbidden(event, "amount", "over_principal", "3.6", principal=amount)
        if run.terms.currency not in state.advance:  # with no money paid, it has not happened
            raise refusal
        run.tolerate(refusal, event.amount - amount)
    accruals.fall_due(run, Kind.INTEREST, "3.6.3", event.id, "accrued_interest")
    state.principal -= amount
    steps += run.step("prepaid", "3.6", amount=amount, balance=state.principal)
    run.fall_due(Kind.PRINCIPAL, amount, steps + _shorten(run), source=event.id)

    percent = run.terms.prepayment_fee_percent
    fee = (amount * percent / 100).quantize(CENT)
    steps = run.step("prepayment_fee", "3.6.2", base=amount, percent=percent, amount=fee)
    run.fall_due(Kind.PREPAYMENT_FEE, fee, steps, source=event.id)
    if instalments.is_repaid_for_good(run):
        fees.last_reservation_fee(run)
