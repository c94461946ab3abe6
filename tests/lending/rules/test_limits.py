"""Credit limits and overdrafts."""

from decimal import Decimal

import pytest

from lending.rules.payoff import payoff
from tests.support.loans import (
    credit,
    dated,
    day,
    dues,
    event,
    limit,
    moved,
    overdraft,
    play,
    refused,
    unpaid,
)

DRAWN = event("drawdown", "2024-01-15", "36000")
FREE = {"interest": {"fixed_percent": "0"}}
HALVED = dated({"2024-03-11": "18000"})


def refusal(amount, notified_on="2024-01-22"):
    return event("refusal", "2024-02-01", amount, notified_on=notified_on)


def movement(on, amount, **fields):
    return event("account_movement", on, amount, **fields)


def test_a_repaid_limit_can_be_used_again():
    again = event("repayment", "2024-01-20", "1000"), event("drawdown", "2024-01-20", "1000")
    assert play(limit(), DRAWN, *again, until="2024-01-20").position.outstanding == 36000


@pytest.mark.parametrize(("used", "due"), [("18000", {}), ("18000.01", {"2024-03-10": "0.01"})])
def test_the_excess_is_due_on_the_last_day_of_the_higher_limit(used, due):
    payout = event("drawdown", "2024-01-15", used)
    assert dues(play(limit(limit_schedule=HALVED), payout, until="2024-04-01"), "principal") == due


def test_at_maturity_everything_falls_due():
    terms = limit(
        maturity_on="2024-02-10", last_granting_on="2024-02-05", reservation_fee_percent="1"
    )
    outcome = play(terms, event("drawdown", "2024-01-15", "18000"))
    assert outcome.rows[-1] == (day("2024-02-10"), 18000, 45, Decimal("2.50"), 0)


def test_a_refusal_needs_ten_days_notice_and_no_arrears():
    assert refused(limit(), refusal("100", "2024-01-23")) == ("notified_on", "3.5.1")
    assert refused(limit(), DRAWN, refusal("100"), recorded=True) == ("on", "3.5.3")


def test_a_refused_part_pays_its_fee_through_the_last_granting_day_and_is_gone():
    terms = limit(reservation_fee_percent="1", last_granting_on="2024-03-31")
    assert dues(play(terms, refusal("18000")), "reservation_fee") == {
        "2024-01-31": "17.00",
        "2024-02-01": "30.00",  # 18,000 for 60 days
        "2024-02-29": "14.50",
        "2024-03-31": "15.50",
    }
    payout = event("drawdown", "2024-02-02", "18000.01")
    assert refused(terms, refusal("18000"), payout) == ("amount", "2.2")


@pytest.mark.parametrize(
    ("amount", "fee", "later_limit"),
    [("9000", "9.75", 18000), ("27000", "34.50", 9000), ("36000", "49.50", 0)],
)
def test_the_fee_on_a_refused_part_follows_the_limit_schedule(amount, fee, later_limit):
    # 39 days at the higher limit, and 21 at the lower.
    terms = limit(reservation_fee_percent="1", last_granting_on="2024-03-31", limit_schedule=HALVED)
    outcome = play(terms, refusal(amount), until="2024-03-11")
    assert dues(outcome, "reservation_fee")["2024-02-01"] == fee
    assert outcome.position.limit == later_limit


def test_refusing_a_part_in_use_makes_it_due_and_no_more_than_the_limit_can_be_refused():
    assert dues(play(limit(), DRAWN, refusal("500")), "principal")["2024-02-01"] == "500.00"
    assert refused(limit(), refusal("36000.01")) == ("amount", "3.5")


def test_after_closure_the_last_reservation_fee_is_due_on_the_next_working_day():
    terms = limit(reservation_fee_percent="1", last_granting_on="2024-02-14")
    outcome = play(terms, event("closure", "2024-02-15"))
    assert dues(outcome, "reservation_fee") == {"2024-01-31": "17.00", "2024-02-19": "14.00"}
    assert outcome.position.is_finished
    assert refused(limit(), DRAWN, event("closure", "2024-02-15")) == ("on", "6.4.2")


@pytest.mark.parametrize(
    ("paid", "owed", "owed_back"),
    [
        ("36000", {"interest": "170.00"}, {}),
        ("36100", {"interest": "70.00"}, {}),
        ("36170.01", {}, {"EUR": Decimal("0.01")}),
    ],
)
def test_an_overpaid_limit_covers_other_debts_and_the_rest_is_owed_back(paid, owed, owed_back):
    repayment = event("repayment", "2024-02-05", paid)
    outcome = play(limit(), DRAWN, repayment, recorded=True, until="2024-02-05")
    assert (unpaid(outcome), outcome.position.owed_back) == (owed, owed_back)
    assert moved(outcome, "refund") == []


def test_additional_interest_runs_on_a_missed_reduction_until_it_is_paid():
    terms = limit(limit_schedule=HALVED, additional_interest_percent="4", **FREE)

    def additional(paid_on):
        paid = event("repayment", paid_on, "18000")
        outcome = play(terms, DRAWN, paid, recorded=True, until="2024-03-31")
        return dues(outcome, "additional_interest")

    assert additional("2024-03-10") == {}
    assert additional("2024-03-15") == {"2024-03-31": "10.00"}


