"""Expected amounts are worked out from the text: 12,000 at 6% over 360 is 2.00 a day."""

from datetime import date

import pytest
from django.urls import reverse

from lending.forms.catalogue import actions
from lending.ledger.check import ledger_faults
from lending.models import Facility, FacilityEvent
from lending.rules.codec import event_as_request
from lending.rules.events import EVENT_TYPES
from tests.lending.admin.pages import ALL_CONDITIONS, signed_in, visit
from tests.support.lending import book, close_day, dues, enter, make_facility, record


@pytest.fixture(autouse=True)
def _on_20_march(db, time_machine):
    time_machine.move_to("2024-03-20 10:00Z")
    yield
    assert list(ledger_faults(Facility.objects.all())) == []


@pytest.fixture
def loan(officer):
    facility = make_facility(officer, prepayment_fee_percent="1")
    record(facility, "drawdown", "2024-01-15", "12000")
    return facility


@pytest.fixture
def limit(officer):
    return make_facility(officer, "credit-limit")


@pytest.fixture
def preview(officer):
    def previewed(facility, action, /, **typed):
        return visit(officer, "facility_action", facility.pk, action).press("Preview", **typed)

    return previewed


@pytest.fixture
def do(preview, approver):
    def done(facility, action, /, **typed):
        sent = preview(facility, action, **typed).press("Send for approval")
        assert "Approved and booked" in visit(approver, sent.path).press("Approve").text()
        facility.refresh_from_db()

    return done


def test_every_event_of_the_rules_has_an_action():
    assert set(actions()) == {*EVENT_TYPES, "payoff"}


def test_a_payout_is_previewed_sent_once_and_approved_by_another(preview, limit, officer, approver):
    page = preview(limit, "drawdown", amount="5 000", unmet_conditions=ALL_CONDITIONS)
    assert "Unused 12,000.00 EUR 7,000.00 EUR" in page.text()
    assert not FacilityEvent.objects.exists()
    sent = page.press("Send for approval")
    assert page.press("Send for approval").path == sent.path
    assert "another person" in sent.text()
    assert not sent.html.xpath("//main//button")
    visit(approver, sent.path).press("Approve")
    assert "Outstanding 5,000.00 EUR" in visit(officer, limit).text()


def test_values_changed_after_the_preview_are_previewed_again(preview, loan):
    page = preview(loan, "payment", amount="10").press("Send for approval", amount="1000")
    assert "Amount 1,000.00 EUR" in page.text("//*[@id='preview']")
    assert not loan.events.filter(type="payment").exists()


@pytest.mark.parametrize(
    ("typed", "field", "said"),
    [
        ({"unmet_conditions": ALL_CONDITIONS[:4]}, "unmet_conditions", "2.1.5, 2.1.6, 2.1.7"),
        ({"amount": "12000.01"}, "amount", "clause 2.2"),
        ({"amount": "1e999"}, "amount", "number"),
        ({"amount": "-1"}, "amount", "between"),
        ({"on": "2024-03-21"}, "on", "on or after"),
        ({"on": "2024-01-14"}, "on", "enters into force"),
        ({"refinances_paid_on": "2023-01-14"}, "refinances_paid_on", "clause 2.3.2"),
        ({"currency": "usd"}, "exchange_rate", "USD"),
    ],
)
def test_a_refusal_stands_beside_its_field(preview, limit, typed, field, said):
    page = preview(limit, "drawdown", **{"amount": "1", "unmet_conditions": ALL_CONDITIONS} | typed)
    assert said in page.error(field)
    assert "Send for approval" not in page.text()


def test_a_back_dated_payment_shows_its_correction_before_and_after(preview, loan, approver):
    close_day("2024-03-19")
    page = preview(loan, "payment", on="2024-02-15", amount="1062")
    correction = "15 Mar 2024 Interest −4.83 EUR"  # 29 days on 1,000 less
    assert correction in page.text()
    assert (
        correction in visit(approver, page.press("Send for approval").path).press("Approve").text()
    )
    assert correction in visit(approver, loan).text("//*[@id='corrections']")


def test_a_reversal_is_previewed_and_approved(loan, officer, approver):
    payment = record(loan, "payment", "2024-02-15", "1062")
    close_day("2024-03-19")
    page = visit(officer, "facilityevent_reverse", payment.pk)
    assert "15 Mar 2024 Interest 4.83 EUR" in page.text()
    assert page.press("Send for approval").error("reason")
    visit(approver, page.press("Send for approval", reason="Recalled").path).press("Approve")
    assert "no longer counts. Reason: Recalled" in visit(officer, payment).text()
    assert "only once" in visit(officer, "facilityevent_reverse", payment.pk).text()


