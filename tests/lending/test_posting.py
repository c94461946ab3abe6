"""Expected amounts are worked out by hand: 12,000 at 6% over 360 is 2.00 a day."""

from datetime import date, timedelta
from decimal import Decimal as D

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from core.alerts.models import Alert
from core.jobs.execution import run_now
from core.models import AppendOnlyError
from lending.jobs import CLOSE_DAY
from lending.ledger.changes import posted_books
from lending.ledger.check import balances, ledger_faults
from lending.models import Facility, FacilityEvent, JournalEntry, PostedDue, PostedFixing
from series.selectors import find_series
from series.services import withdraw_figure
from tests.support.figures import put
from tests.support.lending import (
    book,
    close_day,
    dues,
    every_day,
    make_facility,
    put_bank_rates,
    record,
    reverse,
)

EURIBOR = {"series": "euribor-3m", "margin_percent": "2", "period_months": 3}


@pytest.fixture(autouse=True)
def _ledger_agrees_afterwards(db, request):
    yield
    if "tamper" not in request.node.name and "broken" not in request.node.name:
        assert list(ledger_faults(Facility.objects.all())) == []


@pytest.fixture
def loan(officer):
    facility = make_facility(officer)
    record(facility, "drawdown", "2024-01-15", "12000")
    return facility


def accounts(facility):
    fresh = Facility(pk=facility.pk)
    found = balances(posted_books([fresh])[facility.pk])
    return {account: amount for (account, _), amount in found.items() if amount}


def open_alerts():
    return sorted(Alert.objects.filter(closed_at=None).values_list("kind", flat=True))


def test_a_payout_is_posted_at_once_with_the_next_payment(loan):
    assert accounts(loan) == {"loans": 12000, "settlement": -12000}
    assert (loan.outstanding, loan.unused, loan.rate_percent) == (12000, 0, 6)
    assert (loan.next_payment_on, loan.next_payment) == (date(2024, 2, 15), D("1062.00"))


def test_a_month_end_accrues_and_the_next_takes_only_the_change(loan):
    close_day("2024-01-31")
    assert accounts(loan)["accrued"] == 34  # 15 to 31 January
    book(loan, "payment", "2024-02-15", "1062")
    close_day("2024-02-29")
    # 15 to 29 February on 11,000
    assert accounts(loan) == {
        "loans": 11000,
        "settlement": -12000 + 1062,
        "accrued": D("27.50"),
        "interest-income": D("-89.50"),
    }


def test_closing_twice_posts_nothing_twice(loan):
    close_day("2024-03-20")
    rows = JournalEntry.objects.count(), PostedDue.objects.count()
    assert close_day("2024-03-20").done == 0
    assert close_day("2024-02-20").done == 0
    assert (JournalEntry.objects.count(), PostedDue.objects.count()) == rows


def test_a_quiet_day_touches_no_facility(loan):
    assert close_day("2024-01-30").done == 0
    assert close_day("2024-01-31").done == 1


def test_a_back_dated_payment_posts_a_visible_correction(loan):
    close_day("2024-03-15", loan)
    assert dues(loan)["2024-03-15", "interest"] == 58  # 29 days on 12,000: nothing was repaid
    late = record(loan, "payment", "2024-02-15", "1062")
    assert dues(loan)["2024-03-15", "interest"] == D("53.17")  # 29 days on 11,000
    (correction,) = loan.dues.filter(is_correction=True)
    assert (correction.amount, correction.cause) == (D("-4.83"), late)
    assert correction.booked_on == timezone.localdate()
    assert not loan.journal.get(posting="receipt").is_correction


def test_a_reversal_takes_back_what_the_event_posted_and_keeps_both(loan):
    close_day("2024-03-15", loan)
    before = accounts(loan), dues(loan)
    payment = record(loan, "payment", "2024-02-15", "1062")
    reversal = reverse(payment)
    assert (accounts(loan), dues(loan)) == before
    payment.refresh_from_db()
    assert payment.status == "reversed"
    taken_back = loan.journal.get(posting="receipt", is_correction=True)
    assert (taken_back.credit, taken_back.cause) == ("settlement", reversal)


def test_a_bounced_payment_can_be_reversed_although_a_payout_followed_it(officer):
    limit = make_facility(officer, "credit-limit", administration_fee="100")
    payment = record(limit, "payment", "2024-01-15", "100")
    record(limit, "drawdown", "2024-01-20", "5000")
    reverse(payment)
    limit.refresh_from_db()
    assert (limit.outstanding, limit.unpaid) == (5000, 100)


def test_an_event_before_the_snapshot_replays_from_the_start(loan):
    close_day("2024-09-20", loan)
    assert loan.snapshot_on == date(2024, 8, 31)
    book(loan, "payment", "2024-02-15", "1062")
    assert loan.outstanding == 11000
    assert loan.snapshot_on == date(2024, 8, 31)


