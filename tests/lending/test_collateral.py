"""Collateral's records, the deadlines that follow from them, and exposure."""

from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from core import errors
from core.alerts.kinds import DATES
from lending.models import Collateral, Customer, Deadline, Policy
from lending.selectors.exposure import overview
from lending.services import collateral as services
from lending.services.deadlines import mark_met, reopen_deadline
from lending.services.watching import watch
from tests.support.collateral import (
    deadlines,
    firm,
    insure,
    loss,
    night,
    open_alerts,
    pledge,
    typed,
    value,
)
from tests.support.lending import approve, day, make_facility, put_bank_rates, record, reverse


@pytest.fixture
def facility(officer, time_machine):
    time_machine.move_to("2024-03-01 10:00 +0000")
    facility = make_facility(officer, "credit-limit")
    record(facility, "drawdown", "2024-03-01", "5000")
    return facility


@pytest.fixture
def item(officer, facility):
    item = pledge(officer, facility.agreement)
    value(officer, item)
    return item


def refused_field(action, *args, **fields):
    with pytest.raises(errors.REFUSALS) as caught:
        action(*args, **fields)
    return list(errors.messages_by_field(caught.value))


def test_an_item_is_the_customers_and_must_be_insured_from_its_pledge(officer, facility, item):
    assert item.owner == facility.customer
    assert deadlines(item, "insurance") == [("2024-01-15", "open", None)]
    (alert,) = open_alerts()
    assert alert.text.replace("\u00a0", " ").startswith("Full insurance (Warehouse): was due by")
    insure(officer, item)
    assert deadlines(item, "insurance") == [("2024-01-15", "lapsed", None)]
    assert not open_alerts()


def test_a_policy_that_starts_late_leaves_its_gap_on_record(officer, item):
    insure(officer, item, starts_on="2024-01-20")
    assert deadlines(item, "insurance") == [("2024-01-15", "met", "2024-01-20")]


def test_a_policy_runs_out_with_an_alert_before_and_after_each_deadline(
    officer, item, time_machine
):
    insure(officer, item)
    expected = {
        "2024-06-23": [],
        "2024-06-24": [("deadline.near", "2024-07-04")],
        "2024-07-04": [("deadline.near", "2024-07-04")],
        "2024-07-05": [("deadline.missed", "2024-07-04"), ("deadline.near", "2024-07-15")],
        "2024-07-16": [("deadline.missed", "2024-07-04"), ("deadline.missed", "2024-07-15")],
    }
    for on, alerts in expected.items():
        night(time_machine, on)
        assert [(one.kind, str(one.due_on)) for one in open_alerts()] == alerts, on
    dates = {"concluded_on": "2024-07-16", "starts_on": "2024-07-16", "ends_on": "2025-07-15"}
    insure(officer, item, number="P-2", **dates)
    assert deadlines(item, "renewal") == [("2024-07-04", "met", "2024-07-16")]
    assert deadlines(item, "insurance")[-1] == ("2024-07-15", "met", "2024-07-16")
    assert not open_alerts()


def test_marking_a_copy_or_a_notice_as_met_is_kept_on_its_record(officer, item):
    policy = insure(officer, item, copy_received_on=None)
    event = loss(officer, policy, "2024-02-14")
    for duty, on in (("policy-copy", "2024-01-22"), ("event-notice", "2024-02-21")):
        mark_met(deadline=item.deadlines.get(duty=duty), on=day(on), by=officer)
    policy.refresh_from_db()
    event.refresh_from_db()
    assert (policy.copy_received_on, event.notified_on) == (day("2024-01-22"), day("2024-02-21"))
    assert deadlines(item, "event-notice") == [("2024-02-20", "met", "2024-02-21")]
    assert [one.duty for one in item.deadlines.all() if one.is_missed] == ["event-notice"]


def test_a_paid_premium_calls_for_proof_until_it_is_reopened(officer, item):
    terms = {"first_premium_on": "2024-03-05", "premium": "50", "proof_requested_on": "2024-02-01"}
    insure(officer, item, **terms)
    premium = item.deadlines.get(duty="premium")
    mark_met(deadline=premium, on=day("2024-03-01"), by=officer)
    assert deadlines(item, "premium-proof") == [("2024-03-02", "open", None)]
    reopen_deadline(deadline=premium, by=officer)
    assert (premium.status, premium.amount) == ("open", 50)
    assert deadlines(item, "premium-proof") == [("2024-03-02", "lapsed", None)]


def test_an_insurer_taken_off_the_list_opens_a_gap_from_that_day(officer, item, time_machine):
    insurer = insure(officer, item).insurer
    services.save_firm(firm=insurer, fields=typed({"withdrawn_on": "2024-03-04"}), by=officer)
    night(time_machine, "2024-03-05")
    assert deadlines(item, "insurance")[-1] == ("2024-03-04", "open", None)


def test_release_ends_the_items_deadlines_and_can_be_taken_back(officer, approver, item):
    with pytest.raises(PermissionDenied):
        services.release_collateral(collateral=item, released_on=day("2024-03-01"), by=officer)
    services.release_collateral(collateral=item, released_on=day("2024-03-01"), by=approver)
    assert not open_alerts()
    services.release_collateral(collateral=item, released_on=None, by=approver)
    assert deadlines(item, "insurance") == [("2024-01-15", "open", None)]


def test_a_fall_in_value_and_a_shortfall_raise_alerts(officer, item):
    value(officer, item, "2024-02-01", market_value="12000")
    assert [one.kind for one in open_alerts("collateral")] == ["collateral.fallen"]
    value(officer, item, "2024-02-02", market_value="11999.99")
    fallen, short = open_alerts("collateral")
    assert "from 12,000.00 to 11,999.99" in fallen.text
    assert (short.kind, short.amount) == ("collateral.short", Decimal("0.01"))


