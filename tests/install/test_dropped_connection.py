"""The database connection drops while a request is half written."""

from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest
from django.core.management import call_command

from contracts.models import Amendment, Rate
from indexation import services
from indexation.models import Status, Verdict
from lending.models import EventStatus, JournalEntry
from tests.support import lending
from tests.support.api import token_for
from tests.support.indexation import make_indexed_contract, make_request, worked_example
from tests.support.installations import web_client
from tests.support.processes import database_url

pytestmark = pytest.mark.postgres

WAITING_FOR_ME = """
    SELECT pid FROM pg_locks
    WHERE NOT granted AND relation = %s::regclass AND pg_backend_pid() = ANY(pg_blocking_pids(pid))
"""


def cut_off(processes, call, *, before_writing):
    """Hold the request up at the table that it writes late, and close its connection there."""
    table = before_writing._meta.db_table
    with ThreadPoolExecutor(1) as pool, psycopg.connect(database_url()) as holder:
        holder.execute(f"LOCK TABLE {table} IN SHARE MODE")
        answer = pool.submit(call)
        (waiting,) = processes.wait_for(lambda: holder.execute(WAITING_FOR_ME, [table]).fetchone())
        holder.execute("SELECT pg_terminate_backend(%s)", [waiting])
        return answer.result()


@pytest.fixture
def post(processes):
    with web_client(processes.serve().url) as web:

        def call(user, path, body):
            headers = {"Authorization": f"Bearer {token_for(user)}", "Idempotency-Key": "one"}
            return lambda: web.post(f"/api/v1/{path}", json=body, headers=headers)

        yield call


def test_a_signing_is_undone_whole_and_can_be_sent_again(processes, post, officer):
    worked_example()
    request = make_request(officer, make_indexed_contract(officer))
    services.send_request(request=request, by=officer)
    sign = post(officer, f"indexation/requests/{request.pk}/sign/", {"signed_on": "2022-07-28"})

    failed = cut_off(processes, sign, before_writing=Verdict)
    assert (failed.status_code, failed.json()["error"]["code"]) == (500, "server_error")
    request.refresh_from_db()
    assert (request.status, Amendment.objects.count(), Rate.objects.count()) == (Status.SENT, 0, 1)

    assert [sign().is_success, sign().is_success] == [True, True]
    assert sorted(f"{rate.amount:.2f}" for rate in Rate.objects.all()) == ["100.00", "120.54"]


def test_an_approval_is_undone_whole_and_can_be_sent_again(processes, post, officer, approver):
    facility = lending.make_facility(officer)
    payout = lending.enter(facility, "drawdown", "2024-01-15", "12000")
    approve = post(approver, f"lending/events/{payout.pk}/approve/", {})

    assert cut_off(processes, approve, before_writing=JournalEntry).status_code == 500
    payout.refresh_from_db()
    assert (payout.status, facility.dues.count()) == (EventStatus.PENDING, 0)

    assert [approve().is_success, approve().is_success] == [True, True]
    facility.refresh_from_db()
    assert facility.outstanding == 12000
    call_command("check_ledger")
