"""Money that an earlier release booked twice. 12,000 at 6% is 2.00 a day."""

from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps

from core.alerts.models import Alert
from core.alerts.services import dismiss
from lending import services
from lending.ledger.check import ledger_faults
from lending.models import Facility, StatementLine
from lending.selectors import payoff_quote
from lending.selectors.settling import payoff_events, settling_payments
from lending.services import statement_queue as queue
from lending.services.statement_links import link_line
from tests.lending.admin.pages import visit
from tests.support.lending import approve, close_day, day, event, make_facility, record, reverse
from tests.support.statements import last_line, line, received, take_in

RF = "RF18539007547034"


@pytest.fixture(autouse=True)
def _on_14_february(db, time_machine):
    time_machine.move_to("2024-02-14 10:00Z")
    yield
    assert list(ledger_faults(Facility.objects.all())) == []


def upgrade():
    import_module("lending.migrations.0006_booked_twice").raise_alerts(apps, None)


def alerts():
    return Alert.objects.filter(kind="lending.booked_twice", closed_at=None).order_by("pk")


def book_unasked(facility, by, on, amount, why="reference"):
    take_in(by, line(on, amount, reference=RF))
    if last_line().state == "waiting":
        shares = {facility: Decimal(amount)}
        queue.book_line(line=last_line(), shares=shares, by=by, is_other_money=True)
    StatementLine.objects.filter(pk=last_line().pk).update(why=why)


def prepay(loan, by):
    """3,000 and 10 days' interest."""
    leaving = event("prepayment", "2024-01-25", "3000", notice_waived=True)
    paid = settling_payments(loan, leaving)
    return approve(services.enter_event(facility=loan, event=leaving, together=paid, by=by))


def pay_off(facility, by):
    """12,000 and 10 days' interest."""
    quote = payoff_quote(facility, on=day("2024-01-25"), today=day("2024-01-25"))
    first, *rest = payoff_events(facility, quote, notified_on=None, notice_waived=True)
    return approve(services.enter_event(facility=facility, event=first, together=rest, by=by))


def pay(loan, by):
    return record(loan, "payment", "2024-01-25", "500")


@pytest.mark.parametrize(
    ("typed", "lines", "found"),
    [
        (prepay, [("2024-02-12", "3020", "by_hand")], [3020]),
        (prepay, [("2024-01-25", "3000"), ("2024-01-26", "62"), ("2024-01-26", "20")], [3000, 20]),
        (prepay, [("2024-01-25", "3020"), ("2024-02-08", "3020")], [3020]),
        (prepay, [("2024-01-25", "3000")], []),
        (pay, [("2024-01-31", "500")], [500]),
        (pay, [("2024-01-26", "500", "by_hand")], []),
        (pay, [("2024-02-12", "500")], []),
    ],
)
def test_what_the_upgrade_takes_for_a_repeat(officer, loan, typed, lines, found):
    typed(loan, officer)
    for one in lines:
        book_unasked(loan, officer, *one)
    before = received(loan)
    upgrade()
    assert [alert.amount for alert in alerts()] == found
    assert received(loan) == before


def test_the_alert_leads_to_the_reversal_and_ends_with_it(officer, loan):
    entry = pay_off(loan, officer)
    book_unasked(loan, officer, "2024-01-26", "12020")
    upgrade()
    close_day("2024-02-13", loan)
    repeat, alert = last_line().payments.get(), alerts().get()
    assert (alert.subject_id, alert.link) == (loan.pk, repeat.get_absolute_url())
    page = visit(officer, "facility_change", loan.pk).text()
    assert "booked on 26 Jan 2024 looks like the money that was entered by hand for 25 Jan" in page
    assert "Send it back" not in page
    assert "refund nothing" in visit(officer, "facilityevent_change", repeat.pk).text()
    refund = visit(officer, "facility_action", loan.pk, "refund").press("Preview", amount="12020")
    assert "may be booked twice" in refund.text("//*[@id='cautions']")

    reverse(repeat)
    loan.refresh_from_db()
    assert (alerts().count(), received(loan), loan.owed_back) == (0, 12020, 0)
    queue.reopen_line(line=last_line(), by=officer)
    assert link_line(line=last_line(), entries=[entry], by=officer).why == "linked"


def test_reversing_the_entered_payoff_of_a_limit_ends_it_too(officer):
    limit = make_facility(officer, "credit-limit", payment_reference=RF)
    record(limit, "drawdown", "2024-01-15", "12000")
    entry = pay_off(limit, officer)
    book_unasked(limit, officer, "2024-01-25", "12020")
    upgrade()
    assert sum(alert.amount for alert in alerts()) == 12020
    reverse(entry)
    assert not alerts()


def test_money_that_did_come_twice_is_owed_back_once_the_alert_is_dismissed(officer, loan):
    pay_off(loan, officer)
    book_unasked(loan, officer, "2024-01-26", "12020")
    upgrade()
    dismiss(alert=alerts().get(), reason="Two transfers", by=officer)
    page = visit(officer, "facility_change", loan.pk).text()
    assert "Send it back" in page
    assert "refund nothing" not in page
