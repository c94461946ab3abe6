"""Section 4: days, fixings and the days on which interest falls due."""

from decimal import Decimal

import pytest

from lending.rules.market import Market
from lending.rules.results import Standing
from tests.support.loans import credit, dated, day, dues, event, limit, market, play

DRAWN = event("drawdown", "2024-01-15", "36000")


def variable(series="euribor-3m", months=3, **fields):
    return {"series": series, "margin_percent": "2", "period_months": months, **fields}


def fixings(outcome):
    return {str(one.on): str(one.figure_on) for one in outcome.fixings}


def first_fixing(on, interest, rates=None):
    terms = limit(in_force_on=on, interest=interest, maturity_on="2025-12-31")
    return play(terms, until=on, rates=rates).fixings[0]


def test_the_payout_day_counts_and_the_repayment_day_does_not():
    outcome = play(limit(), DRAWN, event("repayment", "2024-01-16", "36000"))
    assert dues(outcome, "interest") == {"2024-01-31": "10.00"}


def test_only_the_annuity_counts_thirty_day_months():
    assert dues(play(credit(), DRAWN), "interest")["2024-02-15"] == "310.00"
    assert dues(play(credit(method="annuity"), DRAWN), "interest")["2024-02-15"] == "300.00"


@pytest.mark.parametrize(
    ("paid_out_on", "interest"),
    [("2024-01-31", "300.00"), ("2024-01-30", "290.00"), ("2024-02-01", "280.00")],
)
def test_a_month_of_the_grid_is_thirty_days_and_any_other_stretch_30e_360(paid_out_on, interest):
    terms = credit(method="annuity", first_payment_on="2024-02-29", payment_day=31)
    outcome = play(terms, event("drawdown", paid_out_on, "36000"))
    assert dues(outcome, "interest")["2024-02-29"] == interest


def test_a_day_never_lies_past_the_end_of_its_period():
    # 30E/360 puts 30 March 31 days after 29 February, in a period of 30.
    terms = credit(method="annuity", first_payment_on="2024-03-31")
    payouts = event("drawdown", "2024-02-29", "18000"), event("drawdown", "2024-03-30", "18000")
    assert dues(play(terms, *payouts), "interest")["2024-03-31"] == "150.00"


def test_flexible_interest_is_due_at_month_end_for_the_days_before_it():
    terms = credit(method="flexible", repayments=dated({"2024-03-10": "36000"}))
    assert dues(play(terms, DRAWN), "interest") == {
        "2024-01-31": "160.00",
        "2024-02-29": "290.00",
        "2024-03-10": "100.00",
    }


def test_the_last_part_month_of_a_flexible_credit_is_due_on_the_agreed_date():
    agreed = {"repayments": dated({"2024-03-10": "36000"}), "last_interest_on": "2024-04-05"}
    interest = dues(play(credit(method="flexible", **agreed), DRAWN), "interest")
    assert list(interest.items())[2:] == [("2024-04-05", "100.00")]


def test_a_limits_interest_includes_the_months_last_day():
    assert dues(play(limit(), DRAWN), "interest")["2024-01-31"] == "170.00"


@pytest.mark.parametrize(("figure", "rate"), [("-0.001", "2"), ("0", "2"), ("0.001", "2.001")])
def test_a_negative_benchmark_counts_as_zero(figure, rate):
    rates = market({"euribor-3m": {"2024-01-12": figure}})
    assert first_fixing("2024-01-15", variable(), rates).rate_percent == Decimal(rate)


@pytest.mark.parametrize(
    ("start_on", "lag", "figure_on"),
    [
        ("2024-01-17", "calendar", "2024-01-15"),
        ("2024-01-16", "calendar", "2024-01-12"),
        ("2024-01-15", "calendar", "2024-01-12"),
        ("2024-01-15", "business", "2024-01-11"),
        ("2024-04-03", "calendar", "2024-03-28"),  # Good Friday and Easter Monday
        ("2024-02-18", "calendar", "2024-02-16"),  # a holiday in Lithuania only
    ],
)
def test_a_longer_period_takes_the_figure_of_two_days_before(start_on, lag, figure_on):
    assert first_fixing(start_on, variable(fixing_lag=lag)).figure_on == day(figure_on)


