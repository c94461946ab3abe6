"""Bringing a running facility into the book, as it stood at a day's close."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Annotated

from core.dates import DAY
from core.money import ZERO
from core.terms import Term, Unit
from core.terms import gettext_noop as _
from lending.rules import accruals, credit, fixing, instalments
from lending.rules.base_event import AMOUNT, Event, EventForbidden
from lending.rules.grid import day_in, month_end, month_number
from lending.rules.results import Fixing, Flow, Kind
from lending.rules.run import PERCENT_YEAR, Run
from lending.rules.terms import EURO, Method, Product

_IN_EUROS = {
    Kind.ADMINISTRATION_FEE,
    Kind.AMENDMENT_FEE,
    Kind.GUARANTEE_FEE,
    Kind.SERVICE_FEE,
    Kind.PENALTY,
}


@dataclass(frozen=True, slots=True)
class Arrear:
    on: Annotated[date, Term(_("Date"))]
    kind: Annotated[Kind, Term(_("Kind"))]
    amount: Annotated[Decimal, Term(_("Amount"), Unit.MONEY)]


@dataclass(frozen=True, kw_only=True)
class OpeningBalance(Event):
    """A facility brought in mid-life, as it stood at the close of `on`.

    The only events on or before that day may be the guarantees still in force.
    """

    type = "opening_balance"
    label = _("Opening balance")
    summary = _(
        "Bring in a running facility as it stood at a day's close. Empty fields are worked out."
    )
    place_in_day = 10
    place_in_menu = 900
    opens_the_book = True
    not_asked = ("arrears",)

    amount: Annotated[Decimal, replace(AMOUNT, asked=_("Principal not yet due"), least=0)]
    paid_out: Annotated[
        Decimal | None,
        Term(_("Paid out in all"), Unit.MONEY, help=_("If empty, the whole credit.")),
    ] = None
    # It anchors rate periods, or the running overdraft period.
    first_payout_on: Annotated[
        date | None, Term(_("First payout"), help=_("Rate periods count from it."))
    ] = None
    instalment: Annotated[Decimal | None, Term(_("Instalment"), Unit.MONEY)] = None
    last_payment_on: Annotated[
        date | None, Term(_("Last payment"), help=_("If prepayments shortened the term."))
    ] = None
    rate_percent: Annotated[Decimal | None, Term(_("Current rate, %"), Unit.PERCENT, most=500)] = (
        None
    )
    # By default these two are worked out since they last fell due.
    accrued_interest: Annotated[Decimal | None, Term(_("Accrued interest"), Unit.MONEY)] = None
    accrued_reservation_fee: Annotated[
        Decimal | None, Term(_("Accrued reservation fee"), Unit.MONEY)
    ] = None
    arrears: Annotated[tuple[Arrear, ...], Term(_("Arrears"))] = ()

    def apply(self, run: Run) -> None:
        bring_in(run, self, [one for alike in run.today.values() for one in alike])

    @property
    def has_conditions(self) -> bool:
        return False


def _check(run: Run, event: OpeningBalance, outstanding: Decimal) -> None:
    terms = run.terms
    if event.on < terms.in_force_on:
        raise EventForbidden(event, "on", "not_in_force", in_force_on=terms.in_force_on)
    paid_out = outstanding if event.paid_out is None or terms.revolves else event.paid_out
    if max(outstanding, paid_out) > terms.amount:
        raise EventForbidden(event, "amount", "over_credit", "2.2", credit=terms.amount)
    if paid_out < outstanding:
        raise EventForbidden(event, "paid_out", "under_used", "1.17", used=outstanding)
    last_on = credit.agreed_end(terms)
    if event.last_payment_on and event.last_payment_on > last_on:
        raise EventForbidden(event, "last_payment_on", "too_late", latest_on=last_on)
    last_on = event.last_payment_on or last_on
    if event.amount and event.on >= last_on:
        raise EventForbidden(event, "amount", "already_due", "3.1", due_on=last_on)
    if event.first_payout_on and event.first_payout_on > event.on:
        raise EventForbidden(event, "first_payout_on", "too_late", latest_on=event.on)
    if event.first_payout_on and event.first_payout_on < terms.in_force_on:
        raise EventForbidden(event, "first_payout_on", "too_early", earliest_on=terms.in_force_on)
    if any(arrear.on > event.on for arrear in event.arrears):
        raise EventForbidden(event, "arrears", "too_late", latest_on=event.on)


def _month_end_by(day: date) -> date:
    return day if day == month_end(day) else day.replace(day=1) - DAY


def _interest_since(run: Run, day: date) -> date:
    """The first day whose interest has not fallen due by the close of `day`."""
    if run.terms.revolves:
        return _month_end_by(day) + DAY
    if run.terms.method is Method.FLEXIBLE:
        return _month_end_by(day)
    grid = credit.grid_of(run)
    if day >= grid.last_on:
        this_month = day_in(month_number(day), grid.payment_day)
        before = day_in(month_number(day) - 1, grid.payment_day)
        return max(this_month if this_month <= day else before, grid.last_on)
    number = grid.number_from(day + DAY)
    return grid.payment(number - 1) if number else run.terms.in_force_on


def _reservation_since(run: Run, day: date) -> date:
    if run.terms.revolves:
        return _month_end_by(day) + DAY
    return _month_end_by(day) if run.state.paid_out else day.replace(day=1)


def _bring_forward(run: Run, kind: Kind, amount: Decimal) -> None:
    run.state.sums[kind] = amount * PERCENT_YEAR
    run.note(kind, run.step("brought_forward", "", amount=amount, on=run.day))


def _open_interest(run: Run, event: OpeningBalance) -> None:
    """Interest not stated is worked out on the opening balance, at each day's rate."""
    state, tomorrow = run.state, event.on + DAY
    first_on = event.first_payout_on or run.terms.in_force_on
    start = max(_interest_since(run, event.on), first_on)
    if not run.terms.revolves:
        state.rate_anchor_on, state.period_start_on = first_on, start
        state.next_payment_on = instalments.payment_after(run, event.on)
    if event.rate_percent is not None:
        state.rate = event.rate_percent
        changes = (change.on for change in run.terms.interest.changes if change.on > event.on)
        variable = run.terms.interest.series
        state.rate_change_on = fixing.running_period(run)[1] if variable else next(changes, None)
        run.fixings.append(Fixing(event.on, event.rate_percent))
    if event.accrued_interest is not None:
        _bring_forward(run, Kind.INTEREST, event.accrued_interest)
        start = tomorrow
    while start < tomorrow and state.outstanding:
        run.day = start
        fixing.refresh(run)
        end = min(fixing.next_change_on(run) or tomorrow, tomorrow)
        line = accruals.Running(Kind.INTEREST, state.outstanding, state.rate or ZERO)
        accruals.add(run, line, start, end)
        start = end
    run.day = event.on
    fixing.refresh(run)