def test_an_entry_that_no_longer_fits_can_only_be_rejected(limit, approver):
    late = enter(limit, "drawdown", "2024-03-01", "7000")
    stale = visit(approver, late)
    record(limit, "drawdown", "2024-03-01", "7000")
    assert "clause 2.2" in stale.press("Approve").text()
    assert not visit(approver, late).html.xpath("//main//button")
    page = visit(approver, "facilityevent_reject", late.pk).press("Reject", reason="No room")
    assert "never counted. Reason: No room" in page.text()


def test_a_prepayment_takes_with_it_the_payment_of_all_that_is_owed(do, preview, loan):
    typed = {"on": "2024-02-20", "amount": "3000"}
    assert "3.6.1" in preview(loan, "prepayment", **typed).error("notified_on")
    do(loan, "prepayment", notified_on="2024-02-10", **typed)
    # The instalment of 15 February, 5 more days' interest, the principal and 1% of it
    assert loan.journal.get(posting="receipt").amount == 1062 + 10 + 3000 + 30
    assert (loan.outstanding, loan.unpaid) == (8000, 0)


def test_a_coming_prepayment_is_entered_without_its_money(do, preview, loan):
    book(loan, "payment", "2024-03-15", "2120")
    typed = {"on": "2024-04-01", "amount": "3000", "notified_on": "2024-03-20"}
    assert "not come yet" in preview(loan, "prepayment", **typed).error("is_paid")
    do(loan, "prepayment", is_paid="", **typed)
    assert (loan.outstanding, loan.next_payment_on) == (10000, date(2024, 4, 1))


def test_a_payoff_is_quoted_and_recorded(do, loan, viewer):
    quote = visit(viewer, "facility_payoff", loan.pk, on="2024-02-05").text()
    assert "It takes 12,162.00 EUR" in quote  # 21 days' interest and the fee of 1%
    assert "Record the payoff" not in quote
    do(loan, "payoff", on="2024-02-05", notice_waived="on")
    assert loan.status == "finished"


def test_an_amendment_holds_only_what_changed_and_the_listed_fee(do, preview, loan, officer):
    assert "Nothing has been changed" in preview(loan, "amendment", fee="0").text()
    assert "price list" in preview(loan, "amendment", fixed_percent="5").error("fee")
    for on, fee in (("2024-01-01", "100"), ("2024-02-02", "900")):
        visit(officer, "amendment_fee").press("Save", on=on, fee=fee)
    do(loan, "amendment", on="2024-02-01", fixed_percent="3", prepayment_fee_percent="")
    assert event_as_request(loan.events.get(type="amendment").event.as_entered()) == {
        "type": "amendment",
        "on": "2024-02-01",
        "fee": "100.00",
        "interest": {"fixed_percent": "3"},
        "prepayment_fee_percent": "0",
    }
    assert "Fixed at 3.00%" in visit(officer, loan).text("//*[@id='terms']")


def test_an_amendment_can_change_the_method(do, loan):
    repayments = "2024-06-30 2000\n2025-01-15\t10 000,00"
    do(loan, "amendment", on="2024-02-01", fee="0", method="flexible", repayments=repayments)
    close_day("2024-03-19")
    assert dues(loan) == {("2024-02-29", "interest"): 90}  # 45 days


def test_a_penalty_from_a_link_and_its_waiver(do, loan, officer):
    page = visit(officer, "facility_action", loan.pk, "charge", kind="penalty", amount="500")
    assert "Penalty 500.00 EUR" in page.press("Preview", note="No policy").text()
    do(loan, "charge", kind="penalty", amount="500", currency="USD", note="No policy")
    do(loan, "waiver", kind="penalty", amount="200", note="Goodwill")
    assert loan.unpaid == 1062 + 1058 + 300


