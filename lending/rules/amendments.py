"""New terms from a day (6.6), and early termination (3.1)."""

from dataclasses import replace
from datetime import date
from typing import Any

from core.steps import Forbidden
from lending.rules import accruals, credit, extension, fees, fixing, instalments, limits, payouts
from lending.rules.checks import check_terms
from lending.rules.events import Amendment, Refused, Termination
from lending.rules.results import Kind
from lending.rules.run import Run
from lending.rules.terms import EURO, Interest, Method, Terms

_TERMS = [name for name in Amendment.own_fields() if name not in ("on", "fee")]
_SCHEDULE = {
    "maturity_on",
    "method",
    "first_payment_on",
    "payment_day",
    "months_between_payments",
    "repayments",
}


def _amended(run: Run, event: Amendment, changes: dict[str, Any]) -> Terms:
    terms = run.terms
    for name in ("maturity_on", "last_granting_on"):
        if changes.get(name, run.day) < run.day:
            raise Refused(event, name, "too_early", earliest_on=run.day)
    if event.first_payment_on and event.first_payment_on <= run.day:
        raise Refused(event, "first_payment_on", "not_later", on=run.day)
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
        raise Refused.of(event, error) from None
    return terms


def _reschedule(run: Run, event: Amendment, before: Terms) -> None:
    """The principal that is not due is spread over the new dates."""
    state = run.state
    if run.day >= credit.agreed_end(before) and not (event.maturity_on or event.repayments):
        raise Refused(event, "on", "already_due", "3.1", due_on=credit.agreed_end(before))
    if run.day >= credit.agreed_end(run.terms):
        field = "repayments" if run.terms.repayments else "maturity_on"
        raise Refused(event, field, "not_later", on=run.day)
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
    changes = {name: value for name in _TERMS if (value := getattr(event, name)) is not None}
    if state.granting_ended and (event.amount or event.last_granting_on):
        raise Refused(event, "on", "granting_ended", "1.21")
    run.amend(_amended(run, event, changes))
    is_lower = credit.limit_on(run.terms, run.day) < credit.limit_on(before, run.day)
    if is_lower and credit.headroom(run, run.day) < 0:
        field = "amount" if event.amount else "limit_schedule"
        taken = credit.used(run) + credit.reserved(run)
        short = -credit.headroom(run, run.day)
        run.tolerate(Refused(event, field, "under_used", "1.17", used=taken), short)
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