def test_a_repaid_facility_releases_its_accrual_and_is_left_alone(loan):
    close_day("2024-01-31")
    record(loan, "prepayment", "2024-02-05", "12000", notice_waived=True)
    book(loan, "payment", "2024-02-05", "12042")
    close_day("2024-03-31", loan)
    assert accounts(loan) == {"settlement": 42, "interest-income": -42}
    assert (loan.status, loan.next_close_on) == ("finished", None)


def test_arrears_alert_the_day_after_again_as_they_age_and_close_when_paid(loan):
    close_day("2024-02-15")
    assert open_alerts() == []
    close_day("2024-02-16")
    assert Alert.objects.get().amount == 1062
    close_day("2024-03-16")
    assert Alert.objects.count() == 1
    close_day("2024-03-17")
    assert "over 30 days late" in Alert.objects.get(closed_at=None).text
    book(loan, "payment", "2024-03-17", "2120")
    assert open_alerts() == []


def test_a_missing_fixing_holds_the_facility_until_the_figure_arrives(officer, loan):
    put("euribor-3m", {"2024-01-12": "4", "2024-04-15": "9"})
    variable = make_facility(officer, interest=EURIBOR)
    record(variable, "drawdown", "2024-01-15", "12000")
    close_day("2024-05-20", variable, loan)
    assert (variable.status, variable.posted_on) == ("held", date(2024, 4, 14))
    assert loan.posted_on == date(2024, 5, 20)
    assert "euribor-3m for 12" in Alert.objects.get(kind="lending.missing_figure").text

    put("euribor-3m", {"2024-04-12": "3"})
    close_day("2024-05-20", variable)
    assert (variable.status, variable.rate_percent) == ("active", 5)
    assert "lending.missing_figure" not in open_alerts()
    assert not variable.dues.filter(is_correction=True).exists()


def test_a_revised_figure_is_corrected_at_the_next_close(officer):
    put("euribor-3m", {"2024-01-12": "4"})
    variable = make_facility(officer, interest=EURIBOR)
    record(variable, "drawdown", "2024-01-15", "12000")
    close_day("2024-03-10")
    put("euribor-3m", {"2024-01-12": "1"})
    assert list(ledger_faults(Facility.objects.all())) == []
    close_day("2024-03-10", variable)
    assert list(variable.dues.filter(kind="interest").values_list("amount", flat=True)) == [-31, 62]
    assert list(variable.fixings.values_list("rate_percent", flat=True)) == [3, 6]


def test_a_rise_of_a_guarantees_currency_alerts_and_a_shortfall_calls_for_cover(officer):
    put_bank_rates(officer, "USD", every_day("2024-01-15", "2024-01-19", "1"))
    put_bank_rates(officer, "USD", every_day("2024-01-22", "2024-01-26", "1.2"))
    limit = make_facility(officer, "credit-limit")
    fields = {"reference": "G-1", "currency": "USD", "ends_on": "2024-12-31"}
    record(limit, "guarantee", "2024-01-15", "10000", **fields)
    assert limit.unused == 1000
    close_day("2024-01-22")
    assert open_alerts() == ["lending.currency_risen"]
    record(limit, "extra_reserve", "2024-01-23", reference="G-1")
    assert Alert.objects.get(kind="lending.cover_called").amount == 1200  # 13,200 less 12,000
    record(limit, "cover_deposit", "2024-01-23", "1200", reference="G-1")
    assert "lending.cover_called" not in open_alerts()
    assert accounts(limit) == {"settlement": 1200, "cover": -1200}


def test_an_event_agreed_ahead_waits_for_its_day(officer, time_machine):
    time_machine.move_to("2024-01-20 12:00Z")
    loan = make_facility(officer)
    record(loan, "drawdown", "2024-01-15", "12000")
    record(loan, "charge", "2024-01-25", "40", kind="service_fee")
    assert (dues(loan), loan.next_close_on) == ({}, date(2024, 1, 25))
    call_command("close_day", "--on", "2062-01-01")
    assert dues(loan) == {}
    time_machine.shift(timedelta(days=5))
    call_command("close_day")
    assert dues(loan) == {("2024-01-25", "service_fee"): 40}


def test_an_event_agreed_ahead_that_becomes_forbidden_holds_the_facility(officer, time_machine):
    time_machine.move_to("2024-02-01 12:00Z")
    loan = make_facility(officer)
    record(loan, "drawdown", "2024-01-15", "12000")
    ahead = record(loan, "prepayment", "2024-02-20", "11000", notified_on="2024-02-01")
    FacilityEvent._base_manager.filter(pk=ahead.pk).update(data=ahead.data | {"amount": "11001"})
    time_machine.move_to("2024-02-21 12:00Z")
    close_day("2024-02-21", loan)
    assert (loan.status, loan.posted_on) == ("held", date(2024, 2, 19))
    assert "Reverse it" in Alert.objects.get(kind="lending.forbidden_event").text
    reverse(ahead)
    close_day("2024-02-21", loan)
    assert (loan.status, loan.posted_on) == ("active", date(2024, 2, 20))


