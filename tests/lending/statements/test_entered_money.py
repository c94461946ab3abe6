"""Money that a person recorded and a statement brings too. 12,000 at 6% is 2.00 a day."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from lending import services
from lending.ledger.check import ledger_faults
from lending.models import Facility, StatementLine
from lending.selectors import payoff_quote
from lending.selectors.settling import payoff_events, settling_payments
from lending.services import statement_queue as queue
from lending.services.collateral import use_benefit
from lending.services.statement_links import link_line
from tests.lending.admin.pages import visit
from tests.support.collateral import insure, loss, pledge
from tests.support.lending import approve, day, enter, event, make_facility, record
from tests.support.lending_api import Api
from tests.support.statements import THEIRS, last_line, line, received, take_in

RF = "RF18539007547034"


@pytest.fixture(autouse=True)
def _the_ledger_agrees(db):
    yield
    assert list(ledger_faults(Facility.objects.all())) == []


@pytest.fixture
def loan(officer):
    details = {"number": "K-17/1", "account": THEIRS, "payment_reference": RF}
    facility = make_facility(officer, prepayment_fee_percent="1", **details)
    record(facility, "drawdown", "2024-01-15", "12000")
    return facility


@pytest.fixture
def limit(officer):
    facility = make_facility(officer, "credit-limit", payment_reference=RF)
    record(facility, "drawdown", "2024-01-15", "12000")
    return facility


def as_paid(facility, by, type, on, amount):
    leaving = event(type, on, amount, notice_waived=True)
    paid = settling_payments(facility, leaving)
    return services.enter_event(facility=facility, event=leaving, together=paid, by=by)


def prepaid(loan, by):
    """3,000, its fee of 30 and 21 days' interest of 42."""
    return as_paid(loan, by, "prepayment", "2024-02-05", "3000")


def paid_off(facility, by):
    quote = payoff_quote(facility, on=day("2024-01-25"), today=day("2024-01-25"))
    first, *rest = payoff_events(facility, quote, notified_on=None, notice_waived=True)
    return services.enter_event(facility=facility, event=first, together=rest, by=by)


def benefit(facility, by, **more):
    storm = loss(by, insure(by, pledge(by, facility.agreement)), "2024-01-20", benefit="3000")
    use = {"facility": facility, "amount": Decimal(3000), "on": day("2024-01-25")}
    return use_benefit(loss=storm, by=by, **use, **more)


RECORDED = {
    "payment": ("loan", lambda one, by: enter(one, "payment", "2024-02-15", "1062"), "1062"),
    "prepayment": ("loan", prepaid, "3072"),
    "payoff": ("loan", paid_off, "12140"),  # with the fee of 120 and ten days' interest
    "repayment": ("limit", lambda one, by: enter(one, "repayment", "2024-01-25", "500"), "500"),
    "refusal": ("limit", lambda one, by: as_paid(one, by, "refusal", "2024-01-25", "2000"), "2020"),
    "limit's payoff": ("limit", paid_off, "12020"),
    "benefit": ("limit", benefit, "3000"),
}


@pytest.mark.parametrize(("days", "is_approved"), [(0, True), (6, True), (-4, True), (1, False)])
@pytest.mark.parametrize("kind", RECORDED)
def test_recorded_money_counts_once(request, officer, kind, days, is_approved):
    name, make, amount = RECORDED[kind]
    facility = request.getfixturevalue(name)
    entry = make(facility, officer)
    if is_approved:
        approve(entry)
    take_in(officer, line(entry.on + timedelta(days=days), amount, reference=RF))
    assert last_line().why == "entered"
    if not is_approved:
        with pytest.raises(ValidationError, match="awaits approval"):
            link_line(line=last_line(), entries=[entry], by=officer)
        approve(entry)
    assert link_line(line=last_line(), entries=[entry], by=officer).state == "booked"
    assert received(facility) == Decimal(amount)


def test_cover_counts_once_in_either_order(officer):
    limit = make_facility(officer, "credit-limit", payment_reference=RF)
    record(limit, "drawdown", "2024-01-15", "6000")
    record(limit, "guarantee", "2024-01-15", "1000", ends_on="2024-06-01", reference="G-1")
    record(limit, "cover_deposit", "2024-01-20", "400", reference="G-1")
    take_in(officer, line("2024-01-22", "400", reference=RF), line("2024-03-01", "9", reference=RF))
    assert [one.why for one in StatementLine.objects.order_by("pk")] == ["entered", "reference"]
    with pytest.raises(ValidationError, match="already booked"):
        enter(limit, "cover_deposit", "2024-03-02", "9", reference="G-1")


