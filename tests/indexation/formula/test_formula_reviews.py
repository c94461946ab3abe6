"""Reviews of rates. A month's figure is out on the 10th of the next month."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest

from core import codec
from core.dates import DAY, Month
from core.steps import Forbidden
from indexation.rules.formula import outlook, timing
from indexation.rules.formula.facts import Facts, LastReview, Past, Window
from indexation.rules.formula.review import review
from indexation.rules.formula.runs import run_until, scheduled_days
from indexation.rules.formula.terms import KEY
from indexation.rules.published import Published
from indexation.rules.terms import Facts as Request
from indexation.rules.watching import watch_of
from tests.support.formula import (
    STARTS_ON,
    codes,
    facts,
    formula,
    monthly,
    occasion,
    outcomes,
    rates,
    series,
)

MARCH, APRIL, MAY = "2022-03-20", "2022-04-20", "2022-05-20"
BELOW = "below-threshold"


def one_review(terms, published, on, past):
    sources = {"a": published}
    return review(terms=terms, facts=facts(), sources=sources, occasion=occasion(on), past=past)


@pytest.mark.parametrize(
    ("terms", "end", "expected"),
    [
        ({"threshold_percent": "5"}, "105", BELOW),
        ({"threshold_percent": "5"}, "105.01", "105.01"),
        ({"threshold_percent": "5"}, "95", BELOW),
        ({"threshold_percent": "5"}, "94.99", "94.99"),
        ({"threshold_percent": "5", "threshold_inclusive": True}, "95", "95.00"),
        ({"threshold_percent": "5", "threshold_inclusive": True}, "104.99", BELOW),
        ({"threshold_points": "6"}, "94", BELOW),
        ({"threshold_points": "6", "threshold_inclusive": True}, "94", "94.00"),
        ({"change_decimals": 1}, "97.75", "97.70"),
        ({"factor_decimals": 2, "factor_rounding": "down"}, "104.99", "104.00"),
        ({"factor_decimals": 2, "factor_rounding": "up"}, "104.01", "105.00"),
        ({"factor_decimals": 2, "factor_rounding": "up"}, "104", "104.00"),
        ({"tiers": [{"from_percent": "4", "share_percent": "50"}]}, "90", "97.00"),
        ({"tiers": [{"from_percent": "4", "share_percent": "50"}]}, "96", "100.00"),
        ({"step": {"every_percent": "6", "gives_percent": "2"}}, "88", "96.00"),
        ({"step": {"every_percent": "6", "gives_percent": "2"}}, "88.01", "98.00"),
        ({"margin_percent": "-1"}, "104", "103.00"),
        ({"floor_percent": "-2"}, "97", "98.00"),
        ({"floor_percent": "-2"}, "99", "99.00"),
        ({"cap_percent": "3"}, "90", "97.00"),
        ({"total_cap_percent": "3.335"}, "110", "103.33"),
        ({"total_cap_percent": "3.335"}, "90", "96.67"),
        ({"pro_rata": True, "margin_percent": "2"}, "110", "102.00"),
    ],
)
def test_one_review_from_an_index_of_100(terms, end, expected):
    assert rates(outcomes(formula(**terms), monthly("100", end), MARCH)) == [expected]


def test_a_fixed_share_is_not_a_share_of_the_change():
    index, share = monthly("100", "120", "144"), [{"series": "a", "weight": "0.85"}]
    assert (
        rates(outcomes(formula(components=share, base="first"), index, MARCH, APRIL))[1] == "137.40"
    )
    assert rates(outcomes(formula(components=share), index, MARCH, APRIL))[1] == "136.89"


def test_pro_rata_counts_whole_months_and_no_more_than_twelve():
    index = monthly("100", *["112"] * 15)
    found = [
        rates(outcomes(formula(pro_rata=True), index, on))[0]
        for on in ("2022-04-19", APRIL, "2023-04-20")
    ]
    assert found == ["102.00", "103.00", "112.00"]


def test_the_first_rates_return_below_the_threshold():
    index, terms = monthly("100", "110", "103", "102"), formula(base="first", threshold_percent="5")
    assert rates(outcomes(terms, index, MARCH, APRIL)) == ["110.00", BELOW]
    found = outcomes(replace(terms, reverts=True), index, MARCH, APRIL, MAY)
    assert rates(found) == ["110.00", "100.00", BELOW]


def test_the_threshold_may_test_the_move_since_the_last_review():
    terms = formula(base="first", threshold_percent="5", test_from="previous")
    found = outcomes(terms, monthly("100", "110", "115.5", "104"), MARCH, APRIL, MAY)
    assert rates(found) == ["110.00", BELOW, "104.00"]


@pytest.mark.parametrize(
    ("keeps_peak", "expected"),
    [(False, ["100.00", "125.00", "137.50"]), (True, ["100.00", "100.00", "110.00"])],
)
def test_a_recovery_is_not_paid_for_where_the_peak_is_kept(keeps_peak, expected):
    terms, index = formula(floor_percent="0", keeps_peak=keeps_peak), monthly(100, 80, 100, 110)
    assert rates(outcomes(terms, index, MARCH, APRIL, MAY)) == expected


@pytest.mark.parametrize(
    ("when_late", "due_on", "index", "expected"),
    [
        ("no-rise", APRIL, (100, 110, 120), "120.00"),
        ("no-rise", "2022-04-19", (100, 110, 120), "100.00"),
        ("no-rise", MARCH, (100, 110, 90), "90.00"),
        ("frozen", MARCH, (100, 110, 120), "110.00"),
        ("frozen", MARCH, (100, 110, 90), "110.00"),
        ("lower", MARCH, (100, 110, 120), "110.00"),
        ("lower", MARCH, (100, 110, 105), "105.00"),
    ],
)
def test_a_late_supplier(when_late, due_on, index, expected):
    found = outcomes(formula(when_late=when_late), monthly(*index), APRIL, due_on=due_on)
    assert rates(found) == [expected]


def test_lateness_takes_back_no_rise_that_was_given_in_time():
    terms = formula(base="first", when_late="no-rise")
    found = outcomes(terms, monthly(100, 110, 120), MARCH, APRIL, due_on=MARCH)
    assert rates(found) == ["110.00", "110.00"]


@pytest.mark.parametrize(
    ("tender_on", "expected"), [("2021-07-24", "110.00"), ("2021-07-23", "137.50")]
)
def test_the_start_moves_to_the_tender_only_after_more_than_180_days(tender_on, expected):
    index = series({"2021-07": "80", "2022-01": "100", "2022-02": "110"})
    found = outcomes(formula(tender_after_days=180), index, MARCH, tender_on=tender_on)
    assert rates(found) == [expected]


def test_the_law_s_terms_warn_of_a_floor_and_of_an_unknown_tender_day():
    terms = formula(tender_after_days=180, warns_of_floor=True, floor_percent="0")
    (found,) = outcomes(terms, monthly(100, 110), MARCH)
    assert codes(found.warnings) == ["floor-against-law", "no-tender-day"]
    (found,) = outcomes(
        replace(terms, floor_percent=None), monthly(100, 110), MARCH, tender_on="2022-01-02"
    )
    assert found.warnings == ()


def test_the_start_and_the_wait_count_from_their_own_days():
    terms = formula(starts_from="tender", waits_from="entry-into-force", wait_months=1)
    days = {"starts_on": None, "concluded_on": "2022-02-05", "in_force_on": "2022-03-20"}
    found = outcomes(
        terms, monthly(100, 110, 120), "2022-04-19", APRIL, tender_on="2022-01-05", **days
    )
    assert rates(found) == ["too-early", "120.00"]
    with pytest.raises(Forbidden) as refusal:
        outcomes(terms, monthly(100, 110, 120), APRIL, **days)
    assert refusal.value.field == "tender_on"


def test_the_contract_s_last_day_is_in_time():
    found = outcomes(formula(), monthly(100, 110), MARCH, "2022-03-21", ends_on=MARCH)
    assert rates(found) == ["110.00", "not-in-force"]


def test_an_end_before_the_start_is_too_early():
    (found,) = outcomes(formula(end={"lag_months": 3}), monthly(100, 110), MARCH)
    assert (found.reasons, codes([found.backwards])) == (("too-early",), ["end-before-start"])


def test_last_october_is_a_year_back_during_october():
    index = series({"2020-10": "100", "2021-10": "110", "2022-10": "130"})
    terms = formula(base="first", start={"month": "2020-10"}, end={"month_of_year": 10})
    assert rates(outcomes(terms, index, "2022-10-31", "2022-11-10")) == ["110.00", "130.00"]


def test_one_index_may_be_read_earlier_than_the_others():
    parts = [
        {"series": "a", "weight": "0.5"},
        {"series": "a", "weight": "0.5", "earlier_months": 1},
    ]
    terms = formula(components=parts, start={"month": "2022-02"})
    assert rates(outcomes(terms, monthly(80, 100, 110), APRIL)) == ["117.50"]


def test_relatives_are_multiplied_from_the_month_after_the_start():
    assert rates(outcomes(formula(), monthly(150, 110, 90, is_relative=True), APRIL)) == ["99.00"]
    gap = series({"2022-01": "150", "2022-03": "90"}, is_relative=True)
    assert outcomes(formula(), gap, APRIL)[0].lacks[0].month == Month(2022, 2)


def test_a_quarterly_relative_counts_once():
    quarters = monthly(*[150] * 3, *[110] * 3, is_relative=True, span_months=3)
    assert rates(outcomes(formula(), quarters, "2022-07-20")) == ["110.00"]


def test_both_ends_come_from_the_base_on_which_the_end_came_out():
    old, new = monthly("100.0", "105.1", base=2015), monthly("50.0", "52.5", base=2025)
    both = Published(replace(old.history, figures=old.history.figures + new.history.figures), 2025)
    (found,) = outcomes(formula(threshold_percent="5"), both, MARCH)
    assert (rates([found]), codes(found.warnings)) == (["105.10"], ["base-decides"])


def test_a_newer_figure_that_is_probably_out_is_awaited_and_then_missing():
    awaited, missing = outcomes(
        formula(base="first"), monthly(100, 110), "2022-04-17", "2022-04-18"
    )
    assert [(doubt.release.month, doubt.awaited) for doubt in awaited.doubts] == [
        (Month(2022, 3), True)
    ]
    assert missing.reasons == ("figure-missing",)


def test_decimals_that_spoil_a_rate_are_a_fault():
    (found,) = outcomes(formula(rate_decimals=2), monthly(100, 110), MARCH, rate="0.004")
    assert codes([found.fault]) == ["decimals-zero"]


def test_a_schedule_does_not_drift_from_month_ends():
    terms, known = (
        formula(trigger="schedule", interval_months=1),
        Facts(starts_on=date(2022, 1, 31)),
    )
    days = scheduled_days(terms, known, date(2022, 4, 30))
    assert [str(day) for day in days] == ["2022-02-28", "2022-03-31", "2022-04-30"]


def test_a_late_signing_delays_a_request_but_not_a_schedule():
    (first,) = outcomes(formula(), monthly(100, 110), MARCH)
    past = first.signed(date(2022, 4, 5))
    asked, scheduled = formula(interval_months=2), formula(trigger="schedule", interval_months=2)
    assert timing.earliest_on(asked, facts(), past) == date(2022, 6, 5)
    assert timing.earliest_on(scheduled, facts(), past) == date(2022, 5, 20)


@pytest.mark.parametrize(("keeps_start", "expected"), [(False, "115.50"), (True, "121.00")])
def test_agreeing_on_less_applies_no_stretch_of_the_index_twice(keeps_start, expected):
    index = monthly(100, 110, 121)
    (first,) = outcomes(formula(), index, MARCH)
    past = first.signed(date(2022, 3, 25), rates={"x": Decimal("105.00")}, keeps_start=keeps_start)
    stored = codec.restore(Past, codec.dump(past))
    assert rates([one_review(formula(), index, APRIL, stored)]) == [expected]


def test_a_review_from_before_ratebook_is_just_a_record():
    day, end = date(2022, 3, 15), Window(Month(2022, 2))
    last = LastReview(on=day, signed_on=day, end=end, next_start=end, rates={"x": Decimal(108)})
    past, index = Past(reviews=1, last=last), monthly(100, 110, 121)
    assert rates([one_review(formula(most_reviews=2), index, APRIL, past)]) == ["118.80"]
    assert rates([one_review(formula(most_reviews=1), index, APRIL, past)]) == ["no-reviews-left"]


def test_a_crossing_takes_each_figure_once_though_two_series_publish():
    terms = formula(trigger="crossing", base="first", test_series="b", threshold_percent="5")
    late = monthly(100, 110, code="b")
    figures = tuple(
        replace(one, published_on=one.published_on.replace(day=25)) for one in late.history.figures
    )
    sources = {"a": monthly(100, 120, 130), "b": Published(replace(late.history, figures=figures))}
    found = run_until(terms=terms, facts=facts(), sources=sources, until=date(2022, 4, 12))
    assert [(str(one.occasion.on), one.applied[""]) for one in found] == [
        ("2022-03-25", Fraction(20))
    ]


@pytest.mark.parametrize(
    ("terms", "day"),
    [
        ({}, 4),
        ({"applies_to": "deliveries"}, 3),
        ({"in_force_from": "request"}, 2),
        ({"in_force_from": "review"}, 1),
    ],
)
def test_the_first_day_of_new_rates(terms, day):
    names = ("reviewed_on", "requested_on", "signed_on")
    days = {name: date(2022, 5, number) for number, name in enumerate(names, 1)}
    assert timing.takes_effect_on(formula(**terms), **days) == date(2022, 5, day)


@pytest.mark.parametrize(
    ("terms", "rise", "fall"),
    [
        ({"threshold_percent": "5"}, "210.01", "189.99"),
        ({"threshold_percent": "5", "threshold_inclusive": True}, "210.00", "190.00"),
        ({"threshold_percent": "5", "change_decimals": 1}, "210.10", "189.90"),
        ({"threshold_points": "6"}, "206.01", "193.99"),
        (
            {"threshold_percent": "10", "components": [{"series": "a", "weight": "0.1"}]},
            "400.01",
            "None",
        ),
    ],
)
def test_the_index_that_would_qualify(terms, rise, fall):
    (found,) = outcomes(formula(**terms), monthly(200, 201), MARCH)
    levels = outlook.qualifying_levels(found.terms, found.measurement)
    assert (str(levels.rise), str(levels.fall)) == (rise, fall)


def test_the_factor_that_would_qualify():
    factors = outlook.qualifying_factors(formula(threshold_percent="5", factor_decimals=3))
    assert (factors.rise, factors.fall) == (Decimal("1.051"), Decimal("0.949"))
    assert outlook.qualifying_factors(formula()) is None


@pytest.mark.parametrize(
    ("terms", "on", "expected"),
    [
        ({}, "2022-03-02", "2022-03-10"),
        ({"wait_months": 2}, "2022-03-12", MARCH),
        ({"end": {"lag_days": 49}}, "2022-03-12", "2022-03-22"),
    ],
)
def test_the_day_on_which_a_verdict_may_change(terms, on, expected):
    sources = {"a": monthly(100, 110, 120)}
    asked = Request(starts_on=STARTS_ON, requested_on=date.fromisoformat(on))
    found = watch_of(KEY).on_day(formula(**terms), asked, sources["a"].alongside(sources))
    assert str(found.holds_until + DAY) == expected


def test_the_factor_month_by_month_stops_at_what_is_published():
    sources = {"a": monthly(100, 110, 120, 130)}
    (found,) = outcomes(formula(components=[{"series": "a", "weight": "0.5"}]), sources, APRIL)
    on = found.occasion.on
    assert outlook.courses(found.terms, found.stretch, sources, Month(2022, 1), on)[""] == [
        (Month(2022, 1), Decimal(1)),
        (Month(2022, 2), Decimal("1.05")),
        (Month(2022, 3), Decimal("1.1")),
    ]


def test_an_estimated_day_is_in_doubt_only_where_it_decides_the_month():
    def doubted(other):
        terms = formula(components=[{"series": code, "weight": "0.5"} for code in "ab"])
        (found,) = outcomes(terms, {"a": monthly(100, 110), "b": other}, "2022-04-05")
        return [doubt.series for doubt in found.doubts]

    march_is_known_to_come_later = monthly(100, 110, 120, code="b")
    assert doubted(march_is_known_to_come_later) == []
    assert doubted(monthly(100, 110, code="b")) == ["a", "b"]
    assert doubted(monthly(100, 110, code="b", is_mean=True)) == ["a"]