def _open_reservation_fee(run: Run, event: OpeningBalance) -> None:
    terms = run.terms
    if event.accrued_reservation_fee is not None:
        _bring_forward(run, Kind.RESERVATION_FEE, event.accrued_reservation_fee)
        return
    start = max(_reservation_since(run, event.on), terms.in_force_on)
    last_on = min(event.on, terms.last_granting_on)
    base = credit.unused(run, last_on)
    if start <= last_on and base and terms.reservation_fee_percent:
        line = accruals.Running(Kind.RESERVATION_FEE, base, terms.reservation_fee_percent)
        accruals.add(run, line, start, last_on + DAY)


def bring_in(run: Run, event: OpeningBalance, earlier: Sequence[Event]) -> None:
    """Arrears keep their due dates, and bear default interest from the day after the opening."""
    terms, state = run.terms, run.state
    overdue = sum((one.amount for one in event.arrears if one.kind is Kind.PRINCIPAL), ZERO)
    _check(run, event, event.amount + overdue)
    for other in earlier:
        other.carry_over(run, event.on)
    for arrear in sorted(event.arrears, key=lambda arrear: arrear.on):
        run.day = arrear.on
        steps = run.step("brought_forward", "", amount=arrear.amount, on=event.on)
        currency = EURO if arrear.kind in _IN_EUROS else None
        run.fall_due(arrear.kind, arrear.amount, steps, source=event.id, currency=currency)

    run.day = event.on
    state.principal, state.uncounted_on = event.amount + ZERO, event.on + DAY
    state.paid_out = event.paid_out if event.paid_out is not None else terms.amount
    state.shortened_to_on = event.last_payment_on if terms.first_payment_on else None
    run.move(Flow.OPENING, state.outstanding, event.id)
    if terms.product is Product.OVERDRAFT and state.outstanding:
        state.overdrawn_on = event.first_payout_on or event.on
    if state.paid_out or terms.revolves:
        _open_interest(run, event)
    _open_reservation_fee(run, event)
    if terms.first_payment_on and event.instalment:
        state.instalment = event.instalment
    elif not terms.revolves:
        instalments.solve(run)
    run.end_day()
    run.rows.clear()
