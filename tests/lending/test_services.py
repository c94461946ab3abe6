from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError
from django.utils import timezone
from stdnum import iso11649

from core import events
from core.errors import message
from core.steps import Forbidden
from lending import services
from lending.ledger.check import ledger_faults
from lending.models import Facility, FacilityEvent
from tests.support.lending import (
    approve,
    book,
    close_day,
    dues,
    enter,
    event,
    make_facility,
    record,
    reverse,
    terms,
)


@pytest.fixture
def loan(officer):
    return make_facility(officer)


def test_a_facility_gets_a_number_a_reference_and_its_administration_fee(officer):
    first = make_facility(officer, administration_fee="150", account="lt12 1000 0111 0100 1000")
    second = make_facility(officer, "overdraft", agreement=first.agreement)
    assert [first.number[-2:], second.number[-2:]] == ["/1", "/2"]
    assert iso11649.is_valid(first.payment_reference)
    assert first.payment_reference != second.payment_reference
    assert first.account == "LT121000011101001000"
    assert dues(first) == {("2024-01-15", "administration_fee"): 150}


@pytest.mark.parametrize(
    "changes",
    [
        {"account": "LT121000011101001001"},
        {"maturity_on": "9999-01-01"},
        {"amount": "1e999"},
        {"interest": {"fixed_percent": "1e999"}},
        {"interest": {"series": "lt-cpi", "margin_percent": "1", "period_months": 6}},
        {"number": "x" * 61},
    ],
    ids=str,
)
def test_absurd_terms_are_refused_and_nothing_is_saved(officer, changes):
    with pytest.raises((ValidationError, Forbidden)):
        make_facility(officer, **changes)
    assert not Facility.objects.exists()


def test_an_entry_counts_only_once_a_second_person_approves(loan, approver, administrator):
    entry = enter(loan, "drawdown", "2024-01-15", "5000", by=approver)
    assert not loan.journal.exists()
    with pytest.raises(ValidationError, match="another person"):
        services.approve_event(entry=entry, by=approver)
    services.approve_event(entry=entry, by=administrator)
    with pytest.raises(ValidationError, match="already decided"):
        services.approve_event(entry=entry, by=administrator)
    assert loan.journal.get().amount == 5000
    assert str(events.timeline(loan)[0]).startswith("Approved: Payout 5,000.00 EUR")


def test_the_database_too_refuses_approval_by_the_author(loan, approver):
    entry = enter(loan, "drawdown", "2024-01-15", "5000", by=approver)
    with pytest.raises(IntegrityError):
        entry.decide("booked", by=approver)


def test_roles_and_organisations(loan, viewer, officer, outsider):
    for by in (viewer, outsider):
        with pytest.raises(PermissionDenied):
            enter(loan, "drawdown", "2024-01-15", "1", by=by)
    entry = enter(loan, "drawdown", "2024-01-15", "1")
    for by in (officer, outsider):
        with pytest.raises(PermissionDenied):
            services.approve_event(entry=entry, by=by)
        with pytest.raises(PermissionDenied):
            services.reject_event(entry=entry, reason="No", by=by)


def test_an_author_may_take_an_entry_back_with_a_reason(loan, officer):
    entry = enter(loan, "drawdown", "2024-01-15", "1", by=officer)
    with pytest.raises(ValidationError, match="reason"):
        services.reject_event(entry=entry, reason=" ", by=officer)
    assert services.reject_event(entry=entry, reason="Typo", by=officer).status == "rejected"
    with pytest.raises(ValidationError, match="already decided"):
        approve(entry)


def test_approval_asks_the_rules_again(loan):
    first, second = (enter(loan, "drawdown", "2024-01-15", "7000") for _ in range(2))
    approve(first)
    with pytest.raises(Forbidden) as refusal:
        approve(second)
    assert "clause 2.2" in message(refusal.value)
    second.refresh_from_db()
    assert second.status == "pending"


def test_a_back_dated_payout_may_not_push_a_later_one_over_the_credit(loan):
    record(loan, "drawdown", "2024-01-20", "7000")
    with pytest.raises(ValidationError, match=r"Payout 7,000.00.*clause 2\.2"):
        enter(loan, "drawdown", "2024-01-16", "7000")


def test_an_event_that_others_rest_on_cannot_be_reversed(loan):
    payout = record(loan, "drawdown", "2024-01-15", "12000")
    prepayment = record(loan, "prepayment", "2024-01-20", "500", notice_waived=True)
    with pytest.raises(ValidationError, match="Reverse it first"):
        reverse(payout)
    reverse(prepayment)
    reverse(payout)
    with pytest.raises(ValidationError, match="only once"):
        reverse(payout)
    loan.refresh_from_db()
    assert (loan.outstanding, loan.rate_percent, dues(loan)) == (0, None, {})


def test_money_cannot_be_recorded_ahead(loan):
    with pytest.raises(ValidationError, match="on or after the day"):
        enter(loan, "payment", timezone.localdate() + timedelta(days=1), "1")


def test_the_same_key_enters_and_books_once(loan, officer):
    payment = event("payment", "2024-01-15", "10")
    entries = {
        services.enter_event(facility=loan, event=payment, by=officer, key="k") for _ in range(2)
    }
    assert len(entries) == 1
    first, is_new = book(loan, "payment", "2024-01-15", "10", key="statement:1")
    assert (is_new, first.status) == (True, "booked")
    reverse(first)
    assert book(loan, "payment", "2024-01-15", "10", key="statement:1") == (first, False)


def test_a_booking_that_the_rules_forbid_leaves_nothing(officer):
    overdraft = make_facility(officer, "overdraft")
    with pytest.raises(Forbidden):
        book(overdraft, "drawdown", "2024-01-16", "12000.01")
    assert not FacilityEvent.objects.exists()


def test_a_facility_brought_in_posts_nothing_from_before(officer):
    arrear = {"on": "2024-06-15", "kind": "interest", "amount": "40"}
    opening = event("opening_balance", "2024-06-30", "7000", arrears=[arrear])
    loan = make_facility(officer, administration_fee="150", brought_in=[opening])
    assert (loan.outstanding, loan.unpaid, loan.posted_on) == (7000, 40, date(2024, 6, 30))
    assert loan.journal.get(posting="due").credit == "opening"
    close_day("2024-08-20")
    assert dues(loan)["2024-07-15", "principal"] == 1000
    assert list(ledger_faults(Facility.objects.all())) == []


def test_terms_can_be_corrected_until_an_event_rests_on_them(officer):
    loan = make_facility(officer, administration_fee="1500")
    services.correct_terms(facility=loan, terms=terms(administration_fee="150"), by=officer)
    assert list(loan.dues.values_list("amount", "is_correction")) == [(-1350, True), (1500, False)]
    enter(loan, "payment", "2024-01-15", "150")
    with pytest.raises(ValidationError, match="amendment"):
        services.correct_terms(facility=loan, terms=terms(), by=officer)
