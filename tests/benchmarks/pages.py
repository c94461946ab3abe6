"""Every page, admin screen and API read, in an organisation of the large size.

The organisation is the demo's, filled up with contracts, freight orders and facilities. Its
addresses are those of the access test. Downloads of a whole list grow with the list, and are left
out.
"""

import io
import logging
import random
import shutil
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from indexation.models import Verdict
from tests.benchmarks.facilities import build_facilities
from tests.benchmarks.freight_rows import build_freight
from tests.benchmarks.measuring import report
from tests.benchmarks.portfolio import build_portfolio
from tests.support.demo import make_demo
from tests.support.installations import web_client
from tests.support.processes import Processes
from tests.support.routes import crawl, route_name, visitor

CALLS = 20
USERS = 20
PAUSE_SECONDS = (1, 3)


def _p95(seconds):
    return statistics.quantiles(seconds, n=20, method="inclusive")[-1]


def _reads(user):
    client = visitor(user)
    for address in crawl(user, exports=False):
        response = client.get(address)
        shown = response.get("Content-Type", "").startswith(("text/html", "application/json"))
        if response.status_code == 200 and shown and route_name(address) != "api:schema":
            yield address


def _queries(client, address):
    with CaptureQueriesContext(connection) as queries:
        client.get(address)
    return len(queries)


def _seconds(client, address):
    started = time.perf_counter()
    status = client.get(address).status_code
    if status != 200:
        raise RuntimeError(f"{address} answered {status}")
    return time.perf_counter() - started


def _fill(size):
    call_command("flush", interactive=False)
    demo = make_demo()
    for build in (build_portfolio, build_freight, build_facilities):
        build(size, demo.today, organisation=demo.organisation)
    call_command("run_checks", stdout=io.StringIO(), stderr=io.StringIO())
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE" if connection.vendor == "postgresql" else "ANALYZE")
    return demo.administrator


def _one_at_a_time(size, client, found):
    times = {address: _p95([_seconds(client, address) for _ in range(CALLS)]) for address in found}
    slow = [address for address in found if times[address] >= 0.2]
    report(
        f"{size:,}: p95 of {len(found)} addresses, median and worst",
        f"{statistics.median(times.values()) * 1000:.0f} ms, {max(times.values()) * 1000:.0f} ms",
        "200 ms",
        not slow,
    )
    for address in sorted(found, key=times.get, reverse=True)[: max(len(slow), 3)]:
        report(f"  {address}", f"{times[address] * 1000:.0f} ms")


def _signed_in(url, client):
    web = web_client(url)
    web.headers["Authorization"] = client.defaults["HTTP_AUTHORIZATION"]
    web.cookies.update({name: cookie.value for name, cookie in client.cookies.items()})
    return web


def _browse(web, found, sweep, chance):
    calls = []
    with closing(web):
        while time.sleep(chance.uniform(*PAUSE_SECONDS)) or sweep.popen.poll() is None:
            response = web.get(chance.choice(found), follow_redirects=False)
            calls.append((response.status_code, response.elapsed.total_seconds()))
    return calls


def _many_at_once(user, found):
    clients = [visitor(user) for _ in range(USERS)]
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(USERS) as pool:
        group = Processes(Path(folder))
        try:
            # As in production. Without a broker, the server's own threads would join the sweep.
            group.redis()
            url = group.serve().url
            browsers = [_signed_in(url, client) for client in clients]
            for address in found:  # a new process has no template compiled yet
                browsers[0].get(address)
            Verdict.objects.update(holds_until=timezone.localdate().replace(year=2000))
            sweep = group.command("run_checks")
            users = [
                pool.submit(_browse, web, found, sweep, random.Random(number))
                for number, web in enumerate(browsers)
            ]
            calls = [call for one in users for call in one.result()]
        finally:
            for process in group.started:
                process.kill()
    what = f"{USERS} users while every verdict is worked out again"
    if len(calls) < CALLS:
        return report(what, "the sweep was too short to measure")
    errors, p95 = sum(status != 200 for status, _ in calls), _p95([took for _, took in calls])
    figure = f"{len(calls)} calls, {errors} errors, p95 {p95 * 1000:.0f} ms"
    return report(what, figure, "no error, 1 s", not errors and p95 < 1)


def run(size):
    logging.disable(logging.WARNING)
    settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, "testserver"]
    counts = []
    for rows in (size // 10, size):
        user = _fill(rows)
        client, found = visitor(user), list(_reads(user))
        counts.append({route_name(address): _queries(client, address) for address in found})
        _one_at_a_time(rows, client, found)
    few, many = counts
    grown = [name for name in many if many[name] > few.get(name, many[name])]
    report("ten times the data: routes with more queries", ", ".join(grown) or "none")
    most = max(many, key=many.get)
    report(
        "queries of a route, median and most",
        f"{statistics.median(many.values()):.0f}, {many[most]} ({most})",
    )
    if shutil.which("redis-server"):
        _many_at_once(user, found)
    else:
        report(f"{USERS} users at once", "needs redis-server")