def test_a_prepayment_that_came_in_two_transfers(officer, loan):
    entry = approve(prepaid(loan, officer))
    take_in(officer, *(line("2024-02-06", part, reference=RF) for part in ("3000", "72")))
    for part in StatementLine.objects.all():
        assert part.why == "entered"
        link_line(line=part, entries=[entry], by=officer)
    take_in(officer, line("2024-02-07", "72", reference=RF))
    assert (last_line().why, received(loan)) == ("reference", 3072 + 72)


def test_one_transfer_for_two_entries_and_a_rest(officer, loan):
    entries = [record(loan, "payment", "2024-02-15", part) for part in ("600", "400")]
    take_in(officer, line("2024-02-16", "1062", reference=RF))
    with pytest.raises(ValidationError, match=r"line is 62\.00"):
        link_line(line=last_line(), entries=entries, by=officer)
    link_line(line=last_line(), entries=entries, rest_to=loan, by=officer)
    assert received(loan) == 1062


def test_what_is_still_due_is_new_money(officer, loan):
    record(loan, "payment", "2024-02-15", "62")
    take_in(officer, line("2024-02-16", "1000", reference=RF))
    assert (last_line().why, received(loan)) == ("reference", 1062)


def test_next_months_equal_instalment_is_new_money(officer):
    loan = make_facility(officer, interest={"fixed_percent": "0"}, payment_reference=RF)
    record(loan, "drawdown", "2024-01-15", "12000")
    record(loan, "payment", "2024-02-15", "1000")
    take_in(officer, line("2024-03-15", "1000", reference=RF))
    assert received(loan) == 2000


def test_an_equal_repayment_waits_weeks_later_until_it_is_called_other_money(officer, limit):
    record(limit, "repayment", "2024-01-20", "500")
    take_in(officer, line("2024-03-01", "500", reference=RF))
    assert queue.match_again(line=last_line(), by=officer).why == "entered"
    visit(officer, last_line()).press("It is other money")
    assert received(limit) == 1000


def test_each_end_of_a_transfer_is_linked_to_the_one_entry(officer, loan):
    entry = approve(prepaid(loan, officer))
    for amount, account in (("3072", {}), ("-3072", {"account": THEIRS})):
        take_in(officer, line("2024-02-05", amount, reference=RF), **account)
        link_line(line=last_line(), entries=[entry], by=officer)
    assert received(loan) == 3072


def test_a_transfer_that_reaches_the_lender_a_day_after_it_left_waits(officer, loan):
    take_in(officer, line("2024-02-15", "-500", reference=RF), account=THEIRS)
    take_in(officer, line("2024-02-16", "500", reference=RF))
    assert (last_line().why, received(loan)) == ("other_account", 500)


def test_an_insurers_line_is_offered_the_benefit_and_not_booked_unasked(officer, limit):
    approve(benefit(limit, officer))
    take_in(officer, line("2024-01-26", "3000", name="An insurer"))
    page = visit(officer, last_line()).press("Book the payment", facility_1=limit.number)
    assert "may be this money" in page.error("is_other_money")
    assert "not booked again" in page.press("Link the line").text()
    assert received(limit) == 3000


def test_a_wrong_link_is_undone(officer, loan):
    entry = record(loan, "payment", "2024-02-15", "500")
    take_in(officer, line("2024-02-15", "500", reference=RF))
    api, url = Api(officer), f"statement-lines/{last_line().pk}"
    offered = api.call("get", f"{url}/entries/", 200)["entered"]
    assert offered == [{"entry": entry.pk, "amount": "500.00"}]
    assert api.call("post", f"{url}/link/", 200, entries=[entry.pk])["why"] == "linked"
    assert api.call("post", f"{url}/reopen/", 200)["links"] == []
    api.call("post", f"{url}/match/", 200, is_other_money=True)
    assert received(loan) == 1000


def test_only_an_own_entry_with_money_is_linked(officer, outsider, loan):
    take_in(officer, line("2024-02-15", "500"))
    with pytest.raises(ValidationError, match="no money left"):
        link_line(line=last_line(), entries=[loan.events.get()], by=officer)
    theirs = record(make_facility(outsider), "payment", "2024-02-15", "500")
    with pytest.raises(PermissionDenied):
        link_line(line=last_line(), entries=[theirs], by=officer)


@pytest.mark.parametrize(("lines", "typed"), [(["1062"], "1062"), (["1000", "62"], "1062")])
def test_money_that_a_line_booked_is_not_typed_again(officer, loan, lines, typed):
    take_in(officer, *(line("2024-02-15", amount, reference=RF) for amount in lines))
    with pytest.raises(ValidationError, match="already booked"):
        enter(loan, "payment", "2024-02-19", typed)
    body = {"facility": loan.pk, "event": {"type": "payment", "on": "2024-02-19", "amount": typed}}
    Api(officer).call("post", "events/", 400, **body)
    Api(officer).call("post", "events/", 201, **body, is_other_money=True)


