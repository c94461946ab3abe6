"""Due days, closures, overpayments, overruns and extensions. 36,000 at 10% is 10.00 a day."""

from dataclasses import replace
from decimal import Decimal

import pytest

from lending.rules import events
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
WITH_FEE = {"reservation_fee_percent": "1", "last_granting_on": "2024-03-31"}


def movement(on, amount):
    return event("account_movement", on, amount)


def guarantee(amount="9000", **fields):
    return event("guarantee", "2024-01-15", amount, reference="G", ends_on="2024-02-29", **fields)


def euros(amount):
    return {"EUR": Decimal(amount)}


def warned(outcome):
    return [
        (one.step.code.rpartition(".")[2], one.step.values["amount"]) for one in outcome.notices
    ]


@pytest.mark.parametrize("product", [limit, overdraft])
@pytest.mark.parametrize("paid_on", ["2024-01-30", "2024-01-31"])
def test_a_payment_on_a_month_end_covers_that_days_interest_before_principal(product, paid_on):
    terms = product(
        amount="100000",
        in_force_on="2024-01-10",
        interest={"fixed_percent": "6"},
        additional_interest_percent="5",
        limit_schedule=dated({"2024-02-01": "70000"}),
    )
    life = event("drawdown", "2024-01-10", "100000"), event("payment", paid_on, "20000")
    january = play(terms, *life, recorded=True, until="2024-01-31")
    # 21 days on 100,000 and one on 80,364.83; then one day at 5% on 10,364.83.
    assert dues(january, "interest") == {"2024-01-31": "363.39"}
    assert unpaid(january) == {"principal": "10364.83"}
    february = play(terms, *life, recorded=True, until="2024-02-29")
    assert dues(february, "additional_interest") == {"2024-01-31": "1.44", "2024-02-29": "41.75"}


def test_principal_that_was_overdue_before_waits_for_the_days_interest_too():
    terms = limit(limit_schedule=dated({"2024-01-21": "18000"}))
    paid = event("payment", "2024-01-31", "170")
    outcome = play(terms, DRAWN, paid, recorded=True, until="2024-01-31")
    assert unpaid(outcome) == {"principal": "18000.00"}


def test_an_agreed_order_with_principal_first_still_holds_on_a_month_end():
    order = ["principal", "fees", "interest", "penalties"]
    terms = limit(limit_schedule=dated({"2024-02-01": "18000"}), allocation=order)
    paid = event("payment", "2024-01-31", "18000")
    outcome = play(terms, DRAWN, paid, recorded=True, until="2024-01-31")
    assert unpaid(outcome) == {"interest": "165.00"}


def test_on_a_business_credit_the_interest_of_a_termination_goes_before_overdue_principal():
    # 310.00 was due on 15 February, and ten more days' interest falls due with the termination.
    life = DRAWN, event("payment", "2024-02-25", "410"), event("termination", "2024-02-25")
    outcome = play(credit(), *life, recorded=True, until="2024-02-25")
    assert unpaid(outcome) == {"principal": "36000.00"}


@pytest.mark.parametrize(
    "ending",
    [event("termination", "2024-06-30"), event("refusal", "2024-06-30", "1", notice_waived=True)],
)
def test_interest_that_falls_due_twice_in_a_day_is_rounded_once(ending):
    # 13,000 at 7% for 30 days is 75.833; 29 days and one day would round to 73.31 and 2.53.
    life = event("drawdown", "2024-06-01", "13000"), ending
    outcome = play(limit(interest={"fixed_percent": "7"}), *life, recorded=True, until="2024-06-30")
    assert [str(due.amount) for due in outcome.dues if due.kind == "interest"] == ["75.83"]


@pytest.mark.parametrize("product", [limit, overdraft])
def test_an_early_closure_needs_notice_and_pays_the_fee_of_a_refusal(product):
    terms = product(**WITH_FEE)
    late = event("closure", "2024-02-15", notified_on="2024-02-06")
    assert refused(terms, late) == ("notified_on", "3.5.1")
    in_time = replace(late, notified_on=day("2024-02-05"))
    assert refused(terms, in_time, recorded=True) == ("on", "3.5.3")
    outcome = play(terms, in_time)
    # 1.00 a day, for all of February and March.
    assert dues(outcome, "reservation_fee") == {"2024-01-31": "17.00", "2024-02-15": "60.00"}
    assert outcome.position.is_finished


