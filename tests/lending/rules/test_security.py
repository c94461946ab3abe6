"""Section 5: what collateral is worth, how it must be insured, and the time limits."""

from decimal import Decimal

import pytest

from core.sentences import refusal, worded
from core.steps import Forbidden
from lending.rules import deadlines
from lending.rules.collateral import Asset, Basis, Item, Value, coverage, fall_in_worth
from lending.rules.deadlines import Duty, Remedy
from lending.rules.duties import ItemFile, PolicyFile, implied
from lending.rules.insurance import Cover, Risk, assess, gaps
from lending.rules.terms import DatedAmount
from tests.support.loans import day

TODAY = day("2024-03-01")
ALL_VALUES = {"market": 100, "replacement": 140, "book": 60, "acquisition": 90}


def valued(on="2024-01-10", **amounts):
    return tuple(Value(day(on), Basis(basis), Decimal(one)) for basis, one in amounts.items())


def item(asset="real-estate", values=None, **fields):
    values = valued(**ALL_VALUES) if values is None else values
    return Item(
        name="It", asset=Asset(asset), pledged_on=day("2024-01-15"), values=values, **fields
    )


def cover(amount="140", starts_on="2024-01-15", ends_on="2024-12-31", without=(), **fields):
    return Cover(
        number="P",
        starts_on=day(starts_on),
        ends_on=day(ends_on),
        sum_insured=Decimal(amount),
        risks=frozenset(Risk) - set(without),
        **fields,
    )


def state(thing, *covers, on=TODAY):
    assessment = assess(thing, covers, on)
    assert all(step["text"] and step["clause"] for step in worded(assessment.steps))
    return assessment.state


@pytest.mark.parametrize(
    ("asset", "required"),
    [
        ("real-estate", 140),
        ("movable", 140),
        ("inventory", 60),
        ("equipment", 60),
        ("vehicle", 100),
        ("new-vehicle", 90),
    ],
)
def test_each_kind_is_insured_for_its_whole_value_and_not_a_cent_less(asset, required):
    assert state(item(asset), cover(required)) == "insured"
    assert state(item(asset), cover(required - Decimal("0.01"))) == "underinsured"


@pytest.mark.parametrize("asset", ["land", "rights", "securities", "funds", "trademark"])
def test_some_kinds_need_no_insurance(asset):
    assert state(item(asset)) == "exempt"
    assert not list(gaps(item(asset), [], TODAY))


def test_another_value_never_stands_in_for_the_required_one():
    building = item(values=valued(market=100))
    assert state(building, cover("1")) == "unknown"
    assert state(building) == "uninsured"


@pytest.mark.parametrize("risk", Risk)
def test_every_listed_risk_is_needed_but_glass_only_where_there_is_glass(risk):
    assert state(item(has_glass=True), cover(without=[risk])) == "underinsured"
    assert (state(item(), cover(without=[risk])) == "insured") == (risk == "glass")


def test_a_policy_counts_only_in_the_banks_favour_and_while_its_insurer_is_accepted():
    assert state(item(), cover(bank_is_beneficiary=False)) == "uninsured"
    assert state(item(), cover(unaccepted_on=TODAY)) == "uninsured"
    assert state(item(), cover(unaccepted_on=day("2024-03-02"))) == "insured"


def test_policies_add_up_risk_by_risk():
    assert state(item(), cover("100"), cover("40")) == "insured"
    assert state(item(), cover("100"), cover("40", without=["fire"])) == "underinsured"


@pytest.mark.parametrize(
    ("next_on", "found"), [("2024-02-01", []), ("2024-02-02", [("2024-02-01", "2024-02-02")])]
)
def test_one_day_between_two_policies_is_a_gap(next_on, found):
    covers = [cover(ends_on="2024-01-31"), cover(starts_on=next_on)]
    assert [tuple(map(str, gap)) for gap in gaps(item(), covers, TODAY)] == found


