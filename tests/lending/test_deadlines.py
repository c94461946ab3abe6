"""Deadlines that staff start, and what they record from a missed one."""

from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from core.steps import Forbidden
from lending.models import Agreement, Deadline, FacilityEvent
from lending.services import reject_event, remedies
from lending.services.collateral import release_collateral
from lending.services.deadlines import extend_deadline, mark_met, waive_deadline
from tests.support.collateral import (
    deadlines,
    firm,
    insure,
    night,
    open_alerts,
    pledge,
    policy_fields,
    start,
    typed,
    value,
)
from tests.support.lending import approve, close_day, day, dues, make_facility, record


@pytest.fixture
def facility(officer, time_machine):
    time_machine.move_to("2024-03-08 10:00 +0000")
    return make_facility(officer, "credit-limit", default_interest_daily_percent="0.05")


@pytest.fixture
def agreement(facility):
    return facility.agreement


@pytest.fixture
def item(officer, agreement):
    item = pledge(officer, agreement, asset="land")
    value(officer, item)
    return item


@pytest.fixture
def report(officer, agreement, item):
    """Due on 2 April: 11 March and Easter Monday are days off."""
    return start(officer, agreement, "valuation", "2024-03-08", collateral=item)


@pytest.fixture
def money(officer, facility):
    return {"facility": facility, "amount": Decimal(300), "by": officer}


def test_only_a_valuers_report_meets_a_request_for_one(officer, item, report):
    with pytest.raises(ValidationError, match="Record the report"):
        mark_met(deadline=report, on=day("2024-03-08"), by=officer)
    value(officer, item, "2024-03-08", valuer=None)
    assert deadlines(item, "valuation") == [("2024-04-02", "open", None)]
    value(officer, item, "2024-03-01", received_on="2024-03-08")
    assert deadlines(item, "valuation") == [("2024-04-02", "met", "2024-03-08")]


def test_one_penalty_may_be_recorded_from_the_next_day(report, facility, money, time_machine):
    night(time_machine, "2024-04-02")
    with pytest.raises(Forbidden, match="not_missed"):
        remedies.record_penalty(deadline=report, **money)
    night(time_machine, "2024-04-03")
    first = remedies.record_penalty(deadline=report, **money)
    with pytest.raises(Forbidden, match="not_available"):
        remedies.record_penalty(deadline=report, **money)
    reject_event(entry=first, reason="Wrong amount", by=money["by"])
    second = remedies.record_penalty(deadline=report, **money | {"amount": Decimal(150)})
    assert not dues(facility, kind="penalty")
    approve(second)
    assert dues(facility, kind="penalty") == {("2024-04-03", "penalty"): 150}
    assert second.note.startswith("6.13: Valuation report")
    assert [alert.kind for alert in open_alerts()] == ["deadline.missed"]


def test_a_valuation_is_bought_with_its_cost_or_not_at_all(
    officer, item, report, facility, money, time_machine
):
    night(time_machine, "2024-04-05")
    fields = typed({"on": "2024-04-04", "valuer": firm(officer, "valuer")})
    with pytest.raises(ValidationError, match="at least one"):
        remedies.buy_valuation(deadline=report, **fields, **money)
    assert not FacilityEvent.objects.exists()
    fields["market_value"] = Decimal(16000)
    approve(remedies.buy_valuation(deadline=report, **fields, **money))
    assert dues(facility, kind="costs") == {("2024-04-05", "costs"): 300}
    assert (report.status, report.remedies(day("2024-04-05"))) == ("met", ["penalty"])


def test_insurance_bought_by_the_bank_closes_the_gap(officer, agreement, facility, money):
    item = pledge(officer, agreement)
    value(officer, item)
    fields = policy_fields(officer, concluded_on="2024-03-08", starts_on="2024-03-08")
    approve(remedies.buy_insurance(deadline=item.deadlines.get(), **fields, **money))
    assert deadlines(item, "insurance") == [("2024-01-15", "met", "2024-03-08")]
    assert dues(facility, kind="costs") == {("2024-03-08", "costs"): 300}
    assert not open_alerts()


def test_a_premium_paid_by_the_bank_is_passed_on_and_needs_no_proof(officer, item, money):
    insure(officer, item, first_premium_on="2024-03-07", proof_requested_on="2024-02-01")
    entry = remedies.pay_premium(deadline=item.deadlines.get(duty="premium"), **money)
    assert (entry.data["kind"], entry.status) == ("costs", "pending")
    assert deadlines(item, "premium") == [("2024-03-07", "met", "2024-03-08")]
    assert not deadlines(item, "premium-proof")


def test_a_penalty_goes_only_on_a_facility_of_that_agreement(officer, agreement, money):
    late = start(officer, agreement, "pledge", "2024-02-01", note="A new shed")
    with pytest.raises(ValidationError, match="another agreement"):
        remedies.record_penalty(deadline=late, **money | {"facility": make_facility(officer)})