def test_a_missing_value_to_insure_is_an_alert_of_its_own(officer, facility):
    item = pledge(officer, facility.agreement)
    value(officer, item, market_value="50000")
    insure(officer, item)
    (alert,) = open_alerts()
    assert alert.text.endswith("until this is recorded: replacement value.")


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"ends_on": "2024-01-14"}, "ends_on"),
        ({"ends_on": "2099-01-14"}, "ends_on"),
        ({"concluded_on": "2024-03-02"}, "concluded_on"),
        ({"copy_received_on": "2024-01-14"}, "copy_received_on"),
        ({"sum_insured": "0"}, "sum_insured"),
        ({"sum_insured": "1e999"}, "sum_insured"),
        ({"risks": ["luck"]}, "risks"),
        ({"premium": "5"}, "first_premium_on"),
        ({"months_between_premiums": 0}, "months_between_premiums"),
    ],
)
def test_a_policy_that_cannot_be_is_refused(officer, item, fields, field):
    assert refused_field(insure, officer, item, **fields) == [field]
    assert not Policy.objects.exists()


def test_other_records_that_cannot_be_are_refused(officer, item):
    unlisted = firm(officer, "valuer", "Unlisted", is_accepted=False)
    assert refused_field(value, officer, item, valuer=unlisted) == ["valuer"]
    assert refused_field(value, officer, item, valuer=firm(officer, "insurer")) == ["valuer"]
    assert refused_field(value, officer, item, book_value=None) == ["market_value"]
    assert refused_field(value, officer, item, "2024-03-02") == ["on"]
    policy = insure(officer, item)
    assert refused_field(insure, officer, item) == ["__all__"]
    assert refused_field(loss, officer, policy, "2024-01-14") == ["on"]
    moved = {"collateral": pledge(officer, item.agreement)}
    assert refused_field(services.change_record, row=policy, fields=moved, by=officer) == [
        "collateral"
    ]


def test_another_organisations_rows_and_a_viewer_are_refused(officer, viewer, outsider, item):
    for by in (viewer, outsider):
        with pytest.raises(PermissionDenied):
            pledge(by, item.agreement)
    with pytest.raises(PermissionDenied):
        value(officer, item, valuer=firm(outsider, "valuer"))


def test_what_was_entered_by_mistake_can_be_deleted_from_the_inside_out(officer, approver, item):
    policy = insure(officer, item)
    with pytest.raises(ValidationError, match="insurance policies, valuations"):
        services.delete_record(row=item, by=approver)
    services.delete_record(row=policy, by=officer)
    assert deadlines(item, "renewal") == [("2024-07-04", "lapsed", None)]
    services.delete_record(row=item.valuations.get(), by=officer)
    services.delete_record(row=item, by=approver)
    assert (Collateral.objects.count(), Deadline.objects.count(), open_alerts()) == (0, 0, [])


def test_a_benefit_repays_the_credit_once(officer, facility, item):
    event = loss(officer, insure(officer, item), "2024-02-14", benefit="3000")
    use = {"loss": event, "facility": facility, "on": day("2024-03-01"), "by": officer}
    entry = approve(services.use_benefit(amount=Decimal(3000), **use))
    facility.refresh_from_db()
    assert facility.outstanding == 2000
    assert refused_field(services.use_benefit, amount=Decimal("0.01"), **use) == ["amount"]
    less = {"benefit": Decimal(2999)}
    assert refused_field(services.change_record, row=event, fields=less, by=officer) == ["benefit"]
    assert refused_field(services.delete_record, row=event, by=officer) == ["__all__"]
    reverse(entry)
    assert event.benefit_left == 3000


def test_exposure_adds_up_a_customers_facilities_at_the_banks_rate(officer, facility, item):
    record(facility, "guarantee", "2024-03-01", "1000", ends_on="2024-06-01")
    make_facility(officer, customer=facility.customer, currency="USD", amount="1000")
    customer, today = Customer.objects.get(pk=facility.customer_id), day("2024-03-01")
    assert overview(customer, today).unsecured is None
    put_bank_rates(officer, "USD", {"2024-02-29": "0.92"})
    found = overview(customer, today)
    euros, dollars = found.exposures
    assert (euros.outstanding, euros.reserved, euros.unused) == (5000, 1000, 6000)
    assert (dollars.total, found.coverage.exposure, found.coverage.value) == (1000, 12920, 15000)
    assert found.unsecured == 920


def test_the_calendar_has_the_deadlines_that_are_not_alerts_yet(officer, outsider, item):
    insure(officer, item)
    span = day("2024-01-01"), day("2025-01-01")
    assert [str(one.on) for one in DATES["lending.deadlines"](officer, *span)] == ["2024-07-04"]
    assert not list(DATES["lending.deadlines"](outsider, *span))


def test_a_quiet_night_writes_nothing_and_its_reads_do_not_grow(officer, item):
    def queries(items):
        with CaptureQueriesContext(connection) as captured:
            watch(ids=[one.agreement_id for one in items], on=day("2024-03-01"))
        assert not [one for one in captured if one["sql"].startswith(("INSERT", "UPDATE"))]
        return len(captured)

    items = [item, *(pledge(officer, make_facility(officer).agreement) for _ in range(3))]
    for one in items:
        value(officer, one)
        insure(officer, one)
    assert queries(items) == queries(items[:1])