def test_a_closure_on_the_last_granting_day_needs_no_notice_and_pays_for_that_day():
    terms = limit(reservation_fee_percent="1", last_granting_on="2024-02-15")
    outcome = play(terms, event("closure", "2024-02-15"))
    assert dues(outcome, "reservation_fee")["2024-02-19"] == "15.00"


def test_a_payoff_pays_the_fee_on_what_a_guarantee_frees_later():
    quote = payoff(limit(**WITH_FEE), [guarantee()], on=day("2024-01-31"))
    # 0.75 a day for the 46 days through 29 February, then 1.00 for March.
    assert quote.totals == euros("65.50")
    assert [one.type for one in quote.events] == ["refusal"]


def test_an_overpaid_credit_is_owed_back_until_it_is_refunded():
    life = DRAWN, event("payment", "2024-01-15", "36500")
    running = play(credit(**FREE), *life, recorded=True, until="2024-03-01").position
    assert (running.owed_back, running.waiting) == (euros("500"), euros("30000"))
    assert play(credit(**FREE), *life, recorded=True).position.owed_back == euros("500")
    assert payoff(credit(**FREE), life, on=day("2024-08-01")).owed_back == euros("500")
    too_much = event("refund", "2024-08-01", "500.01")
    assert refused(credit(**FREE), *life, too_much, recorded=True) == ("amount", "7.5")
    outcome = play(credit(**FREE), *life, event("refund", "2024-08-01", "500"), recorded=True)
    assert (outcome.position.advance, moved(outcome, "refund")) == ({}, [("2024-08-01", "500.00")])


def test_a_fee_paid_a_few_days_early_is_not_owed_back():
    paid = event("payment", "2024-01-25", "17")
    position = play(limit(**WITH_FEE), paid, recorded=True, until="2024-01-25").position
    assert (position.owed_back, position.waiting) == ({}, euros("17"))


def test_an_overpaid_limit_can_be_refunded_the_same_day():
    life = DRAWN, event("repayment", "2024-01-20", "36500"), event("refund", "2024-01-20", "500")
    position = play(limit(), *life, recorded=True, until="2024-01-20").position
    assert (position.outstanding, position.advance) == (0, {})


def test_a_refund_of_money_that_never_arrived_is_due_back():
    refund = event("refund", "2024-01-20", "500").as_booked()
    outcome = play(limit(), refund, recorded=True, until="2024-01-20")
    assert unpaid(outcome) == {"principal": "500.00"}


def test_cover_that_an_ended_guarantee_frees_is_owed_back():
    life = guarantee(), event("cover_deposit", "2024-01-20", "4000", reference="G")
    position = play(limit(), *life, recorded=True, until="2024-03-01").position
    assert (position.cover, position.owed_back) == (0, euros("4000"))


def test_an_overrun_is_overdue_and_accrues_on_the_real_balance():
    life = [movement("2024-01-15", "-36000"), movement("2024-01-22", "-3600")]
    terms = overdraft(additional_interest_percent="4")
    outcome = play(terms, *life, recorded=True, until="2024-01-31")
    # Seven days at 10.00 and ten at 11.00; and ten at 0.40 on the excess.
    owed = {"principal": "3600.00", "interest": "180.00", "additional_interest": "4.00"}
    assert (unpaid(outcome), warned(outcome)) == (owed, [("overrun", 3600)])
    payout = event("drawdown", "2024-01-23", "1")
    assert refused(terms, *life, payout, recorded=True) == ("on", "2.1.6")
    life.append(movement("2024-01-25", "4000"))
    position = play(terms, *life, recorded=True, until="2024-01-25").position
    assert (position.outstanding, position.overrun, position.unused) == (35600, 0, 400)