def test_a_limit_past_maturity_bears_additional_and_no_default_interest():
    rates = {"additional_interest_percent": "4", "default_interest_daily_percent": "0.1"}
    terms = limit(maturity_on="2024-03-22", **rates, **FREE)
    outcome = play(terms, DRAWN, recorded=True, until="2024-03-31")
    assert unpaid(outcome) == {"principal": "36000.00", "additional_interest": "40.00"}


@pytest.mark.parametrize(
    ("paid_on", "additional"), [("2024-01-31", {}), ("2024-02-03", {"2024-02-29": "12.00"})]
)
def test_unpaid_interest_raises_the_rate_on_all_that_is_used(paid_on, additional):
    paid = event("payment", paid_on, "170")
    terms = limit(additional_interest_percent="4")
    outcome = play(terms, DRAWN, paid, recorded=True, until="2024-02-29")
    assert dues(outcome, "additional_interest") == additional


def test_an_unpaid_administration_fee_raises_no_rate():
    terms = limit(additional_interest_percent="4", administration_fee="100", **FREE)
    outcome = play(terms, DRAWN, recorded=True, until="2024-03-31")
    assert unpaid(outcome) == {"administration_fee": "100.00"}


def test_a_limits_payoff_includes_the_fee_on_the_refused_limit():
    terms = limit(reservation_fee_percent="1", last_granting_on="2024-03-31")
    quote = payoff(terms, [DRAWN], on=day("2024-01-31"))
    assert [str(line.amount) for line in quote.lines] == ["36000.00", "160.00", "61.00"]


def test_an_overdraft_is_the_negative_closing_balance():
    movements = [
        movement("2024-01-15", "4000"),
        movement("2024-01-20", "-90000", id="1"),
        movement("2024-01-20", "50000", id="2"),
        movement("2024-01-25", "40000"),
    ]
    outcome = play(overdraft(), *movements)
    assert moved(outcome, "payout") == [("2024-01-20", "36000.00")]
    assert dues(outcome, "interest") == {"2024-01-31": "50.00"}


def test_a_payout_cannot_take_the_account_below_the_limit():
    payout = event("drawdown", "2024-01-20", "36000.01")
    assert refused(overdraft(), payout) == ("amount", "1.26, 2.2")


@pytest.mark.parametrize(
    ("covered_on", "default_interest"),
    [("2024-01-25", {}), ("2024-01-28", {"2024-01-31": "108.00"})],
)
def test_past_its_period_an_overdraft_bears_default_interest_due_at_month_end(
    covered_on, default_interest
):
    terms = overdraft(overdraft_period_days=10, default_interest_daily_percent="0.1", **FREE)
    movements = movement("2024-01-15", "-36000"), movement(covered_on, "36000")
    outcome = play(terms, *movements, recorded=True, until="2024-03-01")
    assert dues(outcome, "default_interest") == default_interest


def test_past_its_term_an_overdraft_bears_default_and_no_additional_interest():
    rates = {"additional_interest_percent": "4", "default_interest_daily_percent": "0.1"}
    terms = overdraft(maturity_on="2024-03-22", **rates, **FREE)
    outcome = play(terms, movement("2024-01-15", "-1000"), recorded=True, until="2024-03-31")
    assert unpaid(outcome) == {"principal": "1000.00", "default_interest": "10.00"}


@pytest.mark.parametrize(("again_on", "due_on"), [("20", "2024-01-25"), ("21", "2024-01-31")])
def test_a_new_period_starts_only_after_a_day_that_closed_covered(again_on, due_on):
    movements = [
        movement("2024-01-15", "-100"),
        movement("2024-01-20", "100", id="1"),
        movement(f"2024-01-{again_on}", "-50", id="2"),
    ]
    outcome = play(overdraft(overdraft_period_days=10), *movements, until="2024-01-22")
    assert outcome.position.overdraft_due_on == day(due_on)


def test_an_overdraft_pays_nothing_out_once_its_period_is_over():
    terms, first = overdraft(overdraft_period_days=10), movement("2024-01-15", "-100")
    assert len(moved(play(terms, first, movement("2024-01-24", "-1")), "payout")) == 2
    assert refused(terms, first, event("drawdown", "2024-01-25", "1")) == ("on", "1.24")


def from_overdraft(amount, on="2024-01-31"):
    return event("payment", on, amount, channel="overdraft")


def test_the_unused_overdraft_pays_its_own_dues():
    events = movement("2024-01-15", "-18000"), from_overdraft("85")
    position = play(overdraft(), *events, recorded=True, until="2024-01-31").position
    assert (position.outstanding, position.unpaid) == (18085, ())
    full = movement("2024-01-15", "-36000"), from_overdraft("170")
    position = play(overdraft(), *full, recorded=True, until="2024-01-31").position
    assert (position.outstanding, position.overrun) == (36170, 170)


def test_the_unused_overdraft_pays_only_a_limits_interest_and_reservation_fee():
    terms = limit(administration_fee="100")
    outcome = play(terms, DRAWN, from_overdraft("170"), recorded=True, until="2024-01-31")
    assert unpaid(outcome) == {"administration_fee": "100.00"}
    assert refused(terms, DRAWN, from_overdraft("170.01"), recorded=True) == ("amount", "7.4")
    late = from_overdraft("1", "2024-02-15")
    assert refused(credit(), DRAWN, late, recorded=True) == ("channel", "7.4")
