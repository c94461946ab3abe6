"""Section 2: payouts and their conditions."""

import pytest

from tests.support.loans import credit, dated, dues, event, limit, market, moved, play, refused

DRAWN = event("drawdown", "2024-01-15", "36000")
HALF = event("drawdown", "2024-01-15", "18000")


def test_a_payout_needs_every_condition_precedent():
    payout = event("drawdown", "2024-01-15", "100", unmet_conditions=["2.1.2", "2.1.5"])
    assert refused(credit(), payout) == ("unmet_conditions", "2.1.2, 2.1.5")


def test_an_overdue_payment_bars_a_payout_from_the_day_after_it_fell_due():
    on_the_day = event("drawdown", "2024-02-15", "100")
    assert len(moved(play(credit(), HALF, on_the_day, recorded=True), "payout")) == 2
    after = event("drawdown", "2024-02-16", "100")
    assert refused(credit(), HALF, after, recorded=True) == ("on", "2.1.6")


@pytest.mark.parametrize(
    ("payments", "allowed"), [([event("payment", "2024-02-16", "3155")], False), ([], True)]
)
def test_arrears_paid_that_day_or_allowed_by_the_agreement_bar_nothing(payments, allowed):
    payout = event("drawdown", "2024-02-16", "100", arrears_allowed=allowed)
    outcome = play(credit(), HALF, payout, *payments, recorded=True)
    assert moved(outcome, "payout")[-1] == ("2024-02-16", "100.00")


@pytest.mark.parametrize("terms", [credit(), limit()])
def test_a_payout_may_take_the_unused_credit_and_not_a_cent_more(terms):
    outcome = play(terms, HALF, event("drawdown", "2024-01-20", "18000"), until="2024-01-20")
    assert outcome.position.unused == 0
    assert refused(terms, HALF, event("drawdown", "2024-01-20", "18000.01")) == ("amount", "2.2")


def test_payouts_run_from_entry_into_force_through_the_last_granting_day():
    assert moved(play(credit(), event("drawdown", "2024-03-31", "100")), "payout")
    assert refused(credit(), event("drawdown", "2024-04-01", "100")) == ("on", "1.21")
    assert refused(credit(), event("drawdown", "2024-01-14", "100")) == ("on", "")


def test_a_business_credit_is_not_paid_out_on_the_day_of_its_last_repayment():
    terms = credit(last_granting_on="2024-07-15")
    assert refused(terms, event("drawdown", "2024-07-15", "100")) == ("on", "1.21")


def test_an_expense_may_be_refinanced_up_to_365_days_before_entry_into_force():
    def payout(paid_on):
        return event("drawdown", "2024-03-01", "100", refinances_paid_on=paid_on)

    assert moved(play(credit(), payout("2023-01-15")), "payout")
    assert refused(credit(), payout("2023-01-14")) == ("refinances_paid_on", "2.3.2")


def test_repaid_business_credit_is_not_lent_again():
    assert refused(credit(), DRAWN, event("drawdown", "2024-03-20", "0.01")) == ("amount", "2.2")


def test_a_later_tranche_is_shared_over_the_dates_then_left():
    outcome = play(credit(), HALF, event("drawdown", "2024-02-15", "10000"))
    assert list(dues(outcome, "principal").values()) == ["3000.00"] + ["5000.00"] * 5


def test_undrawn_linear_credit_comes_off_all_repayments_in_proportion():
    assert list(dues(play(credit(), HALF), "principal").values()) == ["3000.00"] * 6


def test_undrawn_flexible_credit_comes_off_the_last_repayments():
    agreed = dated({"2024-05-15": "12000", "2024-06-15": "12000", "2024-07-15": "12000"})
    outcome = play(credit(method="flexible", repayments=agreed), HALF)
    assert dues(outcome, "principal") == {"2024-05-15": "12000.00", "2024-06-15": "6000.00"}


def test_a_payout_in_another_currency_is_changed_at_that_days_rate():
    payout = event("drawdown", "2024-01-16", "1000.50", currency="USD")
    rates = market(USD={"2024-01-15": "0.9", "2024-01-16": "0.91"})
    assert moved(play(credit(), payout, rates=rates), "payout") == [("2024-01-16", "910.46")]


def test_yesterdays_exchange_rate_does_not_stand_in_but_fridays_holds_over_the_weekend():
    rates = market(USD={"2024-01-19": "0.9"})
    sunday, monday = (event("drawdown", f"2024-01-{on}", "100", currency="USD") for on in (21, 22))
    assert moved(play(credit(), sunday, rates=rates), "payout") == [("2024-01-21", "90.00")]
    assert refused(credit(), monday, rates=rates) == ("exchange_rate", "2.8")


def test_between_two_foreign_currencies_the_rate_is_crossed_through_the_euro():
    rates = market(USD={"2024-01-15": "0.9"}, GBP={"2024-01-15": "1.17"})
    payout = event("drawdown", "2024-01-15", "100", currency="GBP")
    outcome = play(credit(currency="USD"), payout, rates=rates)
    assert moved(outcome, "payout") == [("2024-01-15", "130.00")]


def test_the_bank_owes_default_interest_only_past_its_three_working_days():
    def claim(granted_on):
        fields = {"ordered_on": "2024-02-14", "granted_on": granted_on}
        return event("late_payout", "2024-03-01", "10000", **fields)

    # 16 February is a holiday, so the three days are the 15th, 19th and 20th.
    terms = credit(default_interest_daily_percent="0.05")
    assert refused(terms, claim("2024-02-20")) == ("granted_on", "2.3")
    assert moved(play(terms, claim("2024-02-21")), "compensation") == [("2024-03-01", "5.00")]
    assert moved(play(terms, claim("2024-02-26")), "compensation") == [("2024-03-01", "30.00")]


def test_the_banks_three_days_start_no_sooner_than_entry_into_force():
    claim = event(
        "late_payout", "2024-03-01", "10000", ordered_on="2023-01-02", granted_on="2024-01-19"
    )
    outcome = play(credit(default_interest_daily_percent="0.05"), claim)
    assert moved(outcome, "compensation") == [("2024-03-01", "5.00")]