def test_a_request_for_security_answers_a_fall_and_can_be_extended(
    officer, agreement, item, time_machine
):
    value(officer, item, "2024-03-01", market_value="14000")
    asked = start(officer, agreement, "additional-security", "2024-03-08", due_on="2024-04-02")
    assert not open_alerts()
    night(time_machine, "2024-04-03")
    assert [alert.kind for alert in open_alerts()] == ["deadline.missed"]
    with pytest.raises(ValidationError, match="Give the reason"):
        extend_deadline(deadline=asked, due_on=day("2024-05-02"), reason=" ", by=officer)
    extend_deadline(deadline=asked, due_on=day("2024-05-02"), reason="Notary is away", by=officer)
    assert (asked.due_on, open_alerts()) == (day("2024-05-02"), [])


def test_an_approver_may_waive_and_the_night_leaves_it_so(officer, approver, report, time_machine):
    with pytest.raises(PermissionDenied):
        waive_deadline(deadline=report, reason="Not needed", by=officer)
    waive_deadline(deadline=report, reason="Not needed", by=approver)
    night(time_machine, "2024-04-10")
    report.refresh_from_db()
    assert (report.status, report.remedies(day("2024-04-10")), open_alerts()) == ("waived", [], [])


def test_a_payout_meets_one_order_and_a_late_one_costs_the_bank_default_interest(
    officer, agreement, facility, time_machine
):
    order = {"facility": facility, "amount": "4000"}
    first = start(officer, agreement, "payout", "2024-02-14", **order)
    start(officer, agreement, "payout", "2024-02-15", **order)
    record(facility, "drawdown", "2024-02-23", "4000")
    night(time_machine, "2024-03-08")
    assert deadlines(agreement, "payout") == [
        ("2024-02-20", "met", "2024-02-23"),
        ("2024-02-21", "open", None),
    ]
    approve(remedies.claim_late_payout(deadline=first, amount=Decimal(4000), by=officer))
    assert facility.journal.get(posting="compensation").amount == 6  # 4,000 × 0.05% × 3 days


def test_an_order_is_not_complete_before_its_facility_is_in_force(officer, agreement, facility):
    Agreement.objects.update(signed_on=day("2024-01-02"))
    agreement.refresh_from_db()
    with pytest.raises(ValidationError, match="start_on"):
        start(officer, agreement, "payout", "2024-01-14", facility=facility, amount="1")
    start(officer, agreement, "payout", "2024-01-15", facility=facility, amount="1")
    assert deadlines(agreement, "payout") == [("2024-01-18", "open", None)]


def test_higher_costs_fall_due_in_ten_days_and_are_met_by_payment(
    officer, agreement, facility, time_machine
):
    asked = start(officer, agreement, "higher-costs", "2024-03-08", facility=facility, amount="80")
    approve(asked.costs)
    night(time_machine, "2024-03-20")
    record(facility, "payment", "2024-03-19", "79.99")
    night(time_machine, "2024-03-20")
    assert dues(facility) == {("2024-03-18", "costs"): 80}
    assert deadlines(agreement, "higher-costs") == [("2024-03-18", "open", None)]
    record(facility, "payment", "2024-03-20", "0.01")
    night(time_machine, "2024-03-20")
    assert deadlines(agreement, "higher-costs") == [("2024-03-18", "met", "2024-03-20")]


def test_release_is_applied_for_once_all_is_repaid_when_the_customers_duties_end(
    officer, approver, agreement, facility, item, report, time_machine
):
    with pytest.raises(Forbidden, match="not_discharged"):
        start(officer, agreement, "release", "2024-03-08")
    time_machine.move_to("2025-01-20 10:00 +0000")
    close_day("2025-01-20", facility)
    start(officer, agreement, "release", "2025-01-20")
    assert deadlines(agreement, "valuation") == [("2024-04-02", "lapsed", None)]
    release_collateral(collateral=item, released_on=day("2025-01-20"), by=approver)
    assert deadlines(agreement, "release") == [("2025-02-19", "met", "2025-01-20")]


@pytest.mark.parametrize(
    ("duty", "start_on", "field"),
    [
        ("valuation", "2024-03-08", "collateral"),
        ("payout", "2024-03-08", "facility"),
        ("renewal", "2024-03-08", "duty"),
        ("pledge", "2024-03-09", "start_on"),
        ("pledge", "2024-01-01", "start_on"),
    ],
)
def test_a_deadline_that_cannot_be_is_refused(officer, agreement, duty, start_on, field):
    with pytest.raises(ValidationError) as caught:
        start(officer, agreement, duty, start_on)
    assert field in caught.value.message_dict
    assert not Deadline.objects.exists()
