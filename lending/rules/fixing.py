"""The rate in force: fixed (4.6), or a benchmark floored at zero plus the margin (1.6, 4.2-4.5)."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from core.calendars import TARGET
from core.dates import DAY
from core.figures import Figure
from core.money import ZERO
from lending.rules.grid import day_in, month_number
from lending.rules.market import EONIA, ESTR, Market
from lending.rules.results import Doubt, Fixing, Standing
from lending.rules.run import Run
from lending.rules.terms import FixingLag, Interest

EONIA_NEXT_MORNING_ON = date(2019, 10, 1)
EONIA_ENDED_ON = date(2022, 1, 3)
EONIA_SPREAD_PERCENT = Decimal("0.085")


def is_overnight(interest: Interest) -> bool:
    return interest.period_months == 0 or interest.period_days == 1


def rate_period(interest: Interest, anchor: date, day: date) -> tuple[date, date]:
    """The start of the period that holds `day`, and of the next one."""
    if is_overnight(interest):
        return day, day + DAY
    if interest.period_days:
        start = day - timedelta((day - anchor).days % interest.period_days)
        return start, start + timedelta(interest.period_days)
    months = interest.period_months or 1
    month = month_number(day) - (month_number(day) - month_number(anchor)) % months
    if day_in(month, anchor.day) > day:
        month -= months
    return day_in(month, anchor.day), day_in(month + months, anchor.day)


def benchmark_for(interest: Interest, start: date) -> tuple[str, Decimal]:
    """The series that a period reads, and the spread that is added before the floor."""
    series, spread = interest.series or "", Decimal(0)
    if interest.successor and start >= interest.successor.on:
        series, spread = interest.successor.series, interest.successor.spread_percent
    if series == EONIA and start >= EONIA_ENDED_ON:
        return ESTR, spread + EONIA_SPREAD_PERCENT
    return series, spread


def figure_day(interest: Interest, series: str, start: date) -> date:
    """The market day whose figure a period takes (4.5)."""
    if is_overnight(interest):
        published_on = TARGET.on_or_before(start)
        if series == ESTR or (series == EONIA and published_on >= EONIA_NEXT_MORNING_ON):
            return TARGET.add_working_days(published_on, -1)
        return published_on
    if interest.fixing_lag is FixingLag.BUSINESS:
        return TARGET.add_working_days(start, -2)
    return TARGET.on_or_before(start - 2 * DAY)


def _figure(market: Market, series: str, day: date) -> tuple[Decimal, Standing]:
    """Over a gap the replay goes on with the figure before it, and marks all that follows."""
    history = market.benchmark(series)
    stored_on = history.latest(day)
    if stored_on is None:
        return ZERO, Standing.MISSING
    value = history.values[stored_on]
    if stored_on == day:
        return value, Standing.PUBLISHED
    if stored_on == history.days[-1]:
        return value + market.shift_percent, Standing.PROJECTED
    return value, Standing.MISSING


def running_period(run: Run) -> tuple[date, date]:
    """Today's rate period. A business credit's periods start anew at maturity (4.4)."""
    terms, state = run.terms, run.state
    if state.rate_anchor_on is None:
        state.rate_anchor_on = terms.in_force_on if terms.revolves else run.day
    if terms.revolves:
        return rate_period(terms.interest, state.rate_anchor_on, run.day)
    if run.day >= terms.maturity_on:
        return rate_period(terms.interest, max(terms.maturity_on, state.rate_anchor_on), run.day)
    start, end = rate_period(terms.interest, state.rate_anchor_on, run.day)
    return start, min(end, terms.maturity_on)


def _variable(run: Run) -> Fixing:
    interest = run.terms.interest
    start, run.state.rate_change_on = running_period(run)
    series, spread = benchmark_for(interest, start)
    figure_on = figure_day(interest, series, start)
    figure, standing = _figure(run.market, series, figure_on)
    margin = interest.margin_percent or ZERO
    rate = max(figure + spread, ZERO) + margin
    overnight = is_overnight(interest)
    if standing is not Standing.PUBLISHED:
        run.doubt(Doubt(run.day, standing, series, figure_on))
        run.rates_ran_out = overnight and figure_on > max(
            run.market.benchmark(series).days[-1:], default=date.min
        )
    steps = run.step(
        f"fixing.{standing}",
        "4.5.1" if overnight else "4.5.2",
        () if overnight else (f"lag_{interest.fixing_lag}",),
        start_on=start,
        series=series,
        figure_on=figure_on,
        figure_percent=figure,
    )
    if steps and standing is Standing.PUBLISHED:
        steps = (replace(steps[0], figures=(Figure(series, figure_on, figure),)),)
    if spread:
        steps += run.step("spread", "1.5", spread_percent=spread, benchmark_percent=figure + spread)
    if standing is not Standing.MISSING:
        code = "rate_floored" if figure + spread < 0 else "rate_variable"
        steps += run.step(code, "1.6", on=run.day, margin_percent=margin, rate_percent=rate)
    return Fixing(run.day, rate, standing, series, figure_on, figure + spread, steps)


def _fixed(run: Run, rate: Decimal) -> Fixing:
    run.state.rate_change_on = None
    for change in run.terms.interest.changes:
        if change.on > run.day:
            run.state.rate_change_on = change.on
            break
        rate = change.fixed_percent
    return Fixing(run.day, rate, steps=run.step("rate_fixed", "4.6", on=run.day, rate_percent=rate))


def fix(run: Run) -> bool:
    """Set today's rate. True if it differs from the one before."""
    state, agreed = run.state, run.terms.interest.fixed_percent
    run.rates_ran_out = False
    fixing = _variable(run) if agreed is None else _fixed(run, agreed)
    changed = fixing.rate_percent != state.rate
    if run.fixings and run.fixings[-1].on == run.day:
        run.fixings.pop()
    run.fixings.append(fixing)
    state.rate = fixing.rate_percent
    state.rate_in_doubt = fixing.standing is not Standing.PUBLISHED
    return changed


def next_change_on(run: Run) -> date | None:
    """Overnight fixings past the stored figures are all alike, until the benchmark changes."""
    if not run.rates_ran_out:
        return run.state.rate_change_on
    interest, fixed_on = run.terms.interest, run.fixings[-1].on
    switches = [interest.successor.on] if interest.successor else []
    if interest.series == EONIA:
        switches.append(EONIA_ENDED_ON)
    return min((day for day in switches if day > fixed_on), default=None)


def refresh(run: Run) -> bool:
    """Fix the rate if a new period has begun. True if the rate really changed."""
    change_on = next_change_on(run)
    if run.state.rate is None or (change_on and change_on <= run.day):
        return fix(run)
    return False
