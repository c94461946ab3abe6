"""Section 3, for a business credit: its methods, prepayment, amendment and termination."""

from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from random import Random

import pytest

from core.dates import DAY, add_months
from core.money import cents
from lending.rules.annuity import level_instalment
from lending.rules.grid import Grid
from lending.rules.payoff import payoff
from lending.rules.schedule import schedule
from tests.support.loans import credit, dated, day, dues, event, limit, play, refused

DRAWN = event("drawdown", "2024-01-15", "36000")


def prepayment(amount, on="2024-02-25", **fields):
    return event("prepayment", on, amount, **({"notified_on": "2024-02-15"} | fields))


def totals(outcome):
    return [str(row.principal + row.interest) for row in outcome.rows]


def test_an_annuity_pays_the_textbook_instalment():
    # 36,000 × i / (1 − (1 + i)^−6) with i = 1/120 is 6,176.2102.
    outcome = play(credit(method="annuity"), DRAWN)
    assert totals(outcome)[:5] == ["6176.21"] * 5
    assert dues(outcome, "interest")["2024-02-15"] == "300.00"


@pytest.mark.parametrize("seed", range(40))
def test_the_instalment_is_the_debt_over_the_worth_of_its_payments(seed):
    random = Random(seed)
    first = day("2024-01-16") + random.randint(0, 60) * DAY
    last = add_months(first, random.randint(0, 30)) + random.choice([0, 0, 1, 17]) * DAY
    terms = credit(
        first_payment_on=first,
        payment_day=random.choice([None, 5, 31]),
        months_between_payments=random.choice([1, 3]),
    )
    grid, dates = Grid(terms, last), [first]
    while dates[-1] < last:
        dates.append(grid.after(dates[-1]))
    dates = dates[random.randrange(len(dates)) // 2 :]
    rate = Decimal(random.randint(0, 2000)) / 100
    discount = worth = Fraction(1)
    for start, end in pairwise(dates):
        discount /= 1 + Fraction(rate) * grid.length(start, end) / 36000
        worth += discount
    assert level_instalment(Decimal(50_000 * 36_000), rate, grid, dates[0]) == cents(50_000 / worth)


def test_a_date_whose_interest_exceeds_the_instalment_pays_the_interest_alone():
    terms = credit(method="annuity", first_payment_on="2027-01-15", maturity_on="2028-01-15")
    outcome = play(terms, DRAWN)
    assert outcome.rows[0][:3] == (day("2027-01-15"), 0, 10800)
    # Then 36,000 over twelve months at 10%.
    assert totals(outcome)[1:12] == ["3164.97"] * 11
    assert schedule(terms, [DRAWN]) == outcome.rows


def test_an_exact_half_cent_is_rounded_up_in_a_schedule_too():
    # 3,003 × 2% × 30 / 360 = 5.005, though 2% / 12 has no end as a decimal.
    terms = credit(method="annuity", interest={"fixed_percent": "2"})
    payout = event("drawdown", "2024-01-15", "3003")
    assert schedule(terms, [payout])[0].interest == Decimal("5.01")
    assert play(terms, payout).rows[0].interest == Decimal("5.01")


def test_payment_dates_do_not_move_for_weekends_or_holidays():
    dates = {"first_payment_on": "2024-02-16", "maturity_on": "2024-03-16"}
    terms = credit(**dates, last_granting_on="2024-01-15")
    assert list(dues(play(terms, DRAWN), "principal")) == ["2024-02-16", "2024-03-16"]


def test_a_prepayment_needs_ten_days_notice_unless_the_bank_waives_it():
    assert dues(play(credit(), DRAWN, prepayment("100")), "principal")["2024-02-25"] == "100.00"
    for notified_on in ("2024-02-16", None):
        late = prepayment("100", notified_on=notified_on)
        assert refused(credit(), DRAWN, late) == ("notified_on", "3.6.1")
    waived = prepayment("100", notified_on=None, notice_waived=True)
    assert "2024-02-25" in dues(play(credit(), DRAWN, waived), "principal")


def test_a_prepayment_brings_its_fee_and_the_accrued_interest():
    outcome = play(credit(prepayment_fee_percent="1.5"), DRAWN, prepayment("1001"))
    assert dues(outcome, "prepayment_fee") == {"2024-02-25": "15.02"}
    assert dues(outcome, "interest")["2024-02-25"] == "83.33"  # 30,000 for 10 days


def test_a_prepayment_waits_for_arrears_to_be_paid():
    short, whole = (event("payment", "2024-02-25", amount) for amount in ("6309.99", "6310"))
    assert refused(credit(), DRAWN, short, prepayment("100"), recorded=True) == ("on", "3.6.3")
    outcome = play(credit(), DRAWN, whole, prepayment("100"), recorded=True)
    assert dues(outcome, "principal")["2024-02-25"] == "100.00"


def test_no_more_than_the_principal_can_be_prepaid():
    assert play(credit(), DRAWN, prepayment("30000"), until="2024-02-25").position.is_finished
    assert refused(credit(), DRAWN, prepayment("30000.01")) == ("amount", "3.6")


@pytest.mark.parametrize(
    ("amount", "tail"),
    [
        ("3000", ["6000.00"] * 4 + ["3000.00"]),
        ("3000.01", ["6000.00"] * 3 + ["8999.99"]),
        ("6000", ["6000.00"] * 4),
        ("29000", ["1000.00"]),
    ],
)
def test_a_last_share_under_half_is_paid_with_the_one_before(amount, tail):
    assert list(dues(play(credit(), DRAWN, prepayment(amount)), "principal").values())[2:] == tail


def test_a_flexible_credit_keeps_a_small_last_repayment():
    agreed = dated({"2024-05-15": "18000", "2024-07-15": "18000"})
    outcome = play(credit(method="flexible", repayments=agreed), DRAWN, prepayment("17999"))
    assert list(dues(outcome, "principal").values()) == ["17999.00", "18000.00", "1.00"]


def test_the_term_stays_short_when_the_annuity_is_solved_again():
    rise = {"fixed_percent": "10", "changes": [{"on": "2024-03-15", "fixed_percent": "30"}]}
    outcome = play(credit(method="annuity", interest=rise), DRAWN, prepayment("12000"))
    assert outcome.rows[-1].on == day("2024-05-15")
    assert abs(Decimal(totals(outcome)[-1]) - Decimal(totals(outcome)[-2])) <= Decimal("0.01")


def test_each_product_is_repaid_early_in_its_own_way():
    assert refused(limit(), DRAWN, prepayment("100")) == ("type", "3.4")
    assert refused(credit(), DRAWN, event("repayment", "2024-02-25", "100")) == ("type", "3.6")


def test_termination_makes_everything_due_with_no_prepayment_fee():
    outcome = play(credit(prepayment_fee_percent="2"), DRAWN, event("termination", "2024-02-25"))
    assert outcome.rows[-1] == (day("2024-02-25"), 30000, Decimal("83.33"), 0, 0)
    assert outcome.position.is_finished


def test_nothing_is_granted_after_termination():
    events = event("termination", "2024-02-25"), event("drawdown", "2024-02-26", "1")
    assert refused(credit(), *events) == ("on", "1.21")


def test_a_longer_term_spreads_what_is_left_and_costs_the_amendment_fee():
    longer = event("amendment", "2024-02-20", maturity_on="2024-12-15", fee="150")
    outcome = play(credit(), DRAWN, longer)
    assert list(dues(outcome, "principal").values()) == ["6000.00"] + ["3000.00"] * 10
    assert dues(outcome, "amendment_fee") == {"2024-02-20": "150.00"}


def test_a_payment_holiday_puts_off_principal_and_interest():
    outcome = play(credit(), DRAWN, event("amendment", "2024-02-20", first_payment_on="2024-06-15"))
    assert outcome.rows[1][:3] == (day("2024-06-15"), 15000, Decimal("1008.33"))  # 121 days


def test_an_amended_rate_runs_from_its_day():
    cheaper = event("amendment", "2024-01-25", interest={"fixed_percent": "5"})
    assert dues(play(credit(), DRAWN, cheaper), "interest")["2024-02-15"] == "205.00"


def test_an_amendment_cannot_undo_what_is_used_or_due():
    assert refused(credit(), DRAWN, event("amendment", "2024-01-20", "35999.99")) == (
        "amount",
        "1.17",
    )
    too_late = event("amendment", "2024-07-15", payment_day=20)
    assert refused(credit(), DRAWN, too_late) == ("on", "3.1")


def lines(quote):
    return {line.kind: str(line.amount) for line in quote.lines}


def test_a_payoff_quote_has_the_arrears_the_principal_and_what_they_cost():
    terms = credit(prepayment_fee_percent="1", default_interest_daily_percent="0.1")
    quote = payoff(terms, [DRAWN], on=day("2024-02-25"))
    assert lines(quote) == {
        "principal": "36000.00",
        "interest": "410.00",
        "default_interest": "63.10",
        "prepayment_fee": "300.00",
    }
    assert quote.totals == {"EUR": Decimal("36773.10")}


def test_a_quote_for_a_later_payment_day_takes_earlier_dues_as_paid_but_not_its_own():
    quote = payoff(credit(), [DRAWN], on=day("2024-03-15"), assume_paid_from=day("2024-01-20"))
    assert lines(quote) == {"principal": "30000.00", "interest": "241.67"}


def test_money_paid_in_advance_lowers_the_quote():
    quote = payoff(credit(), [DRAWN, event("payment", "2024-01-20", "500")], on=day("2024-01-25"))
    assert quote.totals == {"EUR": 35600}