def test_a_higher_valuation_opens_a_gap_from_its_day_and_none_opens_after_release():
    values = valued(replacement=140) + valued("2024-02-10", replacement=150)
    assert list(gaps(item(values=values), [cover()], TODAY)) == [(day("2024-02-10"), None)]
    assert not list(gaps(item(values=values, released_on=day("2024-02-10")), [cover()], TODAY))


def test_collateral_counts_at_its_share_of_the_latest_market_value():
    items = [
        item(values=valued(market=900) + valued("2024-02-01", market="1000.01", book=5)),
        item(values=valued(book=300, acquisition=400), counted_percent=Decimal(50)),
        item(values=valued(replacement=7000)),
        item(values=valued("2024-03-02", market=7000)),
        item(released_on=TODAY),
    ]
    rates = {"USD": DatedAmount(TODAY, Decimal("0.9"))}
    found = coverage(items, {"EUR": Decimal(1100), "USD": Decimal(1000)}, rates, TODAY)
    assert (found.value, found.exposure) == (Decimal("1150.01"), 2000)
    assert (found.shortfall, found.percent) == (Decimal("849.99"), Decimal("57.5"))
    assert len(worded(found.steps)) == 6


def test_a_currency_with_no_rate_leaves_the_exposure_unknown():
    found = coverage([item()], {"EUR": Decimal(1), "USD": Decimal(1)}, {}, TODAY)
    assert (found.exposure, found.shortfall, found.percent) == (None, None, None)
    assert "no rate" in worded(found.steps)[1]["text"]


@pytest.mark.parametrize(("now", "has_fallen"), [("100", False), ("99.99", True)])
def test_only_a_lower_value_is_a_fall(now, has_fallen):
    thing = item(values=valued(market=100) + valued("2024-02-01", market=now))
    assert bool(fall_in_worth(thing, TODAY)) == has_fallen


# Days off in Lithuania in 2024: 16 February, 11 March, 1 April, 24 to 26 December.
@pytest.mark.parametrize(
    ("duty", "start_on", "last_on"),
    [
        ("payout", "2024-02-14", "2024-02-20"),
        ("valuation", "2024-03-08", "2024-04-02"),
        ("revaluation", "2023-08-31", "2024-02-29"),
        ("pledge", "2024-02-01", "2024-03-02"),
        ("policy-copy", "2024-12-20", "2025-01-02"),
        ("premium-proof", "2024-02-15", "2024-02-16"),
        ("renewal", "2024-03-05", "2024-02-24"),
        ("event-notice", "2024-03-09", "2024-03-14"),
        ("release", "2024-01-31", "2024-03-01"),
        ("higher-costs", "2024-12-15", "2024-12-25"),
    ],
)
def test_the_last_day_of_each_limit(duty, start_on, last_on):
    assert deadlines.due_on(Duty(duty), day(start_on)) == day(last_on)
    (step,) = worded([deadlines.explain(Duty(duty), day(start_on), day(last_on))])
    assert step["code"] != "deadline.stated"


@pytest.mark.parametrize("stated_on", [None, day("2024-04-01")])
def test_additional_security_gets_at_least_fifteen_working_days(stated_on):
    duty, asked_on = Duty.ADDITIONAL_SECURITY, day("2024-03-08")
    assert deadlines.due_on(duty, asked_on, day("2024-04-02")) == day("2024-04-02")
    with pytest.raises(Forbidden) as caught:
        deadlines.due_on(duty, asked_on, stated_on)
    assert refusal(caught.value).endswith("or later. (clause 5.6)")


def test_a_limit_that_the_rules_set_cannot_be_changed_or_extended():
    with pytest.raises(Forbidden):
        deadlines.due_on(Duty.PLEDGE, TODAY, day("2024-04-30"))
    with pytest.raises(Forbidden):
        deadlines.extended(Duty.PLEDGE, TODAY, day("2024-04-30"))
    with pytest.raises(Forbidden):
        deadlines.extended(Duty.ADDITIONAL_SECURITY, TODAY, TODAY)