@pytest.mark.parametrize(
    ("series", "on", "read", "figure_on"),
    [
        ("estr", "2024-01-16", "estr", "2024-01-15"),
        ("estr", "2024-01-15", "estr", "2024-01-12"),
        ("estr", "2024-01-14", "estr", "2024-01-11"),
        ("eonia", "2019-09-30", "eonia", "2019-09-30"),
        ("eonia", "2019-10-02", "eonia", "2019-10-01"),
        ("eonia", "2022-01-02", "eonia", "2021-12-30"),
        ("eonia", "2022-01-03", "estr", "2021-12-31"),
    ],
)
def test_overnight_takes_the_rate_published_that_day(series, on, read, figure_on):
    fixing = first_fixing(on, variable(series, 0))
    assert (fixing.series, fixing.figure_on) == (read, day(figure_on))


def test_eonias_spread_is_added_before_the_floor():
    rates = market({"estr": {"2022-09-13": "-0.083"}})
    assert first_fixing("2022-09-14", variable("eonia", 0), rates).rate_percent == Decimal("2.002")


def test_a_successor_serves_the_periods_that_start_on_or_after_its_day():
    successor = {"on": "2024-01-16", "series": "sofr", "spread_percent": "0.26"}
    rates = market({"libor": {"2024-01-12": "5"}, "sofr": {"2024-04-12": "4"}})
    terms = limit(interest=variable("libor", successor=successor))
    outcome = play(terms, rates=rates, until="2024-04-15")
    assert [str(one.rate_percent) for one in outcome.fixings] == ["7", "6.26"]


def test_periods_run_from_the_first_payout_or_from_entry_into_force():
    payout = event("drawdown", "2024-01-31", "36000")
    outcome = play(credit(interest=variable(months=1)), payout, until="2024-04-30")
    assert list(fixings(outcome)) == ["2024-01-31", "2024-02-29", "2024-03-31", "2024-04-30"]
    outcome = play(limit(interest=variable()), payout, until="2024-04-30")
    assert list(fixings(outcome)) == ["2024-01-15", "2024-04-15"]


def test_periods_may_be_counted_in_days():
    outcome = play(limit(interest=variable(months=None, period_days=30)), until="2024-03-15")
    assert list(fixings(outcome)) == ["2024-01-15", "2024-02-14", "2024-03-15"]


def test_periods_start_anew_from_maturity_only_if_the_credit_is_unpaid():
    terms = credit(interest=variable(), maturity_on="2024-05-20")
    assert list(fixings(play(terms, DRAWN, until="2024-09-01"))) == ["2024-01-15", "2024-04-15"]
    late = play(terms, DRAWN, until="2024-09-01", recorded=True)
    assert list(fixings(late))[2:] == ["2024-05-20", "2024-08-20"]


def test_a_gap_is_missing_and_what_follows_the_last_figure_is_projected():
    figures = {day("2024-01-12"): Decimal(3), day("2024-04-15"): Decimal(4)}
    rates = Market({"euribor-3m": figures}, shift_percent=Decimal(1))
    outcome = play(limit(interest=variable()), DRAWN, rates=rates, until="2024-07-31")
    assert [one.standing for one in outcome.fixings] == ["published", "missing", "projected"]
    assert outcome.fixings[-1].rate_percent == 4 + 1 + 2
    assert [(one.standing, str(one.figure_on)) for one in outcome.doubts] == [
        (Standing.MISSING, "2024-04-12"),
        (Standing.PROJECTED, "2024-07-12"),
    ]
    assert [due.projected for due in outcome.dues] == [False] * 3 + [True] * 4


def test_a_fixing_that_changes_nothing_leaves_the_instalment_alone():
    rates = market({"euribor-3m": {"2024-01-12": "-0.5", "2024-04-12": "-0.4"}})
    outcome = play(credit(method="annuity", interest=variable()), DRAWN, rates=rates)
    assert [step.code for step in outcome.steps].count("loan.solved.annuity") == 1


def test_a_new_margin_keeps_the_running_periods_benchmark():
    rates = market({"euribor-3m": {"2024-01-12": "3", "2024-01-30": "9"}})
    dearer = event("amendment", "2024-02-01", interest=variable(margin_percent="2.5"))
    outcome = play(limit(interest=variable()), dearer, rates=rates, until="2024-02-01")
    assert outcome.position.rate_percent == Decimal("5.5")


def test_interest_on_overdue_principal_comes_on_top_of_the_annuitys_instalment():
    on_time, late = (play(credit(method="annuity"), DRAWN, recorded=flag) for flag in (False, True))
    assert dues(late, "principal") == dues(on_time, "principal")
    assert dues(late, "interest")["2024-03-15"] == "300.00"


def test_after_maturity_interest_falls_due_monthly():
    terms = credit(maturity_on="2024-04-15", months_between_payments=2)
    interest = dues(play(terms, DRAWN, recorded=True, until="2024-06-15"), "interest")
    assert list(interest.items())[2:] == [("2024-05-15", "300.00"), ("2024-06-15", "310.00")]
