"""The eligibility sweep, at two sizes ten times apart. Every figure is for all of `run_checks`.

On a quiet night no figure is new, so only contracts whose wait ends are worked out again. After a
new figure every contract is. Price formulas are compared with the other kinds at the smaller size.
"""

import os
import shutil
import tempfile
from datetime import date
from pathlib import Path

from django.core.management import call_command
from django.db import connection

from core.alerts.models import Alert
from core.dates import DAY
from core.jobs import runs
from core.jobs.execution import run_now
from core.jobs.models import Run, Trigger
from core.jobs.registry import checks
from indexation.models import Clause, Outcome, Verdict
from tests.benchmarks.measuring import analyse, measure, median, report, report_growth
from tests.benchmarks.portfolio import build_portfolio
from tests.support import processes

TODAY = date(2025, 3, 5)
# Takes about a tenth of the portfolio over its threshold.
NEW_RISE_PERCENT = "1.9"


def _sweep(on, jobs=()):
    def work():
        for name in jobs or checks():
            if run_now(name, on=on).errors:
                raise RuntimeError(f"{name} had errors")

    analyse()
    return measure(work)


def _load_clauses():
    for _ in Clause.objects.iterator(2000):
        pass


def _eligible():
    return Verdict.objects.filter(outcome=Outcome.ELIGIBLE).count()


def _at(size):
    call_command("flush", interactive=False)
    portfolio = build_portfolio(size, TODAY)
    first = _sweep(TODAY)
    report(f"{size:,}: first sweep, {Alert.objects.count():,} alerts", f"{first.seconds:.2f} s")

    load = median(measure(_load_clauses) for _ in range(3))
    quiet = median(_sweep(TODAY + DAY * days) for days in (1, 2, 3))
    ratio = quiet.times(load)
    report(f"{size:,}: loading the clauses through the ORM", f"{load.seconds:.2f} s")
    goal = ("3x for 100,000", ratio <= 3) if size >= 100_000 else ()
    report(f"{size:,}: a quiet night", f"{quiet.seconds:.2f} s, {ratio:.1f}x", *goal)

    before = _eligible()
    on = portfolio.publish_next_month(NEW_RISE_PERCENT)
    Run.objects.filter(started_at=None).delete()
    busy = _sweep(on)
    report(
        f"{size:,}: a new figure, {(_eligible() - before) / size:.1%} newly qualify",
        f"{busy.seconds:.2f} s, {busy.times(load):.0f}x",
        *(("60 s for 100,000", busy.seconds < 60 * size / 100_000) if size >= 100_000 else ()),
    )
    peak = max(one.peak_mb for one in (first, quiet, busy))
    report(f"{size:,}: peak memory", f"{peak:.0f} MB", "300 MB", peak < 300)
    return quiet, busy, on


def _on_workers(group, on):
    Verdict.objects.update(holds_until=TODAY)
    run = runs.create("indexation.check", Trigger.REQUEST, {}, on=on)
    run = group.wait_for(Run.objects.filter(pk=run.pk).exclude(finished_at=None).first, 900)
    return (run.finished_at - run.started_at).total_seconds()


def _second_worker(on):
    if connection.vendor != "postgresql" or not shutil.which("redis-server"):
        report("a second Celery worker", "needs PostgreSQL and redis-server")
        return
    with tempfile.TemporaryDirectory() as folder:
        group, seconds = processes.Processes(Path(folder)), []
        group.env["RATEBOOK_RESEND_SECONDS"] = "60"
        try:
            group.redis()
            group.beat()
            for _ in range(2):
                worker = group.command("worker", "--concurrency=1", "--loglevel=INFO", lasting=True)
                group.wait_for(lambda worker=worker: " ready." in worker.output)
                seconds.append(_on_workers(group, on))
        finally:
            for process in group.started:
                process.kill()
    one, two = seconds
    report("every verdict again, on one Celery worker", f"{one:.2f} s")
    report(f"on two, with {os.cpu_count()} cores for all", f"{two:.2f} s, {one / two:.2f}x as fast")


def _every_verdict(size, formulas):
    """Without the scheduled reviews, which a portfolio prepares once and not with each figure."""
    call_command("flush", interactive=False)
    portfolio = build_portfolio(size, TODAY, formulas=formulas)
    _sweep(TODAY, ["indexation.check"])
    on = portfolio.publish_next_month(NEW_RISE_PERCENT)
    Run.objects.filter(started_at=None).delete()

    def again():
        Verdict.objects.update(holds_until=TODAY)
        return _sweep(on, ["indexation.check"])

    return median(again() for _ in range(3))


def compare_formulas(size):
    plain, formulas = (_every_verdict(size, formulas) for formulas in (False, True))
    for name, one in (("the two plain kinds", plain), ("price formulas", formulas)):
        report(
            f"{size:,}: every verdict, {name}",
            f"{one.cpu_seconds:.2f} s of CPU, {one.queries} queries",
        )
    report(
        "price formulas against the plain kinds",
        f"{formulas.cpu_seconds / plain.cpu_seconds:.1f}x the CPU",
    )


def run(size):
    compare_formulas(size // 10)
    *small, _ = _at(size // 10)
    *large, on = _at(size)
    for name, few, many in zip(("a quiet night", "a new figure"), small, large, strict=True):
        report_growth(name, few, many)
    _second_worker(on)
