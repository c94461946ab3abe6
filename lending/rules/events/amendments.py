"""Amending a facility's terms, and ending it early."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from core.money import ZERO
from core.steps import Forbidden
from core.terms import Term, Unit, pgettext_noop, terms_of
from core.terms import gettext_noop as _
from lending.rules import accruals, credit, extension, fees, fixing, instalments, limits, payouts
from lending.rules.base_event import DAY_OF_EVENT, Event, EventForbidden
from lending.rules.checks import check_terms
from lending.rules.results import Kind
from lending.rules.run import Run
from lending.rules.terms import EURO, DatedAmount, Interest, Method, Terms

_SIGNED = {name: declared.term for name, declared in terms_of(Terms).items()}
_SCHEDULE = {
    "maturity_on",
    "method",
    "first_payment_on",
    "payment_day",
    "months_between_payments",
    "repayments",
}


@dataclass(frozen=True, kw_only=True)
class Amendment(Event):
    """New terms from `on`; None leaves a term as it is. `fee` is the price list's (6.6)."""

    type = "amendment"
    label = pgettext_noop("of a credit", "Amendment")
    summary = _("These are today's terms. Change what was agreed (clause 6.6).")
    place_in_day = 20
    place_in_menu = 130
    may_be_coming = True
    settles_first = False
    is_amendment = True

    on: Annotated[date, replace(DAY_OF_EVENT, asked=_("In force from"))]
    fee: Annotated[
        Decimal,
        Term(
            _("Amendment fee, EUR"), Unit.MONEY, help=_("If empty, by the price list of that day.")
        ),
    ] = ZERO
    amount: Annotated[Decimal | None, _SIGNED["amount"]] = None
    last_granting_on: Annotated[date | None, _SIGNED["last_granting_on"]] = None
    maturity_on: Annotated[date | None, _SIGNED["maturity_on"]] = None
    interest: Annotated[Interest | None, _SIGNED["interest"]] = None
    method: Annotated[Method | None, _SIGNED["method"]] = None
    # The next payment, so also a payment holiday.
    first_payment_on: Annotated[date | None, _SIGNED["first_payment_on"]] = None
    payment_day: Annotated[int | None, _SIGNED["payment_day"]] = None
    months_between_payments: Annotated[int | None, _SIGNED["months_between_payments"]] = None
    repayments: Annotated[tuple[DatedAmount, ...] | None, _SIGNED["repayments"]] = None
    limit_schedule: Annotated[tuple[DatedAmount, ...] | None, _SIGNED["limit_schedule"]] = None
    overdraft_period_days: Annotated[int | None, _SIGNED["overdraft_period_days"]] = None
    prepayment_fee_percent: Annotated[Decimal | None, _SIGNED["prepayment_fee_percent"]] = None
    reservation_fee_percent: Annotated[Decimal | None, _SIGNED["reservation_fee_percent"]] = None
    additional_interest_percent: Annotated[
        Decimal | None, _SIGNED["additional_interest_percent"]
    ] = None
    default_interest_daily_percent: Annotated[
        Decimal | None, _SIGNED["default_interest_daily_percent"]
    ] = None

    def apply(self, run: Run) -> None:
        amend(run, self)

    @property
    def new_terms(self) -> Mapping[str, Any]:
        return {name: value for name in _SIGNED if (value := getattr(self, name, None)) is not None}


@dataclass(frozen=True, kw_only=True)
class Termination(Event):
    """Everything falls due on this day, with no prepayment fee."""

    type = "termination"
    label = _("Early termination")
    summary = _("Everything falls due on this day, with no prepayment fee.")
    place_in_day = 170
    place_in_menu = 810
    may_be_coming = True
    needs_reason = True

    def apply(self, run: Run) -> None:
        terminate(run, self)