def test_a_guarantee_in_dollars_from_issue_to_claim(do, limit, officer):
    for on, rate in (("2024-03-18", "1"), ("2024-03-19", "1,2"), ("2024-03-20", "1.2")):
        visit(officer, "exchange_rate").press("Save", on=on, currency="usd", rate=rate)
    issue = {"reference": "G-1", "currency": "USD", "ends_on": "2024-12-31", "on": "2024-03-18"}
    do(limit, "guarantee", amount="10000", unmet_conditions=ALL_CONDITIONS, **issue)
    assert limit.unused == 1000
    do(limit, "extra_reserve")
    assert limit.unpaid == 1200  # 110% of 10,000 at 1.2, less the limit
    do(limit, "cover_deposit")
    do(limit, "guarantee_amendment", ends_on="2024-11-30")
    do(limit, "claim", amount="5000")
    assert (limit.outstanding, limit.unpaid) == (4800, 4800)  # 6,000 less the cover
    assert "30 Nov 2024 5,000.00 USD" in visit(officer, limit).text("//*[@id='guarantees']")


def test_a_limit_is_repaid_refused_and_closed(do, limit):
    record(limit, "drawdown", "2024-03-01", "12000")
    do(limit, "repayment", on="2024-03-06", amount="6000")
    do(limit, "refusal", on="2024-03-11", amount="12000", notified_on="2024-03-01")
    assert (limit.limit, limit.outstanding, limit.unpaid) == (0, 0, 0)
    assert dues(limit)["2024-03-11", "interest"] == 15
    do(limit, "closure")
    assert limit.status == "finished"


def test_only_an_unused_overdraft_pays_a_limits_interest(do, preview, limit, officer):
    record(limit, "drawdown", "2024-01-22", "12000")
    typed = {"on": "2024-01-31", "amount": "20", "channel": "overdraft"}
    assert "clause 7.4" in preview(limit, "payment", **typed).error("channel")
    overdraft = make_facility(officer, "overdraft", agreement=limit.agreement)
    do(overdraft, "account_movement", on="2024-01-20", amount="-11980")
    do(limit, "payment", **typed)
    assert (limit.unpaid, overdraft.unused) == (0, 20)


def test_termination_and_the_banks_own_delay(do, officer):
    loan = make_facility(officer, default_interest_daily_percent="0.05")
    record(loan, "drawdown", "2024-01-22", "12000")
    late = {"ordered_on": "2024-01-15", "granted_on": "2024-01-22", "amount": "12000"}
    do(loan, "late_payout", on="2024-01-23", **late)
    assert loan.journal.get(posting="compensation").amount == 24  # 4 days after Thursday the 18th
    do(loan, "termination", on="2024-02-01", note="Breach")
    assert loan.unpaid == 12020


def test_a_running_credit_is_brought_in_by_hand(do, officer):
    loan = make_facility(officer, administration_fee="150")
    overdue = {"overdue_interest": "62", "overdue_on": "2024-02-15"}
    do(loan, "opening_balance", on="2024-02-29", amount="11000", **overdue)
    assert (loan.outstanding, loan.unpaid) == (11000, 62)


def test_a_viewer_enters_nothing_and_a_product_has_only_its_own_actions(loan, viewer, officer):
    def status(user, action):
        address = reverse("admin:lending_facility_action", args=[loan.pk, action])
        return signed_in(user).get(address).status_code

    assert [status(viewer, "payment"), status(officer, "refusal"), status(officer, "x")] == [
        403,
        404,
        404,
    ]
    assert "More actions" not in visit(viewer, loan).text()


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        # Due by 20 March: two shares of 1,000, and 31 and 29 days of interest on 12,000.
        ({"amount": "212000"}, "Check the amount: 209,880.00 EUR is left over."),
        ({"currency": "USD"}, "Check the currency: 2,120.00 USD is left over"),
        ({"amount": "10", "on": "2014-03-20"}, "the agreement was signed only on 2 Jan 2024."),
    ],
)
def test_a_likely_slip_is_pointed_out_to_author_and_approver(preview, loan, approver, typed, said):
    page = preview(loan, "payment", **typed)
    assert said in page.text("//*[@id='cautions']")
    assert said in visit(approver, page.press("Send for approval").path).text("//*[@id='cautions']")


def test_a_payment_of_what_is_due_has_no_caution_and_names_its_reading_once(preview, loan):
    page = preview(loan, "payment")
    assert not page.text("//*[@id='cautions']")
    assert page.text().count("clause 7.3") == 4
    assert page.text().count("Our reading: A payment covers fees and costs") == 1


def test_an_entry_on_a_finished_facility_is_pointed_out(do, preview, limit):
    do(limit, "closure", on="2024-03-01", notice_waived="on")
    assert "already finished" in preview(limit, "termination", note="Breach").text()
