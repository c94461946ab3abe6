"""Timing, memory and query counts for the benchmarks."""

import multiprocessing
import resource
import time
from dataclasses import dataclass

from django.db import connection, connections


@dataclass(frozen=True)
class Measure:
    seconds: float
    peak_mb: float
    queries: int


def measure(work):
    """Run `work` in a forked process, so that the peak memory is that of this work alone."""

    def child(results):
        queries = 0

        def count(execute, *args):
            nonlocal queries
            queries += 1
            return execute(*args)

        with connection.execute_wrapper(count):
            started = time.perf_counter()
            work()
            seconds = time.perf_counter() - started
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        results.put(Measure(seconds, peak_mb, queries))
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
