"""Sections 6 and 7: fees, default interest and what a payment covers."""

from decimal import Decimal

import pytest

from tests.support.loans import (
    credit,
    day,
    dues,
    event,
    limit,
    market,
    moved,
    play,
    refused,
    unpaid,
)

DRAWN = event("drawdown", "2024-01-15", "36000")
LATE = credit(default_interest_daily_percent="0.1")


def test_the_administration_fee_is_due_in_euros_on_entry_into_force():
    (due,) = play(credit(currency="USD", administration_fee="250")).dues
    assert (due.on, due.amount, due.currency) == (day("2024-01-15"), 250, "EUR")


def test_the_administration_fee_may_be_paid_beforehand():
    early = event("payment", "2024-01-10", "250")
    assert unpaid(play(credit(administration_fee="250"), early, recorded=True)) == {}


def test_the_administration_fee_stays_paid_when_the_whole_limit_is_refused():
    events = (
        event("payment", "2024-01-15", "250"),
        event("refusal", "2024-01-16", "36000", notice_waived=True),
    )
    outcome = play(limit(administration_fee="250"), *events, recorded=True)
    assert moved(outcome, "allocation") == [("2024-01-15", "250.00")]
    assert (moved(outcome, "refund"), outcome.position.advance) == ([], {})


def test_the_reservation_fee_is_due_on_the_first_while_nothing_is_paid_out():
    assert dues(play(credit(reservation_fee_percent="1")), "reservation_fee") == {
        "2024-02-01": "17.00",
        "2024-03-01": "29.00",
        "2024-04-01": "31.00",
    }


def test_after_a_payout_it_is_due_at_month_end_for_the_days_before():
    outcome = play(credit(reservation_fee_percent="1"), event("drawdown", "2024-01-31", "18000"))
    assert dues(outcome, "reservation_fee") == {
        "2024-01-31": "16.00",
        "2024-02-29": "14.50",
        "2024-03-31": "15.50",
        "2024-04-30": "0.50",  # the last granting day itself
    }


def test_with_the_last_repayment_the_fee_includes_that_day():
    terms = credit(reservation_fee_percent="1", last_granting_on="2024-07-15")
    fees = dues(play(terms, event("drawdown", "2024-01-15", "18000")), "reservation_fee")
    assert list(fees.items())[-1] == ("2024-07-15", "8.00")


@pytest.mark.parametrize(("paid_on", "owed"), [("15", {}), ("16", {"2024-02-16": "6.31"})])
def test_default_interest_runs_from_the_due_date_up_to_the_day_before_payment(paid_on, owed):
    paid = event("payment", f"2024-02-{paid_on}", "6400")
    outcome = play(LATE, DRAWN, paid, recorded=True, until="2024-03-01")
    assert (dues(outcome, "default_interest"), outcome.position.default_interest) == (owed, 0)


@pytest.mark.parametrize(("kind", "run_up"), [("service_fee", 10), ("penalty", 0), ("costs", 0)])
def test_default_interest_runs_on_fees_but_not_the_administration_or_reservation_fee(kind, run_up):
    terms = credit(
        default_interest_daily_percent="0.1", administration_fee="500", reservation_fee_percent="1"
    )
    charge = event("charge", "2024-02-01", "1000", kind=kind)
    outcome = play(terms, charge, recorded=True, until="2024-02-11")
    assert outcome.position.default_interest == run_up


def test_default_interest_on_a_euro_fee_is_in_the_credits_currency():
    terms = credit(currency="USD", default_interest_daily_percent="0.1")
    charge = event("charge", "2024-02-01", "1000", kind="service_fee")
    rates = market(USD={"2024-02-01": "0.8"})
    outcome = play(terms, charge, recorded=True, until="2024-02-11", rates=rates)
    assert outcome.position.default_interest == Decimal("12.50")


@pytest.mark.parametrize(
    ("paid", "left"),
    [
        ("39.99", ["costs", "interest", "default_interest", "principal"]),
        ("40", ["interest", "default_interest", "principal"]),
        ("350", ["default_interest", "principal"]),
        ("356.30", ["default_interest", "principal"]),
        ("356.31", ["principal"]),
    ],
)
def test_a_payment_covers_fees_then_interest_then_penalties_then_principal(paid, left):
    events = event("charge", "2024-02-16", "40", kind="costs"), event("payment", "2024-02-16", paid)
    outcome = play(LATE, DRAWN, *events, recorded=True, until="2024-02-16")
    assert set(unpaid(outcome)) == set(left)


def test_an_agreement_may_set_another_order_and_the_oldest_goes_first():
    terms = credit(allocation=["principal", "interest", "fees", "penalties"])
    paid = event("payment", "2024-03-15", "7000")
    outcome = play(terms, DRAWN, paid, recorded=True, until="2024-03-15")
    assert [(str(due.on), due.kind, due.amount) for due in outcome.position.unpaid] == [
        ("2024-02-15", "interest", 310),
        ("2024-03-15", "principal", 5000),
        ("2024-03-15", "interest", 290),
    ]


def test_money_paid_early_waits_for_the_next_dues():
    early = event("payment", "2024-02-01", "6400")
    position = play(LATE, DRAWN, early, recorded=True, until="2024-02-20").position
    assert (position.unpaid, position.advance) == ((), {"EUR": 90})


@pytest.mark.parametrize(
    ("paid_on", "channel", "counted_on"),
    [
        ("2024-02-15", "substitute-account", "2024-02-15"),
        ("2024-02-16", "substitute-account", "2024-02-19"),
        ("2024-02-16", "account", "2024-02-16"),
    ],
)
def test_money_in_a_substitute_account_counts_on_a_working_day(paid_on, channel, counted_on):
    paid = event("payment", paid_on, "6310", channel=channel)
    assert moved(play(LATE, DRAWN, paid, recorded=True), "receipt") == [(counted_on, "6310.00")]


def test_costs_may_be_due_later_and_in_another_currency_but_a_penalty_is_in_euros():
    costs = event("charge", "2024-02-01", "70", kind="costs", currency="USD", due_on="2024-02-11")
    (due,) = play(credit(), costs).dues
    assert (due.on, due.currency) == (day("2024-02-11"), "USD")
    penalty = event("charge", "2024-02-01", "70", kind="penalty", currency="USD")
    assert refused(credit(), penalty) == ("currency", "6.13, 6.14")


def test_a_payment_covers_only_dues_in_its_own_currency():
    terms = credit(currency="USD", administration_fee="100")
    outcome = play(terms, event("payment", "2024-01-15", "100"), recorded=True)
    assert unpaid(outcome) == {"administration_fee": "100.00"}


def test_the_bank_may_waive_what_is_owed_but_never_principal():
    def waiver(kind, amount):
        return event("waiver", "2024-02-25", amount, kind=kind)

    outcome = play(
        LATE, DRAWN, waiver("default_interest", "63.10"), recorded=True, until="2024-02-25"
    )
    assert unpaid(outcome) == {"principal": "6000.00", "interest": "310.00"}
    assert refused(LATE, DRAWN, waiver("default_interest", "63.11"), recorded=True) == (
        "amount",
        "",
    )
    assert refused(LATE, DRAWN, waiver("principal", "1"), recorded=True) == ("kind", "3.1")


def test_a_month_end_accrues_what_is_earned_through_that_day_and_not_yet_due():
    terms = credit(reservation_fee_percent="1")
    outcome = play(terms, event("drawdown", "2024-01-15", "18000"), until="2024-01-31")
    assert outcome.accruals == [(day("2024-01-31"), {"interest": 85, "reservation_fee": 0.5})]
