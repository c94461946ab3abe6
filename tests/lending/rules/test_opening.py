"""A facility brought in from another book goes on as if it had always been here."""

from decimal import Decimal

import pytest

from lending.rules.replay import replay
from tests.support.loans import credit, dated, day, dues, event, limit, overdraft, play, refused

DRAWN = event("drawdown", "2024-01-15", "30000")
GUARANTEE = event(
    "guarantee", "2024-01-20", "5000", ends_on="2024-06-10", fee_percent="2", reference="G"
)
STEPPED = {"fixed_percent": "10", "changes": [{"on": "2024-03-18", "fixed_percent": "12"}]}
FEE = {"reservation_fee_percent": "1", "last_granting_on": "2024-05-31"}


def after(outcome, on):
    return [(due.on, due.kind, due.amount) for due in outcome.dues if due.on > day(on)]


@pytest.mark.parametrize("on", ["2024-02-01", "2024-03-15", "2024-03-20", "2024-03-31"])
@pytest.mark.parametrize(
    "terms",
    [
        credit(interest=STEPPED, **FEE),
        credit(method="annuity", interest=STEPPED, **FEE),
        credit(method="flexible", repayments=dated({"2024-05-10": "20000", "2024-07-15": "16000"})),
        limit(interest=STEPPED, **FEE),
    ],
    ids=lambda terms: terms.method or terms.product,
)
def test_the_dues_after_an_opening_balance_are_those_of_the_whole_history(terms, on):
    position = play(terms, DRAWN, GUARANTEE, until=on).position
    opening = event(
        "opening_balance",
        on,
        position.outstanding,
        paid_out="30000",
        instalment=position.instalment,
    )
    whole, brought = play(terms, DRAWN, GUARANTEE), play(terms, opening, GUARANTEE)
    assert after(brought, "2024-01-01") == after(whole, on)


def test_stated_accruals_and_rate_go_before_what_would_be_worked_out():
    opening = event(
        "opening_balance", "2024-03-09", "36000", accrued_interest="7.77", rate_percent="20"
    )
    assert dues(play(credit(), opening), "interest")["2024-03-15"] == "107.77"


def test_arrears_keep_their_age_and_bear_default_interest_from_the_day_after():
    arrears = [{"on": "2024-02-15", "kind": "principal", "amount": "6000"}]
    opening = event("opening_balance", "2024-02-29", "30000", arrears=arrears)
    terms = credit(default_interest_daily_percent="0.1")
    position = play(terms, opening, recorded=True, until="2024-03-03").position
    assert (position.outstanding, position.unpaid[0].on) == (36000, day("2024-02-15"))
    assert position.default_interest == Decimal("12.00")


def test_a_running_overdraft_period_is_kept():
    opening = event("opening_balance", "2024-03-09", "100", first_payout_on="2024-03-01")
    outcome = play(overdraft(overdraft_period_days=30), opening)
    assert dues(outcome, "principal") == {"2024-03-31": "100.00"}


def test_nothing_is_owed_before_the_opening_day():
    outcome = play(
        credit(administration_fee="9"),
        event("opening_balance", "2024-03-09", "100"),
        until="2024-03-01",
    )
    assert (outcome.dues, outcome.position.outstanding) == ([], 0)


@pytest.mark.parametrize(
    ("events", "field"),
    [
        ([event("opening_balance", "2024-03-09", "36000.01")], "amount"),
        ([event("opening_balance", "2024-07-15", "100")], "amount"),
        ([event("opening_balance", "2024-01-14", "100")], "on"),
        ([event("opening_balance", "2024-03-09", "100", paid_out="99")], "paid_out"),
        ([DRAWN, event("opening_balance", "2024-03-09", "100")], "on"),
        ([event("opening_balance", on, "100") for on in ("2024-03-09", "2024-03-10")], "on"),
    ],
)
def test_an_opening_balance_that_cannot_be_is_refused(events, field):
    assert refused(credit(), *events)[0] == field


def test_a_snapshot_taken_before_the_opening_day_can_be_resumed():
    opening = event("opening_balance", "2024-03-09", "100")
    early = replay(credit(), [opening], until=day("2024-03-01"))
    assert early.next_on == day("2024-03-09")
    resumed = replay(credit(), [opening], resume=early.snapshot())
    assert resumed.dues == replay(credit(), [opening]).dues