def _amended(run: Run, event: Amendment, changes: dict[str, Any]) -> Terms:
    terms = run.terms
    for name in ("maturity_on", "last_granting_on"):
        if changes.get(name, run.day) < run.day:
            raise EventForbidden(event, name, "too_early", earliest_on=run.day)
    if event.first_payment_on and event.first_payment_on <= run.day:
        raise EventForbidden(event, "first_payment_on", "not_later", on=run.day)
    if event.amount is not None:
        later = tuple(change for change in terms.limit_schedule if change.on > run.day)
        terms = replace(terms, limit_schedule=later)
    if event.method is Method.FLEXIBLE:
        terms = replace(terms, first_payment_on=None, payment_day=None, months_between_payments=1)
    elif event.method:
        terms = replace(terms, repayments=())
    if event.method or event.repayments:
        terms = replace(terms, last_interest_on=None)
    if event.maturity_on:
        terms = replace(terms, last_granting_on=min(terms.last_granting_on, event.maturity_on))
    terms = replace(terms, **changes)
    try:
        check_terms(terms, amended=True)
    except Forbidden as error:
        raise EventForbidden.of(event, error) from None
    return terms


def _reschedule(run: Run, event: Amendment, before: Terms) -> None:
    """The principal that is not due is spread over the new dates."""
    state = run.state
    if run.day >= credit.agreed_end(before) and not (event.maturity_on or event.repayments):
        raise EventForbidden(event, "on", "already_due", "3.1", due_on=credit.agreed_end(before))
    if run.day >= credit.agreed_end(run.terms):
        field = "repayments" if run.terms.repayments else "maturity_on"
        raise EventForbidden(event, field, "not_later", on=run.day)
    if event.maturity_on or event.method is Method.FLEXIBLE or event.first_payment_on:
        state.shortened_to_on = None
    if state.period_start_on:
        state.next_payment_on = instalments.payment_after(run, run.day)
        if run.terms.method is not before.method:
            state.period_start_on = run.day


def _periods(interest: Interest) -> tuple[object, ...]:
    return interest.series, interest.period_months, interest.period_days


def _reprice(run: Run, before: Terms) -> bool:
    """A new margin keeps the running period and its benchmark; a new benchmark starts one."""
    if run.state.rate is None:
        return False
    if _periods(run.terms.interest) != _periods(before.interest):
        run.state.rate_anchor_on = run.day
    return fixing.fix(run)


def amend(run: Run, event: Amendment) -> None:
    state, before = run.state, run.terms
    changes = dict(event.new_terms)
    if state.granting_ended and (event.amount or event.last_granting_on):
        raise EventForbidden(event, "on", "granting_ended", "1.21")
    run.amend(_amended(run, event, changes))
    is_lower = credit.limit_on(run.terms, run.day) < credit.limit_on(before, run.day)
    if is_lower and credit.headroom(run, run.day) < 0:
        field = "amount" if event.amount else "limit_schedule"
        taken = credit.used(run) + credit.reserved(run)
        short = -credit.headroom(run, run.day)
        run.tolerate(EventForbidden(event, field, "under_used", "1.17", used=taken), short)
        payouts.call_excess(run, short)
    extension.extend(run, event, before)
    extension.allow_overrun(run, event, before)

    rescheduled = not before.revolves and not _SCHEDULE.isdisjoint(changes)
    if rescheduled:
        _reschedule(run, event, before)
        if state.rate_change_on and run.terms.interest.series:
            state.rate_change_on = fixing.running_period(run)[1]
    repriced = event.interest is not None and _reprice(run, before)
    if rescheduled or (repriced and run.terms.method is Method.ANNUITY):
        instalments.solve(run)
    run.remarks += run.step("amended", "6.6", on=run.day)
    steps = run.step("amendment_fee", "6.6", amount=event.fee)
    run.fall_due(Kind.AMENDMENT_FEE, event.fee, steps, source=event.id, currency=EURO)


def terminate(run: Run, event: Termination) -> None:
    """The day becomes the maturity. Guarantees in force run on."""
    state, terms = run.state, run.terms
    steps = run.step("principal.termination", "3.1", amount=state.principal)
    run.principal_falls_due(state.principal, steps, event.id)
    limits.interest_falls_due(run, "3.1", event.id)
    state.granting_ended = True
    if run.day < terms.maturity_on:
        last_granting_on = min(terms.last_granting_on, run.day)
        run.amend(replace(terms, maturity_on=run.day, last_granting_on=last_granting_on))
        if not terms.revolves and state.period_start_on:
            state.shortened_to_on = None
            instalments.start_period(run)
            if terms.interest.series:
                state.rate_change_on, run.rates_ran_out = run.day, False
    fees.announce_upcoming(run, date.max)
    accruals.fall_due(run, Kind.RESERVATION_FEE, "6.4", event.id)