@pytest.mark.parametrize(
    "changes",
    [
        {"overdraft_period_days": 10},
        {"last_granting_on": "2024-01-24"},
        {"maturity_on": "2024-01-24"},
    ],
)
def test_a_debit_past_the_period_or_the_term_is_an_overrun(changes):
    life = movement("2024-01-15", "-100"), movement("2024-01-25", "-7")
    position = play(overdraft(**changes), *life, recorded=True, until="2024-01-25").position
    assert (position.outstanding, position.overrun) == (107, 7)


def test_a_higher_limit_takes_in_an_overrun_as_far_as_it_goes():
    life = movement("2024-01-15", "-37000"), event("amendment", "2024-01-20", "36600")
    position = play(overdraft(), *life, recorded=True, until="2024-01-20").position
    assert (position.outstanding, position.overrun) == (37000, 400)


@pytest.mark.parametrize(
    ("booked", "overrun"),
    [
        (event("drawdown", "2024-01-20", "1000"), 1000),
        (event("guarantee", "2024-01-20", "700", ends_on="2024-02-29"), 700),
        (event("amendment", "2024-01-20", "30000"), 6000),
        (event("closure", "2024-01-20", notice_waived=True), 36000),
    ],
)
def test_what_rested_on_a_repayment_that_bounced_stands_and_the_excess_is_due(booked, overrun):
    assert refused(limit(), DRAWN, booked, recorded=True)
    outcome = play(limit(), DRAWN, booked.as_booked(), recorded=True, until="2024-01-20")
    assert outcome.position.overrun == overrun


def test_a_booked_waiver_or_paid_prepayment_takes_only_what_is_owed():
    waiver = event("waiver", "2024-02-01", "200", kind="interest").as_booked()
    outcome = play(limit(), DRAWN, waiver, recorded=True, until="2024-02-01")
    assert moved(outcome, "waiver") == [("2024-02-01", "170.00")]
    prepaid = event("prepayment", "2024-01-20", "36001", notice_waived=True).as_booked()
    paid = event("payment", "2024-01-20", "36051")
    position = play(credit(), DRAWN, prepaid, paid, recorded=True).position
    assert (position.outstanding, position.owed_back) == (0, euros("1"))


_SAMPLES = {
    "amendment": {"maturity_on": "2025-01-15"},
    "charge": {"amount": "1", "kind": "costs"},
    "waiver": {"amount": "1", "kind": "costs"},
    "guarantee": {"amount": "1", "ends_on": "2024-02-29", "reference": "H"},
    "guarantee_amendment": {"reference": "G", "ends_on": "2024-06-30"},
    "extra_reserve": {"reference": "G", "exchange_rate": "1.2"},
    "cover_deposit": {"reference": "G", "amount": "1"},
    "claim": {"reference": "G", "amount": "1", "exchange_rate": "1"},
    "late_payout": {"amount": "1", "ordered_on": "2024-01-15", "granted_on": "2024-01-25"},
    "termination": {},
    "closure": {},
    "transfer": {"amount": "1", "to_facility": "K-2"},
}


@pytest.mark.parametrize("name", [name for name in events.EVENT_TYPES if name != "opening_balance"])
def test_no_booked_event_is_barred_by_arrears_that_come_to_light_later(name):
    """An opening balance has nothing before it."""
    one = event(name, "2024-02-01", **_SAMPLES.get(name, {"amount": "1"}))
    product = {"prepayment": credit, "account_movement": overdraft}.get(name, limit)
    life = [event("charge", "2024-01-20", "50", kind="costs")]
    if name == "prepayment":
        life.append(DRAWN)
    elif product is limit and name != "closure":
        life.append(guarantee(currency="USD", exchange_rate="1"))
    outcome = play(product(), *life, one.as_booked(), recorded=True, until="2024-02-01")
    assert outcome.position.on == one.on
    assert one.as_booked().as_entered() == one


def claim(on="2024-03-05", **fields):
    return event("claim", on, "9000", reference="G", **fields)


