"""What holds for any terms and figures. The examples are seeded in conftest."""

import json
from dataclasses import replace
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal, localcontext

from hypothesis import given
from hypothesis import strategies as st

from core.dates import Month, months_through
from indexation.rules.frozen import Calculation, freeze, thaw
from indexation.rules.recalculation import holds_until, recalculate
from indexation.rules.terms import INDEX_RATIO, INFLATION_EXCESS, Facts
from tests.support.indexation import figure, on_the_tenth, published, run_rule

MONTHS = [str(month) for month in months_through(Month(2020, 1), Month(2024, 12))]
STEADY = published(*(figure(month, 100 + 2 * n) for n, month in enumerate(MONTHS)))

indices = st.decimals("50", "250", places=2)
rates = st.just(Decimal("0.0000")) | st.decimals("0.0003", "1000000", places=4)
days = st.dates(date(2020, 1, 1), date(2022, 12, 31))


def terms_like(standard):
    return st.builds(
        replace,
        st.just(standard),
        wait_months=st.integers(0, 14),
        threshold_percent=st.decimals("0.1", "30", places=1),
        threshold_inclusive=st.booleans(),
        change_decimals=st.none() | st.integers(0, 3),
        rate_decimals=st.none() | st.integers(0, 4),
        share_percent=st.decimals("0", "100", places=0),
        cap_percent=st.none() | st.decimals("0", "40", places=1),
    )


any_terms = terms_like(INDEX_RATIO) | terms_like(INFLATION_EXCESS)


def ratio(start, end, terms=INDEX_RATIO, **more):
    figures = on_the_tenth({"2021-01": start, "2022-06": end})
    return run_rule(figures, "2021-01-14", "2022-07-25", terms, **more)


@given(indices, indices, rates)
def test_a_new_rate_is_the_old_one_times_the_ratio_of_the_indices(start, end, rate):
    with localcontext(prec=60):
        expected = (rate * end / start).quantize(Decimal("0.0001"), ROUND_HALF_UP)
    qualifies = abs(end - start) * 10 > start
    assert ratio(start, end, rates=(rate,)).rates == ((expected,) if qualifies else ())


@given(st.decimals("-40", "40", places=1), rates)
def test_an_excess_follows_the_formula_of_point_four(inflation, rate):
    x = 10 if inflation > 0 else -10
    expected = (rate * (1 + (inflation - x) / 100)).quantize(Decimal("0.0001"), ROUND_HALF_UP)
    figures = on_the_tenth({"2022-10": inflation})
    result = run_rule(figures, "2022-01-15", "2022-12-20", INFLATION_EXCESS, (rate,))
    assert result.rates == ((expected,) if abs(inflation) >= 10 else ())


@given(terms_like(INDEX_RATIO), indices)
def test_the_qualifying_levels_are_the_first_that_qualify(terms, start):
    result, cent = ratio(start, start, terms), Decimal("0.01")
    assert ratio(start, result.rise_level, terms).eligible
    assert not ratio(start, result.rise_level - cent, terms).eligible
    assert ratio(start, result.fall_level, terms).eligible
    assert not ratio(start, result.fall_level + cent, terms).eligible


@given(terms_like(INDEX_RATIO), indices, indices)
def test_rates_move_with_the_index_and_never_beyond_the_cap(terms, start, end):
    applied = ratio(start, end, terms).applied or 0
    assert applied >= 0 if end >= start else applied <= 0
    assert terms.cap_percent is None or abs(applied) <= terms.cap_percent


@given(any_terms, days)
def test_the_first_possible_day_is_the_first_that_is_not_too_early(terms, starts_on):
    def early(on):
        reasons = run_rule(STEADY, starts_on, on, terms).reasons
        return bool({"too-early", "figure-too-early"} & set(reasons))

    first = run_rule(STEADY, starts_on, starts_on, terms).earliest_on
    assert early(first - timedelta(1))
    assert not early(first)


@given(any_terms, days, st.integers(0, 600))
def test_a_verdict_holds_for_as_long_as_it_says(terms, starts_on, age):
    facts = Facts(starts_on=starts_on, requested_on=starts_on + timedelta(age))
    now = recalculate(terms, facts, STEADY)
    later = recalculate(terms, replace(facts, requested_on=holds_until(facts, now, STEADY)), STEADY)
    assert (later.reasons, later.figures, later.doubt) == (now.reasons, now.figures, now.doubt)


@given(any_terms, days, st.integers(0, 600), rates)
def test_a_stored_calculation_reads_back_exactly(terms, starts_on, age, rate):
    facts = Facts(starts_on=starts_on, requested_on=starts_on + timedelta(age), rates=(rate,))
    made = Calculation(terms, facts, recalculate(terms, facts, STEADY))
    read = thaw(json.loads(json.dumps(freeze(made))))
    assert (read.terms, read.facts, read.result.applied) == (terms, facts, made.result.applied)
    assert freeze(read) == freeze(made)
