"""What must hold for every facility, tried on seeded ones of all products."""

import json
import os
from collections import Counter
from dataclasses import replace
from datetime import date
from random import Random

import pytest

from core.dates import DAY, days_through
from core.sentences import worded
from lending.rules import events
from lending.rules.payoff import payoff
from lending.rules.results import Flow, Kind
from lending.rules.schedule import schedule
from tests.support.random_loans import made_up_market, random_loan

SEEDS = range(int(os.environ.get("LOAN_SEEDS", "60")))
LISTS = ("dues", "movements", "fixings", "notices", "rows", "accruals")

seeded = pytest.mark.parametrize("seed", SEEDS)


def flow(outcome, *flows):
    return sum(one.amount for one in outcome.movements if one.flow in flows)


def first_payout(loan):
    return [event for event in loan.events if event.id == "0"]


def test_the_seeds_reach_every_kind_of_event():
    met = {event.type for seed in SEEDS for event in random_loan(seed).events}
    assert set(events.EVENT_TYPES) - met == {"opening_balance", "late_payout"}


@seeded
def test_principal_repaid_equals_principal_paid_out(seed):
    outcome = random_loan(seed).replay()
    due = sum(due.amount for due in outcome.dues if due.kind is Kind.PRINCIPAL)
    assert due + flow(outcome, Flow.REPAYMENT) == flow(outcome, Flow.PAYOUT, Flow.EXTENSION)


@seeded
def test_every_cent_received_and_every_due_is_accounted_for(seed):
    loan = random_loan(seed)
    outcome = loan.replay(until=loan.until) if loan.assume_paid_from is None else None
    outcome = outcome or loan.replay(until=max(loan.assume_paid_from, date(2020, 1, 2)) - DAY)
    spent = flow(outcome, Flow.ALLOCATION, Flow.REPAYMENT, Flow.REFUND, Flow.COVER_IN)
    held = sum(outcome.position.advance.values())
    assert (
        flow(outcome, Flow.RECEIPT, Flow.COVER_FREED) == spent + flow(outcome, Flow.TRANSFER) + held
    )
    left = Counter({due.key: due.amount for due in outcome.dues})
    assert len(left) == len(outcome.dues)
    for movement in outcome.movements:
        for share in movement.shares:
            left[share.due_key] -= share.amount
    assert {key: amount for key, amount in left.items() if amount} == {
        due.key: due.amount for due in outcome.position.unpaid
    }


@seeded
def test_nothing_is_negative_and_everything_is_in_cents(seed):
    outcome = random_loan(seed).replay()
    amounts = [one.amount for one in outcome.dues + outcome.movements]
    amounts += [amount for row in outcome.rows for amount in row[1:]]
    amounts += [amount for accrual in outcome.accruals for amount in accrual.amounts.values()]
    assert all(amount >= 0 and amount.as_tuple().exponent == -2 for amount in amounts)
    assert all(fixing.rate_percent >= 0 for fixing in outcome.fixings)


@seeded
def test_a_facility_whose_dues_are_paid_comes_to_an_end(seed):
    loan = random_loan(seed)
    outcome = loan.replay(assume_paid_from=loan.assume_paid_from or loan.until - 40 * DAY)
    assert outcome.position.is_finished
    assert outcome.next_on is None


@seeded
def test_the_order_of_entry_does_not_matter(seed):
    loan = random_loan(seed)
    assert loan.replay(events=Random(seed).sample(loan.events, len(loan.events))) == loan.replay()


@seeded
def test_explaining_changes_no_amount_and_every_due_has_its_working(seed):
    loan = random_loan(seed)
    explained = loan.replay(explain=True)
    assert [due._replace(steps=()) for due in explained.dues] == loan.replay().dues
    assert all(due.steps and due.steps[-1].clause for due in explained.dues)
    assert all(step["text"] for step in worded({one.code: one for one in explained.steps}.values()))