def test_a_demand_made_by_the_last_day_may_be_paid_after_it():
    issued, timely = guarantee(fee_percent="4"), claim(demanded_on="2024-02-29")
    outcome = play(limit(), issued, timely)
    assert dues(outcome, "principal") == {"2024-03-05": "9000.00"}
    assert dues(outcome, "guarantee_fee") == {"2024-01-31": "17.00", "2024-02-29": "29.00"}
    assert refused(limit(), issued, claim(demanded_on="2024-03-01")) == ("demanded_on", "1.22")
    assert refused(limit(), issued, claim(demanded_on="2024-01-14")) == ("demanded_on", "2.4")
    again = claim("2024-03-06", demanded_on="2024-02-29")
    assert refused(limit(), issued, timely, again) == ("amount", "2.4")


def test_a_letter_of_credit_paid_after_its_room_was_drawn_is_an_overrun():
    life = guarantee(instrument="letter-of-credit"), event("drawdown", "2024-03-01", "30000")
    outcome = play(
        limit(), *life, claim(demanded_on="2024-02-28"), recorded=True, until="2024-03-05"
    )
    assert (outcome.position.outstanding, outcome.position.overrun) == (39000, 3000)


@pytest.mark.parametrize("on", ["2024-07-15", "2024-07-20"])
def test_an_extension_moves_only_the_principal_due_at_maturity(on):
    # Four of the six shares of 6,000 are paid. June's stays overdue, and July's is spread anew.
    life = DRAWN, event("payment", "2024-01-15", "24000")
    longer = event("amendment", on, maturity_on="2024-10-15")
    outcome = play(credit(**FREE), *life, longer, recorded=True, until=on)
    assert (unpaid(outcome), warned(outcome)) == (
        {"principal": "6000.00"},
        [("stays_overdue", 6000)],
    )
    later = dues(play(credit(**FREE), *life, longer, recorded=True), "principal")
    assert [later[f"2024-{month}-15"] for month in ("08", "09", "10")] == ["2000.00"] * 3


def test_an_extended_annuity_and_flexible_credit_run_to_their_new_end():
    once = {"maturity_on": "2024-02-15", "last_granting_on": "2024-01-31"}
    longer = event("amendment", "2024-02-15", maturity_on="2024-04-15")
    terms = credit(method="annuity", interest={"fixed_percent": "12"}, **once)
    life = DRAWN, longer, event("payment", "2024-02-15", "360")
    # 36,000 × 0.01 / (1 − 1.01^−2)
    position = play(terms, *life, recorded=True, until="2024-02-15").position
    assert (position.instalment, position.unpaid) == (Decimal("18270.45"), ())

    terms = credit(method="flexible", repayments=dated({"2024-02-15": "36000"}), **once)
    later = {"maturity_on": "2024-04-15", "repayments": dated({"2024-04-15": "36000"})}
    outcome = play(terms, DRAWN, event("amendment", "2024-02-20", **later), recorded=True)
    assert dues(outcome, "principal")["2024-04-15"] == "36000.00"


@pytest.mark.parametrize("product", [limit, overdraft])
def test_a_limit_extended_after_maturity_stops_its_additional_and_default_interest(product):
    rates = {"additional_interest_percent": "4", "default_interest_daily_percent": "0.1"}
    terms = product(maturity_on="2024-03-10", **rates, **FREE)
    longer = event("amendment", "2024-03-15", maturity_on="2024-12-15")
    outcome = play(terms, DRAWN, longer, recorded=True, until="2024-03-31")
    five_days = (
        {"additional_interest": "20.00"} if product is limit else {"default_interest": "180.00"}
    )
    assert (unpaid(outcome), outcome.position.outstanding) == (five_days, 36000)


def test_money_paid_for_a_limits_overdue_principal_still_repays_it_after_a_back_dated_extension():
    longer = event("amendment", "2024-03-15", maturity_on="2024-12-15")
    life = DRAWN, longer, event("payment", "2024-03-20", "6000")
    terms = limit(maturity_on="2024-03-10", **FREE)
    position = play(terms, *life, recorded=True, until="2024-03-20").position
    assert (position.outstanding, position.advance) == (30000, {})
