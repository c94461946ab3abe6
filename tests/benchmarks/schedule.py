"""Loan schedules against QuantLib, and the cost of a longer or an older facility."""

import json
import time
from datetime import date, timedelta
from decimal import Decimal

import QuantLib as ql

from core.dates import add_months
from lending.rules.events import Drawdown
from lending.rules.replay import replay
from lending.rules.schedule import schedule
from lending.rules.terms import Interest, Method, Product, RateChange, Terms
from tests.benchmarks.measuring import report

START = date(2024, 1, 15)
AMOUNT, PERCENT = Decimal("250000.00"), Decimal("5.25")
PAYOUT = [Drawdown(on=START, id="1", amount=AMOUNT)]


def annuity(months, yearly_changes=False):
    years = range(1, months // 12) if yearly_changes else ()
    changes = [RateChange(add_months(START, 12 * year), PERCENT + year % 3) for year in years]
    return Terms(
        product=Product.BUSINESS_CREDIT,
        method=Method.ANNUITY,
        amount=AMOUNT,
        in_force_on=START,
        last_granting_on=START,
        first_payment_on=add_months(START, 1),
        maturity_on=add_months(START, months),
        interest=Interest(fixed_percent=PERCENT, changes=tuple(changes)),
    )


def quantlib_rows(months):
    """The same annuity as dates, principal and interest. QuantLib does not round to cents."""
    start, term = ql.Date(START.day, START.month, START.year), ql.Period(months, ql.Months)
    rate = float(PERCENT) / 100
    dates = ql.sinkingSchedule(start, term, ql.Monthly, ql.NullCalendar())
    balances = ql.sinkingNotionals(term, ql.Monthly, rate, float(AMOUNT))
    coupons = ql.FixedRateLeg(
        dates, ql.Thirty360(ql.Thirty360.European), balances, [rate], ql.Unadjusted
    )
    return [
        (coupon.date().to_date(), before - after, coupon.amount())
        for coupon, before, after in zip(coupons, balances, balances[1:], strict=False)
    ]


def best_seconds(*works, calls=20, rounds=40):
    """Processor time a call. The works take turns, so a busy machine slows them alike."""
    best = [float("inf")] * len(works)
    for _ in range(rounds):
        for index, work in enumerate(works):
            started = time.process_time()
            for _ in range(calls):
                work()
            best[index] = min(best[index], (time.process_time() - started) / calls)
    return best


def against_quantlib():
    ours, theirs = schedule(annuity(120), PAYOUT), quantlib_rows(120)
    assert [row.on for row in ours] == [on for on, _, _ in theirs]
    assert all(
        abs(float(row.interest) - one[2]) < 0.02 for row, one in zip(ours, theirs, strict=True)
    )
    terms = annuity(120)
    own, other = best_seconds(lambda: schedule(terms, PAYOUT), lambda: quantlib_rows(120))
    report("120-row schedules a second", f"{1 / own:,.0f}")
    report("the same in QuantLib, read into Python", f"{1 / other:,.0f}")
    report("times as fast as QuantLib", f"{other / own:.1f}", "at least 2", other / own >= 2)


def longer_schedule():
    short, long = annuity(36, yearly_changes=True), annuity(360, yearly_changes=True)
    few, many = best_seconds(
        lambda: schedule(short, PAYOUT), lambda: schedule(long, PAYOUT), calls=5
    )
    ratio = many / few
    report("360 rows against 36, yearly rate changes", f"{ratio:.1f}", "at most 12", ratio <= 12)


def closing_a_payment_day(months):
    """From the snapshot as it is stored to the next one."""
    terms, on = annuity(240, yearly_changes=True), add_months(START, months)
    eve = replay(terms, PAYOUT, until=on - timedelta(1), assume_paid_from=START)
    stored = json.dumps(eve.snapshot())
    return lambda: json.dumps(replay(terms, [], until=on, resume=json.loads(stored)).snapshot())


def older_facility():
    young, old = best_seconds(closing_a_payment_day(1), closing_a_payment_day(115))
    report("payment days closed a second, by the rules alone", f"{1 / young:,.0f}")
    ratio = old / young
    report("tenth year against first month", f"{ratio:.2f}", "at most 1.5", ratio <= 1.5)


def run(size):
    against_quantlib()
    longer_schedule()
    older_facility()
