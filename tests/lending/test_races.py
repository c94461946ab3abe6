"""Two real processes do the same thing at the same moment."""

import pytest
from django.db import connection, transaction

from lending.ledger.check import ledger_faults
from lending.ledger.posting import lock
from lending.models import Facility
from tests.support.lending import enter, make_facility, record

PROGRAM = """
from core.errors import REFUSALS, message
from core.models import User
from lending import services
from lending.models import Facility, FacilityEvent
from tests.support.lending import event

facility, by = Facility.objects.get(), User.objects.get(username="{user}")
print("ready")
try:
    {statement}
    print("done")
except REFUSALS as error:
    print("refused:", message(error))
"""


def waiting_for_a_lock():
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_stat_clear_snapshot()")
        cursor.execute(
            "SELECT count(*) FROM pg_stat_activity "
            "WHERE datname = current_database() AND wait_event_type = 'Lock'"
        )
        return cursor.fetchone()[0]


@pytest.fixture
def race(processes):
    """The facility stays locked until both are under way. Gives their last lines, sorted."""

    def run(facility, *attempts):
        with transaction.atomic():
            lock(facility)
            programs = [PROGRAM.format(user=by.username, statement=text) for by, text in attempts]
            started = [processes.command("shell", "-v", "0", "-c", one) for one in programs]
            processes.wait_for(lambda: all("ready" in one.output for one in started))
            if connection.vendor == "postgresql":
                processes.wait_for(lambda: waiting_for_a_lock() == len(started))
        assert [one.wait() for one in started] == [0, 0]
        assert list(ledger_faults(Facility.objects.all())) == []
        facility.refresh_from_db()
        return sorted(one.output.splitlines()[-1] for one in started)

    return run


def approving(entry):
    return f"services.approve_event(entry=FacilityEvent.objects.get(pk={entry.pk}), by=by)"


def test_two_payouts_approved_at_once_cannot_exceed_the_credit(race, approver, administrator):
    loan = make_facility(approver)
    first, second = (enter(loan, "drawdown", "2024-01-15", "7000") for _ in range(2))
    done, refused = race(loan, (approver, approving(first)), (administrator, approving(second)))
    assert done == "done"
    assert "clause 2.2" in refused
    assert (loan.outstanding, loan.unused) == (7000, 5000)


def test_the_same_approval_twice_at_once_books_once(race, approver, administrator):
    loan = make_facility(approver)
    entry = enter(loan, "drawdown", "2024-01-15", "5000")
    done, refused = race(loan, (approver, approving(entry)), (administrator, approving(entry)))
    assert done == "done"
    assert "already decided" in refused
    assert loan.journal.get().amount == 5000


def test_the_same_payment_twice_at_once_is_recorded_once(race, officer):
    loan = make_facility(officer)
    record(loan, "drawdown", "2024-01-15", "12000")
    same = 'facility=facility, event=event("payment", "2024-02-15", "1062"), key="k", by=by'
    both = f'services.book_event({same}, origin="statement"); services.enter_event({same})'
    assert race(loan, (officer, both), (officer, both)) == ["done", "done"]
    payments = loan.events.filter(type="payment").values_list("origin", "status")
    assert sorted(payments) == [("hand", "pending"), ("statement", "booked")]
    assert loan.journal.get(posting="receipt").amount == 1062
