"""A stand-in is settled whatever hid it. A figure is out on the 10th of the next month."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import codec
from core.dates import Month
from indexation.rules.formula.facts import Past
from tests.support.formula import codes, formula, monthly, outcomes

MARCH, APRIL, MAY, JUNE = "2022-03-20", "2022-04-20", "2022-05-20", "2022-06-20"


def certified(terms, index, *days, due_on):
    """Of 1,000 each, on its own month's figure. The last has no amount, and only settles."""
    own_month = {"applies_to": "payments", "end": {"lag_months": 0}, "provisional": True}
    bills = [{"on": on, "amount": "1000"} for on in days[:-1]] + [{"on": days[-1], "amount": "0"}]
    return outcomes(formula(**own_month | terms), index, *bills, due_on=due_on)


def totals(found):
    return [one.adjustment.total if one.adjustment else None for one in found]


@pytest.mark.parametrize(
    ("terms", "index", "due_on", "expected"),
    [
        # February's 110 beats the stand-in of 120. April turns out lower, or does not.
        ({"when_late": "lower"}, (100, 110, 120, 104), "2022-02-28", [100, -60]),
        ({"when_late": "lower"}, (100, 110, 120, 130), "2022-02-28", [100, 0]),
        # The stand-in of 105 wins, and then February's 110 does.
        ({"when_late": "lower"}, (100, 110, 105, 130), "2022-02-28", [50, 50]),
        # February's 102 is below the threshold, and April's 90 is not.
        (
            {"when_late": "lower", "threshold_percent": "5"},
            (100, 102, 120, 90),
            "2022-02-28",
            [None, -100],
        ),
        (
            {"when_late": "lower", "floor_percent": "0"},
            (100, 110, 120, 90),
            "2022-02-28",
            [100, -100],
        ),
        # The due day's own month is April.
        ({"when_late": "lower"}, (100, 110, 120, 125), "2022-04-05", [200, 50]),
        ({"when_late": "frozen"}, (100, 110, 120, 125), "2022-04-05", [200, 50]),
        ({"when_late": "no-rise"}, (100, 110, 120, 90), "2022-02-28", [0, -100]),
        ({"floor_percent": "0"}, (100, 110, 90, 107), None, [0, 70]),
        ({"cap_percent": "10"}, (100, 110, 120, 107), None, [100, -30]),
    ],
)
def test_april_s_certificate_is_provisional_until_april_is_out(terms, index, due_on, expected):
    found = certified(terms, monthly(*index), APRIL, MAY, due_on=due_on)
    assert totals(found) == expected
    assert (found[0].provisional, codes(found[0].warnings)) == (True, ["provisional"])
    assert found[0].warnings[0].values["due_month"] == Month(2022, 4)


def test_a_frozen_factor_that_is_out_needs_no_stand_in():
    index = monthly(100, 110, 120, 90)
    found = certified({"when_late": "frozen"}, index, APRIL, MAY, due_on="2022-02-28")
    assert (totals(found), found[0].provisional) == ([100, 0], False)


def test_a_certificate_under_the_due_day_s_factor_waits_for_its_own_month():
    """July is 135, August 140, September 138 and October 133."""
    index = monthly(100, 102, 110, 118, 125, 131, 135, 140, 138, 133)
    days = ["2022-09-30", "2022-10-31", "2022-11-25"]
    found = certified({"when_late": "lower"}, index, *days, due_on="2022-07-31")
    assert totals(found) == [350, 350, -20]


@pytest.mark.parametrize(
    ("february", "march", "expected"),
    [(110, 95, [100, 0, -200]), (90, 105, [-100, -100, 250])],
)
def test_no_rise_holds_when_a_percentage_inside_the_interval_is_settled(february, march, expected):
    """Both take March's percentage, and only the second is late: -50 and -50, or 50 and 0."""
    terms, index = {"interval_months": 6, "when_late": "no-rise"}, monthly(100, february, march)
    found = certified(terms, index, MARCH, "2022-04-05", APRIL, due_on="2022-03-31")
    assert (totals(found), found[1].provisional) == (expected, True)
    assert codec.restore(Past, codec.dump(found[1].after)) == found[1].after


def test_no_rise_holds_when_a_percentage_inside_the_interval_is_revised():
    terms = {"interval_months": 6, "when_late": "no-rise", "follows_revisions": True}
    index = monthly(100, 100, 90, revised=[("2022-03", "105", "2022-06-10")])
    terms["end"] = {"lag_months": 1}
    found = certified(terms, index, APRIL, MAY, JUNE, due_on="2022-04-30")
    assert totals(found) == [-100, -100, 150 + 100]


@settings(max_examples=30, deadline=None)
@given(
    st.lists(st.integers(80, 120), min_size=5, max_size=5),
    st.sampled_from(["lower", "frozen", "no-rise"]),
    st.sampled_from([{}, {"threshold_percent": "5"}, {"floor_percent": "0"}]),
    st.sampled_from(["2022-02-28", "2022-04-05"]),
)
def test_late_certificates_end_at_what_waiting_for_each_figure_gives(values, late, more, due_on):
    terms, index = {"when_late": late} | more, monthly(100, *values)
    early = certified(terms, index, MARCH, APRIL, MAY, JUNE, due_on=due_on)
    bills = [{"on": JUNE, "period_ends_on": on, "amount": "1000"} for on in (MARCH, APRIL, MAY)]
    waiting = formula(applies_to="payments", end={"lag_months": 0}, **terms)
    assert early[-1].after.paid == outcomes(waiting, index, *bills, due_on=due_on)[-1].after.paid
