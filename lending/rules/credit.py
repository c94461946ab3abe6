"""How much a facility may lend, and how much of that is free (1.8, 1.17, 3.8)."""

from datetime import date
from decimal import Decimal

from core.money import ZERO
from lending.rules.grid import Grid
from lending.rules.results import Obligation
from lending.rules.run import Run
from lending.rules.terms import Method, Terms


def limit_on(terms: Terms, day: date) -> Decimal:
    limit = terms.amount
    for change in terms.limit_schedule:
        if change.on <= day:
            limit = min(change.amount, terms.amount)
    return limit


def taken_by(obligation: Obligation) -> Decimal:
    return max(obligation.reserved - obligation.cover, ZERO)


def reserved(run: Run) -> Decimal:
    return sum(map(taken_by, run.state.obligations), ZERO)


def used(run: Run) -> Decimal:
    """A limit can be used again once repaid; a business credit cannot."""
    return run.state.outstanding if run.terms.revolves else run.state.paid_out


def headroom(run: Run, day: date) -> Decimal:
    """Negative where more is taken than the limit allows."""
    return limit_on(run.terms, day) - used(run) - reserved(run)


def is_granting(run: Run, day: date) -> bool:
    terms = run.terms
    return terms.in_force_on <= day <= terms.last_granting_on and not run.state.granting_ended


def unused(run: Run, day: date) -> Decimal:
    return max(headroom(run, day), ZERO) if is_granting(run, day) else ZERO


def may_lend_later(run: Run) -> bool:
    """Whether anything can still be paid out after today, claims aside."""
    terms = run.terms
    if run.state.granting_ended or run.day >= terms.last_granting_on:
        return False
    if not terms.revolves:
        return run.state.paid_out < terms.amount
    later = (change.amount for change in terms.limit_schedule if change.on > run.day)
    return limit_on(terms, run.day) > 0 or any(later)


def agreed_end(terms: Terms) -> date:
    """The last repayment date that was agreed."""
    if terms.method is Method.FLEXIBLE:
        return min(terms.repayments[-1].on, terms.maturity_on)
    return terms.maturity_on


def grid_of(run: Run) -> Grid:
    return Grid(run.terms, run.state.shortened_to_on or run.terms.maturity_on)
