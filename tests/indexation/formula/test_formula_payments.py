"""Certificates of 1,000 on a contract of 10,000. A figure is out on the 10th of the next month."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import codec
from core.dates import Month
from indexation.rules.formula.facts import Past
from tests.support.formula import codes, formula, monthly, outcomes

MARCH, APRIL, MAY, JUNE = "2022-03-20", "2022-04-20", "2022-05-20", "2022-06-20"
OWN_MONTH = {"end": {"lag_months": 0}, "provisional": True}


def certified(terms, index, *days, **known):
    given = [{"amount": "1000"} | ({"on": one} if isinstance(one, str) else one) for one in days]
    return outcomes(formula(applies_to="payments", **terms), index, *given, **known)


def adjustments(found):
    return [str(one.adjustment.total) if one.adjustment else one.reasons[0] for one in found]


def test_a_payment_always_counts_from_the_first_start():
    assert adjustments(certified({}, monthly(100, 110, 121), MARCH, APRIL)) == ["100.00", "210.00"]


def test_the_end_counts_from_the_period_and_the_review_day_decides_what_is_out():
    days = [
        {"on": on, "period_ends_on": "2022-02-28"} for on in ("2022-03-09", "2022-03-10", APRIL)
    ]
    found = certified({"end": {"lag_months": 0}}, monthly(100, 110, 121), *days)
    assert adjustments(found) == ["figure-missing", "100.00", "100.00"]


def test_a_payment_inside_the_interval_takes_the_last_percentage():
    terms, index = {"wait_months": 2, "interval_months": 2}, monthly(100, 110, 120, 130)
    found = certified(terms, index, "2022-03-19", MARCH, "2022-05-19", MAY)
    assert adjustments(found) == ["too-early", "100.00", "100.00", "300.00"]
    assert found[-1].after.reviews == 2


def test_a_late_payment_inside_the_interval_gets_no_rise():
    terms = {"interval_months": 6, "when_late": "no-rise"}
    found = certified(terms, monthly(100, 110, 120), MARCH, APRIL, due_on=MARCH)
    assert adjustments(found) == ["100.00", "0.00"]


def test_the_total_cap_holds_the_sum_either_way_and_a_fall_makes_room():
    found = certified(
        {"total_cap_percent": "2.5"}, monthly(100, 120, 120, 90, 40), MARCH, APRIL, MAY, JUNE
    )
    assert adjustments(found) == ["200.00", "50.00", "-100.00", "-400.00"]
    assert [one.adjustment.cap_left for one in found] == [50, 0, 100, 500]


def test_the_total_cap_is_never_rounded_up():
    found = certified({"total_cap_percent": "1"}, monthly(100, 120), MARCH, contract_value="999.99")
    assert adjustments(found) == ["9.99"]


def test_each_bill_follows_its_own_formula():
    terms = {"groups": [{"name": "Roads", "components": [{"series": "a", "weight": "0.8"}]}]}
    found = certified(terms, monthly(100, 110), MARCH, {"on": MARCH, "group": "Roads"})
    assert adjustments(found) == ["100.00", "80.00"]
    assert found[1].applied_percent == 8


def test_the_first_payment_after_a_figure_is_out_carries_the_difference():
    found = certified(OWN_MONTH, monthly(100, 110, 120, 125), MARCH, "2022-04-09", "2022-04-10")
    assert adjustments(found) == ["100.00", "100.00", "300.00"]
    assert (found[0].provisional, codes(found[0].warnings)) == (True, ["provisional"])
    (correction,) = found[2].adjustment.corrections
    assert (str(correction.payment_on), correction.difference) == (MARCH, 100)
    assert [str(one.on) for one in found[2].after.open_payments] == ["2022-04-09", "2022-04-10"]
    assert codec.restore(Past, codec.dump(found[2].after)) == found[2].after


def test_a_difference_is_carried_inside_the_total_cap_and_before_the_payment_s_own():
    found = certified(
        OWN_MONTH | {"total_cap_percent": "2.5"}, monthly(100, 110, 120), MARCH, APRIL
    )
    assert (found[1].adjustment.own, found[1].adjustment.total) == (50, 150)


def test_a_provisional_payment_below_the_threshold_is_paid_once_its_figure_passes():
    found = certified(OWN_MONTH | {"threshold_percent": "5"}, monthly(100, 104, 110), MARCH, APRIL)
    assert adjustments(found) == ["below-threshold", "200.00"]


def test_nothing_stands_in_for_a_missing_start():
    assert adjustments(certified(OWN_MONTH, monthly(100), "2022-02-09")) == ["figure-missing"]


@pytest.mark.parametrize(
    ("follows", "expected"),
    [(True, ["100.00", "180.00", "300.00"]), (False, ["100.00", "200.00", "300.00"])],
)
def test_a_revision_is_carried_once_and_only_where_the_clause_follows_it(follows, expected):
    index = monthly(100, 110, 120, 130, revised=[("2022-02", "108", "2022-04-10")])
    found = certified({"follows_revisions": follows}, index, MARCH, APRIL, MAY)
    assert adjustments(found) == expected


def test_a_revision_takes_back_nothing_that_the_cap_had_already_withheld():
    index = monthly(100, 150, 100, revised=[("2022-02", "140", "2022-04-10")])
    found = certified({"follows_revisions": True, "total_cap_percent": "3"}, index, MARCH, APRIL)
    assert adjustments(found) == ["300.00", "0.00"]


INDICES = st.lists(st.integers(50, 200), min_size=3, max_size=8)


def after_each_month(values):
    return [str((Month(2022, 2) + at).day(20)) for at in range(len(values))]


@settings(max_examples=25, deadline=None)
@given(INDICES, st.integers(0, 20))
def test_adjustments_never_leave_the_total_cap(values, cap):
    terms = OWN_MONTH | {"total_cap_percent": str(cap)}
    paid = Decimal(0)
    for one in certified(terms, monthly(*values), *after_each_month(values)):
        paid += one.adjustment.total
        assert abs(paid) <= 100 * cap


@settings(max_examples=25, deadline=None)
@given(INDICES)
def test_provisional_payments_end_at_what_waiting_for_each_figure_gives(values):
    days, index = after_each_month(values), monthly(*values)
    last = {"on": days[-1], "amount": "0"}
    early = certified(OWN_MONTH, index, *days[:-1], last)
    waited = certified({}, index, *days[1:])
    assert early[-1].after.paid == waited[-1].after.paid


def test_the_working_shows_enough_decimals_to_redo_a_large_adjustment():
    (found,) = certified({}, monthly(300, 310), {"on": MARCH, "amount": "9000000"})
    values = found.steps[-1].values
    assert round(values["amount"] * values["applied"] / 100, 2) == values["adjustment"] == 300_000


def credit(amount, of, on=JUNE):
    return {"on": on, "amount": f"-{amount}", "period_ends_on": of}


CAPPED = {"total_cap_percent": "2.5"}


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (credit(500, APRIL), "0.00"),  # 200 + 50 − 100 all the same
        (credit(900, APRIL), "-30.00"),  # 200 + 20 − 100
        (credit(1000, MARCH), "-50.00"),  # 0 + 200 − 100
        (credit(1000, MAY), "100.00"),  # 200 + 50
    ],
)
def test_a_credit_gives_what_would_have_stood_without_the_amount(given, expected):
    found = certified(CAPPED, monthly(100, 120, 120, 90, 130), MARCH, APRIL, MAY, given)
    assert adjustments(found) == ["200.00", "50.00", "-100.00", expected]


def test_a_credit_takes_the_percentage_that_was_paid_and_is_no_review():
    found = certified({"most_reviews": 1}, monthly(100, 110, 150), MARCH, credit(400, MARCH, APRIL))
    assert (adjustments(found), found[1].after.reviews) == (["100.00", "-40.00"], 1)


@pytest.mark.parametrize(("amount", "expected"), [("-400", "0.00"), ("-800", "-150.00")])
def test_a_negative_period_first_uses_up_what_the_cap_withheld(amount, expected):
    """500 was due and 250 paid. Less 200 is still over the cap, and less 400 is 100."""
    found = certified(CAPPED, monthly(100, 150, 150), MARCH, {"on": APRIL, "amount": amount})
    assert adjustments(found) == ["250.00", expected]


@pytest.mark.parametrize(("final", "expected"), [(132, "0.00"), (120, "-70.00")])
def test_a_credited_provisional_payment_is_settled_on_what_stands(final, expected):
    """900 stands: at 32% it is over the cap, and at 20% it gives 180."""
    days = MARCH, credit(100, MARCH, "2022-03-25"), {"on": APRIL, "amount": "0"}
    found = certified(OWN_MONTH | CAPPED, monthly(100, 130, final), *days)
    assert adjustments(found) == ["250.00", "0.00", expected]


@settings(max_examples=25, deadline=None)
@given(INDICES, st.integers(0, 8), st.integers(0, 1), st.integers(1, 1000))
def test_a_credit_ends_at_the_sum_of_a_smaller_certificate(values, cap, at, amount):
    terms, index = OWN_MONTH | {"total_cap_percent": str(cap)}, monthly(*values)
    *days, last = after_each_month(values)[1:]
    at, end = min(at, len(days) - 1), {"on": last, "amount": "0"}
    smaller = [*days[:at], {"on": days[at], "amount": str(1000 - amount)}, *days[at + 1 :]]
    credited = certified(terms, index, *days, credit(amount, days[at], days[-1]), end)
    assert credited[-1].after.paid == certified(terms, index, *smaller, end)[-1].after.paid
