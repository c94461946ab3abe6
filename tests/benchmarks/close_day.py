"""Close of day and lending's reports, at two sizes ten times apart.

On an ordinary day only the facilities with a payment, a fixing or ageing arrears are posted. At a
month's end all have an accrual; here the closes since the 12th were missed too, and nobody paid.
"""

import statistics
import time
from dataclasses import replace
from datetime import date

from django.core.management import call_command

from core.dates import Month
from core.jobs.execution import run_now
from lending.jobs import CLOSE_DAY
from lending.models import Facility, JournalEntry
from lending.selectors import positions
from lending.services import forecasts
from lending.services.closing import to_close
from tests.benchmarks.facilities import TENTH_YEAR, build_facilities
from tests.benchmarks.measuring import measure, report, report_growth

TODAY = date(2025, 3, 12)
MONTH_END = Month.of(TODAY).last_day


def _close(on):
    def work():
        run = run_now(CLOSE_DAY, on=on)
        if run.errors or run.counts.get("held"):
            raise RuntimeError("close of day had errors, or held a facility")

    return to_close(on).count(), measure(work)


def _load_facilities():
    for _ in Facility.objects.iterator(2000):
        pass


def _median_ms(work):
    def once():
        started = time.perf_counter()
        work()
        return (time.perf_counter() - started) * 1000

    return statistics.median(once() for _ in range(5))


def _reports(size, bank):
    ahead = measure(lambda: forecasts.keep_forecast(bank, TODAY))
    figure = f"{ahead.seconds:.1f} s, {ahead.peak_mb:.0f} MB"
    report(f"{size:,}: working out the cash flow, in the background", figure)
    for name, read in {
        "portfolio": lambda: positions.portfolio(bank),
        "arrears": lambda: positions.arrears(bank, TODAY),
        "cash flow": lambda: forecasts.forecast(bank, today=TODAY),
    }.items():
        ms = _median_ms(read)
        report(f"{size:,}: reading the {name} report", f"{ms:.0f} ms", "200 ms", ms < 200)
    return ahead


def _at(size):
    call_command("flush", interactive=False)
    book = build_facilities(size, TODAY)
    load = measure(_load_facilities)
    report(f"{size:,}: journal entries", f"{JournalEntry.objects.count():,}")
    report(f"{size:,}: loading the facilities through the ORM", f"{load.seconds:.2f} s")
    count, ordinary = _close(TODAY)
    report(
        f"{size:,}: an ordinary day, {count:,} to post",
        f"{ordinary.seconds:.2f} s, {ordinary.times(load):.1f}x",
        *(("300 s for 100,000", ordinary.seconds < 0.003 * size) if size >= 100_000 else ()),
    )
    ahead = _reports(size, book.organisation.pk)
    book.publish_rates(TODAY, MONTH_END)
    count, month_end = _close(MONTH_END)
    report(f"{size:,}: a month's end, {count:,} to post", f"{month_end.seconds:.2f} s")
    return {"an ordinary day": ordinary, "a month's end": month_end, "the cash flow": ahead}


def _a_facility(size, months):
    call_command("flush", interactive=False)
    build_facilities(size, TODAY, months=months, originals=10)
    count, closing = _close(TODAY)
    return replace(closing, seconds=closing.seconds / count)


def run(size):
    small, large = _at(size // 10), _at(size)
    for name, many in large.items():
        report_growth(name, small[name], many)
    young, old = (_a_facility(max(size // 100, 500), months) for months in (1, TENTH_YEAR))
    report(
        "a payment day at the end of the first month", f"{young.seconds * 1000:.2f} ms a facility"
    )
    figure = f"{old.seconds * 1000:.2f} ms a facility, {old.times(young):.2f}x"
    report("a payment day in the tenth year", figure, "1.5x", old.times(young) <= 1.5)