def close_in_turn(loan, next_day):
    """Each close gets only the stored snapshot and that day's events."""
    found, snapshot, on = {name: [] for name in LISTS}, None, loan.terms.in_force_on
    while True:
        today = [event for event in loan.events if event.on == on]
        outcome = loan.replay(events=today, until=on, resume=snapshot)
        snapshot = json.loads(json.dumps(outcome.snapshot()))
        for name in LISTS:
            found[name] += getattr(outcome, name)
        if on == loan.until:
            return found, outcome.position
        on = min(next_day(outcome), loan.until)


def assert_same_as_one_replay(loan, found, position):
    whole = loan.replay()
    for name in LISTS[:-1]:
        assert found[name] == getattr(whole, name)
    assert [one for one in found["accruals"] if one.amounts] == [
        one for one in whole.accruals if one.amounts
    ]
    assert position == whole.position


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_closing_day_by_day_equals_one_replay(seed):
    loan = random_loan(seed)
    assert_same_as_one_replay(loan, *close_in_turn(loan, lambda last: last.position.on + DAY))


@seeded
def test_closing_only_the_days_on_which_something_happens_equals_one_replay(seed):
    loan = random_loan(seed)

    def next_day(last):
        days = [event.on for event in loan.events if event.on > last.position.on]
        return min([last.next_on or date.max, *days])

    assert_same_as_one_replay(loan, *close_in_turn(loan, next_day))


@seeded
def test_a_payout_never_exceeds_the_limit_and_an_overrun_is_due(seed):
    loan = random_loan(seed)
    outcome = loan.replay()
    forced = {one.on for one in loan.events if one.type in ("claim", "extra_reserve", "refusal")}
    overruns = {due.on for due in outcome.dues if due.source == "overrun"}
    assert overruns <= forced | {one.on for one in loan.events if one.is_fact}
    for on in {one.on for one in outcome.movements if one.flow is Flow.PAYOUT} - forced:
        closed = loan.replay(until=on)
        used = closed.position.outstanding if loan.terms.revolves else flow(closed, Flow.PAYOUT)
        if on in overruns:
            used -= sum(due.amount for due in closed.position.unpaid if due.kind is Kind.PRINCIPAL)
        assert used + closed.position.reserved <= closed.position.limit


@seeded
def test_the_schedule_alone_has_the_rows_of_a_replay(seed):
    loan = random_loan(seed)
    options = {"until": loan.until, "assume_paid_from": loan.assume_paid_from}
    assert schedule(loan.terms, loan.events, made_up_market(), **options) == loan.replay().rows
    plain = replace(loan, events=first_payout(loan), assume_paid_from=date.min)
    rows = schedule(plain.terms, plain.events, made_up_market(), until=loan.until)
    assert rows == plain.replay().rows


@seeded
def test_paying_a_payoff_quote_leaves_nothing_owed(seed):
    loan = random_loan(seed)
    on = Random(seed).choice(list(days_through(loan.terms.in_force_on, loan.until - 200 * DAY)))
    known = [
        replace(event, arrears_allowed=True) if hasattr(event, "arrears_allowed") else event
        for event in loan.events
        if event.on <= on
    ]
    try:
        loan.replay(events=known, until=on, assume_paid_from=None)
    except events.EventForbidden:
        known = [event for event in first_payout(loan) if event.on <= on]
    quote = payoff(loan.terms, known, made_up_market(), on=on)
    payments = [
        events.Payment(on=on, id="paid", amount=amount, currency=currency)
        for currency, amount in quote.totals.items()
    ]
    ending = [replace(event, id="ending") for event in quote.events]
    after = loan.replay(events=known + payments + ending, until=on, assume_paid_from=None).position
    assert (after.outstanding, after.unpaid, after.default_interest) == (0, (), 0)
    assert after.is_finished or after.obligations
    assert not (quote.totals and after.advance)