def test_a_line_is_not_typed_again_in_parts(officer, approver, loan):
    take_in(officer, line("2024-02-15", "1062", reference=RF))
    with pytest.raises(ValidationError, match="already booked"):
        enter(loan, "payment", "2024-02-15", "600")
    first = enter(loan, "payment", "2024-02-19", "600")
    assert "other money than what a bank statement booked" in visit(approver, first).text()
    with pytest.raises(ValidationError, match="already booked"):
        enter(loan, "payment", "2024-02-19", "462")


def test_the_form_asks_and_the_approver_is_told(officer, approver, loan):
    take_in(officer, line("2024-02-15", "1062", reference=RF))
    page = visit(officer, "facility_action", loan.pk, "payment")
    assert "other money" not in page.text()
    page = page.press("Preview", on="2024-02-16", amount="1062")
    assert "1,062.00 EUR" in page.error("is_other_money")
    sent = page.press("Preview", is_other_money="on").press("Send for approval")
    assert "other money than what a bank statement booked" in visit(approver, sent.path).text()


def test_a_prepayment_or_a_benefit_is_not_typed_as_paid_after_its_line(officer, limit):
    take_in(officer, *(line("2024-01-26", part, reference=RF) for part in ("2020", "3000")))
    with pytest.raises(ValidationError, match="already booked"):
        as_paid(limit, officer, "refusal", "2024-01-25", "2000")
    with pytest.raises(ValidationError, match="already booked"):
        benefit(limit, officer)


def test_a_waiting_line_is_linked_to_the_prepayment_typed_after_it(officer, loan):
    take_in(officer, line("2024-02-05", "3072", reference=RF))
    assert last_line().why == "too_much"
    approve(prepaid(loan, officer))
    visit(officer, last_line()).press("Link the line")
    assert (last_line().why, received(loan)) == ("linked", 3072)


@pytest.fixture
def overdraft(officer):
    return make_facility(officer, "overdraft", account=THEIRS, payment_reference=RF)


@pytest.mark.parametrize("parts", [["-700"], ["-300", "-400"]])
def test_an_overdrafts_movement_counts_once(officer, overdraft, parts):
    entry = record(overdraft, "account_movement", "2024-01-22", "-700")
    lines = [*(line("2024-01-23", part) for part in parts), line("2024-01-24", "-50")]
    take_in(officer, *lines, account=THEIRS)
    for waiting in StatementLine.objects.filter(state="waiting"):
        assert link_line(line=waiting, entries=[entry], by=officer).why == "linked"
    overdraft.refresh_from_db()
    assert overdraft.outstanding == 750
    with pytest.raises(ValidationError, match="already booked"):
        enter(overdraft, "account_movement", "2024-01-25", "-50")


def test_interest_paid_from_the_overdraft_is_debited_once(officer, overdraft):
    take_in(officer, line("2024-01-22", "-6000"), account=THEIRS)
    entry = record(overdraft, "payment", "2024-02-01", "10", channel="overdraft")
    take_in(officer, line("2024-02-01", "-10", reference=RF), account=THEIRS, opening="-6000")
    link_line(line=last_line(), entries=[entry], by=officer)
    overdraft.refresh_from_db()
    assert (overdraft.outstanding, overdraft.unpaid) == (6010, 0)


def test_money_moved_between_facilities_is_no_line(officer, loan):
    other = make_facility(officer, customer=loan.customer)
    record(other, "payment", "2024-01-16", "300")
    record(other, "transfer", "2024-02-14", "300", to_facility=loan.number)
    take_in(officer, line("2024-02-15", "300", reference=RF))
    assert last_line().why == "reference"


def test_the_money_of_a_closing_counts_once(officer):
    limit = make_facility(
        officer, "credit-limit", reservation_fee_percent="3", payment_reference=RF
    )
    record(limit, "payment", "2024-02-01", "17")  # 12,000 at 3% is 1.00 a day
    take_in(officer, line("2024-02-01", "17", reference=RF))
    link_line(line=last_line(), entries=[limit.events.get()], by=officer)
    entry = approve(as_paid(limit, officer, "closure", "2024-02-10", None))
    # From 1 February 2024 through the last granting day, 15 January 2025.
    take_in(officer, line("2024-02-12", "350", reference=RF))
    assert last_line().why == "entered"
    link_line(line=last_line(), entries=[entry], by=officer)
    assert received(limit) == 17 + 350


def test_the_benefits_form_asks_too(officer, limit):
    take_in(officer, line("2024-01-26", "3000", reference=RF))
    policy = insure(officer, pledge(officer, limit.agreement))
    storm = loss(officer, policy, "2024-01-20", benefit="3000")
    page = visit(officer, "insuredevent_benefit", storm.pk)
    page = page.press("Enter for approval", facility=limit.pk, on="2024-01-26")
    assert "already booked" in page.error("is_other_money")
    page.press("Enter for approval", is_other_money="on")
    assert storm.benefit_left == 0