@pytest.mark.parametrize(
    ("duty", "met_on", "on", "found"),
    [
        ("valuation", None, "2024-03-01", []),
        ("valuation", None, "2024-03-02", [Remedy.PENALTY, Remedy.VALUATION]),
        ("valuation", "2024-03-01", "2024-03-09", []),
        ("valuation", "2024-03-02", "2024-03-09", [Remedy.PENALTY]),
        ("renewal", None, "2024-03-02", [Remedy.PENALTY, Remedy.INSURANCE]),
        ("payout", None, "2024-03-09", []),
        ("payout", "2024-03-04", "2024-03-09", [Remedy.DEFAULT_INTEREST]),
        ("release", None, "2024-03-09", []),
        ("higher-costs", None, "2024-03-09", []),
    ],
)
def test_remedies_begin_on_the_day_after_the_deadline(duty, met_on, on, found):
    assert deadlines.remedies(Duty(duty), TODAY, met_on and day(met_on), day(on)) == found


def found(duty, term_ends_on="2025-01-15", on=TODAY, **file):
    all_found = implied(ItemFile(item=item(), **file), term_ends_on=day(term_ends_on), on=on)
    return [(str(one.due_on), str(one.met_on or "")) for one in all_found if one.duty == duty]


def policy(number=1, its_cover=None, concluded_on="2024-01-15", **fields):
    return PolicyFile(
        id=number, cover=its_cover or cover(), concluded_on=day(concluded_on), **fields
    )


def test_only_a_policy_shorter_than_the_credit_needs_renewal():
    assert found("renewal", "2025-01-01", policies=[policy()]) == [("2024-12-21", "")]
    assert found("renewal", "2024-12-31", policies=[policy()]) == []


def test_a_policy_beside_another_does_not_renew_it():
    longer = policy(2, cover(ends_on="2025-06-30"), copy_received_on=TODAY)
    later = policy(3, cover("140", "2025-01-01", "2025-12-31"), copy_received_on=TODAY)
    assert found("renewal", policies=[policy(), longer]) == [("2024-12-21", "")]
    assert found("renewal", policies=[policy(), later]) == [("2024-12-21", "2024-03-01")]


def test_the_copy_of_a_policy_older_than_the_pledge_is_counted_from_the_pledge():
    assert found("policy-copy", policies=[policy(concluded_on="2023-06-01")]) == [
        ("2024-01-22", "")
    ]


def test_premiums_run_to_the_policys_end_and_proof_is_due_only_once_requested():
    paid = {day("2024-01-31"): day("2024-01-30"), day("2024-04-30"): day("2024-05-03")}
    terms = {"first_premium_on": day("2024-01-31"), "months_between_premiums": 3}
    policies = [policy(**terms, premiums_paid=paid, proof_requested_on=day("2024-02-01"))]
    due = [on for on, _ in found("premium", policies=policies)]
    assert due == ["2024-01-31", "2024-04-30", "2024-07-31", "2024-10-31"]
    assert found("premium-proof", policies=policies) == [("2024-05-04", "")]


@pytest.mark.parametrize(
    ("reports_on", "due"),
    [
        ([], [("2024-04-02", "")]),
        (["2023-01-10"], [("2024-04-02", "")]),
        (["2024-01-10"], [("2024-07-10", "")]),
        (["2024-01-10", "2024-07-01"], [("2024-07-10", "2024-07-01"), ("2025-01-01", "")]),
    ],
)
def test_on_request_a_report_is_due_six_months_after_the_last(reports_on, due):
    reports = list(map(day, reports_on))
    assert found("revaluation", reports_on=reports) == []
    asked = {"revaluation_requested_on": day("2024-03-08")}
    assert found("revaluation", reports_on=reports, **asked) == due


@pytest.mark.parametrize(("on", "due"), [("2024-12-21", []), ("2024-12-22", [("2025-01-01", "")])])
def test_a_coming_gap_is_a_deadline_from_ten_days_before(on, due):
    assert found("insurance", on=day(on), policies=[policy()]) == due
    assert found("insurance", "2024-12-31", on=day(on), policies=[policy()]) == []
