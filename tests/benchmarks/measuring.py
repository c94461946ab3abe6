"""Timing, memory and query counts for the benchmarks."""

import multiprocessing
import resource
import signal
import statistics
import time
from contextlib import contextmanager
from dataclasses import dataclass

from django.db import connection, connections

PACE_EVERY_SECONDS = 0.05
MOST_RATIO = 12


@dataclass(frozen=True)
class Measure:
    seconds: float
    peak_mb: float
    queries: int
    # Processor seconds that the yardstick took on average while the work ran.
    pace: float
    cpu_seconds: float  # of this process alone, so without a database server's

    def times(self, other):
        """How many times as long as `other` this would take on a machine of steady speed."""
        return (self.seconds / self.pace) / (other.seconds / other.pace)


def _yardstick():
    started = time.thread_time()
    for number in range(1500):
        f"{number}: {number * number}".split()
    return time.thread_time() - started


@contextmanager
def _paces():
    """A shared machine's speed drifts by half within minutes, which would swamp a ratio."""
    paces = [_yardstick()]
    signal.signal(signal.SIGALRM, lambda *_: paces.append(_yardstick()))
    signal.setitimer(signal.ITIMER_REAL, PACE_EVERY_SECONDS, PACE_EVERY_SECONDS)
    try:
        yield paces
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def measure(work):
    """Run `work` in a forked process, so that the peak memory is that of this work alone."""

    def child(results):
        queries = 0

        def count(execute, *args):
            nonlocal queries
            queries += 1
            return execute(*args)

        with connection.execute_wrapper(count), _paces() as paces:
            started, cpu_started = time.perf_counter(), time.process_time()
            work()
            seconds, cpu = time.perf_counter() - started, time.process_time() - cpu_started
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        results.put(Measure(seconds, peak_mb, queries, statistics.harmonic_mean(paces), cpu))
        connections.close_all()

    connections.close_all()
    context = multiprocessing.get_context("fork")
    process = context.Process(target=child, args=[results := context.SimpleQueue()])
    process.start()
    process.join()
    if process.exitcode:
        raise RuntimeError("the measured work failed")
    return results.get()


def median(measures):
    ordered = sorted(measures, key=lambda one: one.seconds)
    return ordered[len(ordered) // 2]


def analyse():
    """What autovacuum would do. Plans made for empty tables read a full one row by row."""
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")


def report(what, figure, goal="", met=None):
    verdict = "" if met is None else "  met" if met else "  MISSED"
    print(f"{what:<58} {figure}" + (f"  (goal: {goal}){verdict}" if goal else ""), flush=True)


def report_growth(what, small, large):
    ratio, clock = large.times(small), large.seconds / small.seconds
    memory = f"{small.peak_mb:.0f} MB to {large.peak_mb:.0f} MB"
    figure = f"{ratio:.1f}x ({clock:.1f}x by the clock), {memory}"
    report(f"ten times the data: {what}", figure, f"{MOST_RATIO}x", ratio <= MOST_RATIO)
