"""A facility's schedule alone, without the ledger that a replay builds beside it."""

from collections.abc import Iterable
from datetime import date
from decimal import ROUND_UP, Context, Decimal, localcontext
from itertools import repeat

from core.money import ZERO
from lending.rules import accruals, agenda, credit, fixing, instalments
from lending.rules.base_event import Event
from lending.rules.market import Market
from lending.rules.replay import Snapshot, begin, work_through
from lending.rules.results import Row
from lending.rules.run import CENT, EXACT, PERCENT_YEAR, Run, in_cents
from lending.rules.terms import Method, Terms

_UPWARDS = Context(prec=36, rounding=ROUND_UP)


def _factor(rate: Decimal, days: int) -> Decimal:
    """A period's interest on 1, to spare each row a division.

    Rounded up, it never loses an exact half cent. It adds under 1e-19 to the largest interest,
    while any that is not a half cent lies at least 1e-13 from one.
    """
    return _UPWARDS.divide(rate * days, PERCENT_YEAR)


def _is_plain(run: Run) -> bool:
    """At the start of a period, with nothing ahead but instalments that count as paid."""
    state = run.state
    if run.terms.method not in (Method.ANNUITY, Method.LINEAR) or run.day < run.assume_paid_from:
        return False
    if state.sums or state.unpaid or state.upcoming or state.deferred or state.obligations:
        return False
    if run.terms.reservation_fee_percent and credit.unused(run, run.day):
        return False
    return state.principal > 0 and state.period_start_on == state.uncounted_on == run.day


def _run_ahead(run: Run, stop_on: date) -> None:
    """Add the ordinary instalments before `stop_on` and the next rate change in one sweep.

    It stops before the last instalment, and before any other that is not ordinary.
    """
    state, grid, next_on = run.state, credit.grid_of(run), run.state.next_payment_on
    stop_on = min(stop_on, grid.last_on, fixing.next_change_on(run) or date.max)
    if next_on is None or next_on >= stop_on or state.instalment is None:
        return
    dates = [next_on, *grid.payments(grid.number_from(next_on) + 1, grid.number_from(stop_on))]
    rate, instalment, balance = state.rate or ZERO, state.instalment, state.principal
    is_annuity = run.terms.method is Method.ANNUITY
    periods = zip([run.day, *dates], dates, strict=False)
    if is_annuity:
        odd = [_factor(rate, grid.length(*next(periods))) for _ in dates[:2]]
        factors = odd + [_factor(rate, 30 * grid.months)] * (len(dates) - 2)
    else:
        lengths = [(end - start).days for start, end in periods]
        by_length = {days: _factor(rate, days) for days in set(lengths)}
        factors = [by_length[days] for days in lengths]

    rows = []
    rounded = EXACT.quantize  # quicker than the Decimal's own, which looks up its context
    for on, factor in zip(dates, factors, strict=True):
        interest = rounded(balance * factor, CENT)
        share = instalment - interest if is_annuity else instalment
        if not ZERO < share < balance:
            break
        balance -= share
        rows.append((on, share, interest, ZERO, balance))
    if rows:
        run.rows += map(tuple.__new__, repeat(Row), rows)  # twice as fast as Row(...)
        run.day = state.closed_on = state.uncounted_on = state.period_start_on = run.rows[-1].on
        state.principal, state.next_payment_on = balance, grid.after(run.day)


def _next_stop(run: Run, stop_on: date) -> date:
    if _is_plain(run):
        _run_ahead(run, stop_on)
    if _is_plain(run):
        return min(run.state.next_payment_on or stop_on, fixing.next_change_on(run) or stop_on)
    return agenda.next_day(run, month_ends=False)


def _run_to_the_end(run: Run, until: date) -> bool:
    """With no event left, most credits need only one sweep and their last row."""
    if not _is_plain(run):
        return False
    _run_ahead(run, until)
    state, last_on = run.state, instalments.last_payment_on(run)
    change_on = fixing.next_change_on(run) or date.max
    if state.next_payment_on != last_on or last_on > min(until, change_on):
        return False
    days = accruals.interest_days(run, run.day, last_on)
    interest = in_cents(state.principal * (state.rate or ZERO) * days)
    run.rows.append(Row(last_on, state.principal, interest, ZERO, ZERO))
    return True


def schedule(
    terms: Terms,
    events: Iterable[Event],
    market: Market | None = None,
    *,
    until: date | None = None,
    assume_paid_from: date | None = date.min,
    resume: Snapshot | None = None,
) -> list[Row]:
    """The same rows as `replay` gives. By default every due counts as paid on time."""
    with localcontext(EXACT):
        run, ahead, until = begin(terms, events, market, until, assume_paid_from, False, resume)
        if ahead:
            work_through(run, ahead, ahead[-1].on, _next_stop)
        if not _run_to_the_end(run, until):
            work_through(run, (), until, _next_stop)
        return run.rows
