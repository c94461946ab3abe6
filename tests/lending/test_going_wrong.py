"""Overpayments, overruns, bounces and extensions in the book. 12,000 at 6% is 2.00 a day."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from core.alerts.models import Alert
from core.steps import Forbidden
from lending import services
from lending.documents.catalogue import download_document
from lending.ledger.changes import posted_books
from lending.ledger.check import balances, ledger_faults
from lending.models import Facility
from lending.selectors import outlook
from lending.selectors.positions import portfolio
from tests.lending.admin.pages import visit
from tests.support.documents import body, pdf_text
from tests.support.figures import put
from tests.support.lending import (
    book,
    close_day,
    dues,
    enter,
    every_day,
    make_facility,
    record,
    reverse,
)
from tests.support.lending_api import Api

TODAY = date(2024, 3, 20)
FREE = {"interest": {"fixed_percent": "0"}}


@pytest.fixture(autouse=True)
def _on_20_march(db, time_machine):
    time_machine.move_to("2024-03-20 10:00Z")
    yield
    assert list(ledger_faults(Facility.objects.all())) == []


def alerts(kind):
    return [one.amount for one in Alert.objects.filter(kind=f"lending.{kind}", closed_at=None)]


def balance(facility, account):
    facility.snapshot_on = None
    return balances(posted_books([facility])[facility.pk])[account, "EUR"]


def preview(officer, facility, action, **typed):
    return visit(officer, "facility_action", facility.pk, action).press("Preview", **typed)


@pytest.fixture
def overpaid(officer):
    once = {"last_granting_on": "2024-01-31", "maturity_on": "2024-02-15"}
    loan = make_facility(officer, **once)
    record(loan, "drawdown", "2024-01-15", "12000")
    record(loan, "payment", "2024-02-15", "12562")  # with 62.00 of interest
    return loan


def test_an_overpaid_credit_says_everywhere_that_the_bank_owes_until_the_refund(
    overpaid, officer, approver
):
    assert "The bank owes the customer 500.00 EUR" in visit(officer, overpaid).text()
    assert "owes the customer 500.00" in visit(officer, "facility_payoff", overpaid.pk).text()
    assert overpaid.number in visit(officer, "facility_changelist", owed_back=1).text()
    for name in ("statement", "payment-notice", "payoff-quote"):
        text = pdf_text(body(download_document(overpaid, name, today=TODAY)))
        assert "bank owes you 500.00 EUR" in text or "you by the bank 500.00 EUR" in text
    (row,) = Api(officer).call("get", "facilities/?owed_back_over=0", 200)["results"]
    total = portfolio(officer.organisation_id)[-1]
    assert (row["owed_back"], total.owed_back, total.facilities) == ("500.00", 500, 0)
    assert (alerts("owed_back"), balance(overpaid, "advances")) == ([500], -500)

    sent = preview(officer, overpaid, "refund").press("Send for approval")
    assert alerts("owed_back") == [500]
    visit(approver, sent.path).press("Approve")
    assert (alerts("owed_back"), balance(overpaid, "advances")) == ([], 0)
    assert "Finished: nothing is owed" in visit(officer, overpaid).text()


def test_an_overpaid_limit_journals_no_refund_that_nobody_sent(officer):
    limit = make_facility(officer, "credit-limit")
    record(limit, "drawdown", "2024-03-01", "1000")
    record(limit, "repayment", "2024-03-10", "1300")
    assert not limit.journal.filter(posting="refund").exists()
    assert (limit.owed_back, alerts("owed_back")) == (300, [300])


def test_a_transfer_pays_another_facility_and_is_reversed_with_its_payment(overpaid, officer):
    other = make_facility(officer, "credit-limit", agreement=overpaid.agreement)
    record(other, "charge", "2024-03-01", "600", kind="costs")
    strangers = make_facility(officer, "credit-limit")
    for number in (strangers.number, overpaid.number):
        with pytest.raises(ValidationError, match="no other facility"):
            enter(overpaid, "transfer", "2024-03-20", "500", to_facility=number)
    with pytest.raises(ValidationError, match="needs approval"):
        book(overpaid, "transfer", "2024-03-20", "500", to_facility=other.number)

    transfer = record(overpaid, "transfer", "2024-03-20", "500", to_facility=other.number)
    other.refresh_from_db()
    assert (overpaid.owed_back, other.unpaid) == (0, 100)
    assert balance(overpaid, "settlement") + balance(other, "settlement") == 562
    payment = other.events.get(type="payment")
    assert overpaid.number in visit(officer, payment).text()
    with pytest.raises(ValidationError, match="Reverse the transfer"):
        services.enter_reversal(entry=payment, reason="Wrong", by=officer)

    reverse(transfer)
    assert [one.unpaid - one.owed_back for one in Facility.objects.order_by("pk")] == [-500, 600, 0]


def test_an_early_closure_takes_notice_and_its_fee_on_the_page_and_in_the_api(officer):
    terms = {"reservation_fee_percent": "3", "last_granting_on": "2024-03-31"}
    limit = make_facility(officer, "credit-limit", **terms)
    assert "ten days' notice" in preview(officer, limit, "closure").error("notified_on")
    closure = {"type": "closure", "on": "2024-03-20"}
    Api(officer).call("post", "events/", 400, facility=limit.pk, event=closure)
    closure["notified_on"] = "2024-03-10"
    entry = Api(officer).call(
        "post", "events/", 201, facility=limit.pk, event=closure, is_paid=True
    )
    # 1.00 a day from 15 January through 31 March, which is what the payoff quote asks too.
    assert entry["together"][0]["amount"] == "77.00"
    quote = Api(officer).call("get", f"facilities/{limit.pk}/payoff/", 200)
    assert quote["totals"] == {"EUR": "77.00"}


def test_an_overrun_overdraft_keeps_taking_movements_and_raises_an_alert(officer):
    overdraft = make_facility(officer, "overdraft", **FREE)
    book(overdraft, "account_movement", "2024-03-01", "-12000")
    book(overdraft, "account_movement", "2024-03-20", "-15")
    assert (overdraft.outstanding, overdraft.unpaid, alerts("overrun")) == (12015, 15, [15])
    page = visit(officer, overdraft)
    assert page.text("//*[@class='verdict bad']").startswith("Overrun: 15.00 EUR")
    assert page.text("//*[@id='overdue']") == "15.00 EUR"
    assert "Over the limit" in visit(officer, "facility_changelist").text()
    book(overdraft, "account_movement", "2024-03-20", "100")
    assert (overdraft.outstanding, alerts("overrun")) == (11915, [])


def test_a_bounced_repayment_is_reversed_though_its_room_was_drawn_again(officer):
    limit = make_facility(officer, "credit-limit", **FREE)
    record(limit, "drawdown", "2024-03-01", "12000")
    repayment = record(limit, "repayment", "2024-03-05", "5000")
    record(limit, "drawdown", "2024-03-06", "4000")
    assert "overrun by 4,000.00" in visit(officer, "facilityevent_reverse", repayment.pk).text()
    reverse(repayment)
    close_day(TODAY, limit)
    assert (limit.status, limit.outstanding, limit.unpaid) == ("active", 16000, 4000)
    assert alerts("overrun") == [4000]
    with pytest.raises(Forbidden):
        enter(limit, "drawdown", "2024-03-20", "1", arrears_allowed=True)
    record(limit, "amendment", "2024-03-20", reservation_fee_percent="1")


@pytest.mark.parametrize("way", [enter, book])
def test_a_new_payout_cannot_take_the_room_of_a_later_one(officer, way):
    limit = make_facility(officer, "credit-limit", **FREE)
    record(limit, "drawdown", "2024-03-10", "8000")
    with pytest.raises(ValidationError, match="would break the rules"):
        way(limit, "drawdown", "2024-03-01", "4000.01")
    assert limit.events.count() == 1


def extended_guarantee(officer, **terms):
    limit = make_facility(officer, "credit-limit", **terms)
    record(limit, "drawdown", "2024-01-22", "6000")
    payment = record(limit, "payment", "2024-01-31", "10")
    record(limit, "guarantee", "2024-02-01", "1000", reference="G", ends_on="2024-02-20")
    record(limit, "guarantee_amendment", "2024-02-10", reference="G", ends_on="2024-06-30")
    return limit, payment


def test_a_payment_before_a_guarantees_extension_can_be_reversed(officer):
    limit, payment = extended_guarantee(officer)
    reverse(payment)
    limit.refresh_from_db()
    assert (limit.status, limit.unpaid, limit.reserved) == ("active", 10, 1000)


def test_a_revised_euribor_does_not_hold_a_facility_whose_guarantee_was_extended(officer):
    put("euribor-6m", every_day("2024-01-02", "2024-03-20", "4"))
    interest = {"series": "euribor-6m", "margin_percent": "2", "period_months": 6}
    limit, _payment = extended_guarantee(officer, interest=interest)
    put("euribor-6m", {date(2024, 1, 12): "4.6"})
    close_day(TODAY, limit)
    assert (limit.status, limit.posted_on) == ("active", TODAY)
    assert dues(limit, is_correction=True) == {("2024-01-31", "interest"): Decimal(1)}


def test_extending_after_maturity_says_what_moves_and_what_stays(officer, approver):
    loan = make_facility(officer, last_granting_on="2024-01-31", maturity_on="2024-03-15")
    record(loan, "drawdown", "2024-01-15", "12000")
    page = preview(officer, loan, "amendment", maturity_on="2024-05-15", fee="0")
    # February's share of 6,000, and interest for 31 and 29 days.
    said = [
        "6,000.00 EUR of principal that was due on 15 Mar 2024 moves back into the credit.",
        "6,120.00 EUR does not move, and stays due: Principal, Interest.",
    ]
    assert page.text("//*[@id='cautions']") == " ".join(said)
    sent = page.press("Send for approval")
    effect = Api(officer).call("get", f"events/{loan.events.first().pk}/effect/", 200)
    assert [" ".join(text.split()) for text in effect["warnings"]] == said
    assert [one["amount"] for one in effect["moved"]] == ["6000.00"]
    visit(approver, sent.path).press("Approve")
    loan.refresh_from_db()
    assert (loan.outstanding, loan.unpaid) == (12000, 6120)
    assert [row.principal for row in outlook(loan, TODAY).schedule] == [6000, 0, 3000, 3000]


def test_a_timely_demand_is_paid_from_the_page_after_the_guarantee_ended(officer):
    limit = make_facility(officer, "credit-limit")
    record(limit, "guarantee", "2024-01-15", "1000", reference="G", ends_on="2024-02-20")
    typed = {"reference": "G", "amount": "1000"}
    assert "day of that demand" in preview(officer, limit, "claim", **typed).error("reference")
    close_day(TODAY, limit)
    assert limit.snapshot_on == date(2024, 2, 29)
    record(limit, "claim", "2024-03-20", demanded_on="2024-02-20", **typed)
    assert limit.unpaid == 1000