def test_one_broken_facility_stops_only_itself(officer, loan):
    broken, after = make_facility(officer), make_facility(officer)
    Facility.objects.filter(pk=broken.pk).update(signed_terms={"product": "lease"})
    run = run_now(CLOSE_DAY, on=date(2024, 2, 15))
    assert [failure.subject for failure in run.failures.all()] == [broken.number]
    closed = Facility.objects.filter(posted_on=date(2024, 2, 15))
    assert set(closed) == {loan, after}


def test_queries_do_not_grow_with_the_facilities_closed(officer, loan):
    def queries(on):
        with CaptureQueriesContext(connection) as captured:
            close_day(on)
        return len(captured)

    few = queries("2024-02-16")
    for _ in range(3):
        record(make_facility(officer), "drawdown", "2024-01-15", "12000")
    assert queries("2024-02-16") == few


@pytest.mark.parametrize("model", [PostedDue, PostedFixing, JournalEntry, FacilityEvent])
def test_posted_rows_cannot_be_changed_or_deleted(loan, model):
    close_day("2024-02-15")
    row = model.objects.first()
    rows = model.objects.all()
    for attempt in (row.save, row.delete, rows.delete, lambda: rows.update(on=date(2024, 1, 1))):
        with pytest.raises(AppendOnlyError):
            attempt()


@pytest.mark.parametrize(
    ("model", "change", "named"),
    [
        (PostedDue, {"amount": 61}, "the book has 61.00, a fresh replay 62.00"),
        (JournalEntry, {"credit": "fee-income"}, "The journal lacks"),
        (PostedFixing, {"rate_percent": 7}, "Interest rate"),
        (Facility, {"outstanding": 1}, "outstanding"),
    ],
)
def test_check_ledger_finds_tampering(loan, capsys, model, change, named):
    close_day("2024-02-15")
    call_command("check_ledger")
    model._base_manager.update(**change)
    with pytest.raises(CommandError, match="does not agree"):
        call_command("check_ledger")
    assert named in capsys.readouterr().err


def test_the_journal_exports_as_debit_and_credit_lines(loan, capsys):
    call_command("export_journal")
    entry, today = JournalEntry.objects.get().pk, timezone.localdate()
    assert capsys.readouterr().out.splitlines() == [
        "entry,booked_on,value_on,facility,account,debit,credit,currency,posting,kind,correction",
        f"{entry},{today},2024-01-15,{loan.number},loans,12000.00,,EUR,payout,,no",
        f"{entry},{today},2024-01-15,{loan.number},settlement,,12000.00,EUR,payout,,no",
    ]
    call_command("export_journal", "--until", "2024-12-31")
    assert len(capsys.readouterr().out.splitlines()) == 1


def test_a_figure_that_is_withdrawn_and_entered_anew_is_corrected(officer, site_administrator):
    put("euribor-3m", {"2024-01-12": "4"})
    variable = make_facility(officer, interest=EURIBOR)
    record(variable, "drawdown", "2024-01-15", "12000")
    close_day("2024-03-10")
    wrong = {"series": find_series("euribor-3m"), "period": date(2024, 1, 12), "base": None}
    withdraw_figure(**wrong, reason="Of another tenor", by=site_administrator)
    put("euribor-3m", {"2024-01-12": "1"})
    close_day("2024-03-10")
    assert dues(variable)["2024-02-15", "interest"] == 31


def test_a_new_margin_finds_the_figure_of_a_period_that_began_long_ago(officer):
    put("euribor-6m", {"2024-01-12": "4", "2024-02-01": "9"})
    interest = {"series": "euribor-6m", "margin_percent": "2", "period_months": 6}
    variable = make_facility(officer, interest=interest)
    record(variable, "drawdown", "2024-01-15", "12000")
    close_day("2024-05-20")
    record(variable, "amendment", "2024-05-21", interest=interest | {"margin_percent": "3"})
    assert (variable.status, variable.rate_percent) == ("active", 7)


def test_a_payout_after_a_pause_finds_the_figure_of_its_period(officer):
    put("euribor-3m", {"2024-01-12": "4", "2024-04-12": "3", "2024-05-02": "9"})
    variable = make_facility(officer, interest=EURIBOR)
    record(variable, "drawdown", "2024-01-15", "1000")
    record(variable, "prepayment", "2024-01-16", "1000", notice_waived=True)
    record(variable, "payment", "2024-01-16", "1000.17")
    record(variable, "charge", "2024-06-20", "5", kind="service_fee")
    record(variable, "drawdown", "2024-06-21", "1000", arrears_allowed=True)
    assert (variable.status, variable.rate_percent) == ("active", 5)
