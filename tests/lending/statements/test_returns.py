"""Money that goes back to a customer."""

from importlib import import_module

import pytest
from django.apps import apps
from django.core.exceptions import ValidationError

from core.alerts.models import Alert
from core.jobs.execution import run_now
from lending import services
from lending.jobs import CHECK_DEADLINES
from lending.models import StatementLine
from lending.services import statement_queue as queue
from lending.services.statement_links import link_line, return_line
from tests.lending.admin.pages import visit
from tests.support.lending import approve, close_day, enter, record, reverse
from tests.support.lending_api import Api
from tests.support.statements import ANOTHERS, THEIRS, last_line, line, take_in

RF = "RF18539007547034"


@pytest.fixture
def payment(officer, loan):
    take_in(officer, line("2024-02-15", "1062.00", reference=RF, id="BANK-77", account=ANOTHERS))
    return loan.events.get(type="payment")


def alerts():
    return Alert.objects.filter(kind=queue.RETURNED_LINE, closed_at=None)


@pytest.mark.parametrize(
    ("on", "amount", "fields"),
    [
        ("2024-02-21", "-1062", {"reference": RF}),
        ("2024-04-11", "-1062", {"details": f"Return {RF}"}),
        ("2024-02-21", "-1067", {"reference": RF}),
        ("2024-02-21", "-1062", {"details": "Return of BANK-77"}),
        ("2024-02-21", "-1062", {"account": ANOTHERS}),
        ("2024-02-21", "-1062", {"details": "K-17/1"}),
    ],
)
def test_a_late_return_waits_with_an_alert(officer, payment, on, amount, fields):
    take_in(officer, line(on, amount, **fields))
    assert (last_line().state, last_line().why) == ("waiting", "returned")
    assert alerts().get().link == last_line().get_absolute_url()


def test_a_return_on_the_customers_account_waits(officer, loan):
    take_in(officer, line("2024-02-15", "-1062", reference=RF), account=THEIRS)
    take_in(officer, line("2024-02-21", "1062", reference=RF), account=THEIRS)
    assert last_line().why == "returned"


def test_the_return_leads_to_the_reversal_and_the_instalment_is_owed_again(
    officer, approver, loan, payment
):
    take_in(officer, line("2024-02-21", "-1062", reference=RF))
    assert "awaits approval" in visit(officer, last_line()).press("Reverse the payment").text()
    with pytest.raises(ValidationError, match="Decide on that first"):
        queue.set_aside(line=last_line(), reason="Later", by=officer)
    services.reject_event(entry=payment.reversals.get(), reason="Ask the bank", by=approver)
    assert (last_line().why, alerts().count()) == ("returned", 1)

    url = f"statement-lines/{last_line().pk}/take-back/"
    Api(officer).call("post", url, 200, entries=[payment.pk])
    approve(payment.reversals.get(status="pending"))
    close_day("2024-02-21", loan)
    assert (last_line().why, loan.unpaid, alerts().count()) == ("reversed", 1062, 0)
    assert not any(map(queue.may_reopen, StatementLine.objects.all()))


def test_a_return_is_linked_to_a_reversal_that_came_first(officer, payment):
    reversal = reverse(payment)
    take_in(officer, line("2024-02-21", "-1062", reference=RF))
    with pytest.raises(ValidationError, match="only once"):
        return_line(line=last_line(), entries=[payment], by=officer)
    link_line(line=last_line(), entries=[reversal], by=officer)
    assert (last_line().state, alerts().count()) == ("booked", 0)


def test_a_return_that_an_earlier_release_set_aside_comes_to_wait(officer, payment):
    take_in(officer, *(line("2024-02-21", one, reference=RF) for one in ("-12000", "-1062")))
    StatementLine.objects.filter(amount__lt=0).update(state="set-aside", why="no_payment")
    Alert.objects.all().delete()
    import_module("lending.migrations.0004_returns_wait").reopen(apps, None)
    run_now(CHECK_DEADLINES)
    assert [one.amount for one in StatementLine.objects.filter(state="waiting")] == [-1062]
    assert alerts().count() == 1


def test_a_recorded_refund_is_recognised_once(officer, loan, payment):
    record(loan, "payment", "2024-02-16", "70")
    refund = enter(loan, "refund", "2024-02-20", "70")
    take_in(officer, line("2024-02-21", "-70", reference=RF))
    assert last_line().why == "entered"
    approve(refund)
    assert queue.match_again(line=last_line(), by=officer).why == "refund"
    take_in(officer, line("2024-02-22", "-70", reference=RF))
    assert last_line().why == "returned"
