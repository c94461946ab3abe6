"""Guarantees and letters of credit: the reserve, claims, cover and the obligation fee."""

from decimal import Decimal

import pytest

from core.sentences import sentence
from tests.support.loans import (
    credit,
    dues,
    event,
    limit,
    market,
    moved,
    overdraft,
    play,
    refused,
    unpaid,
)


def guarantee(amount="36000", ends_on="2024-04-10", **fields):
    return event("guarantee", "2024-03-04", amount, ends_on=ends_on, reference="G", **fields)


def dollars(amount="30000", **fields):
    return guarantee(amount, currency="USD", exchange_rate="0.9", **fields)


def about(kind, on, amount=None, **fields):
    return event(kind, on, amount, reference="G", **fields)


@pytest.mark.parametrize("terms", [limit(), credit(last_granting_on="2024-06-30")])
def test_a_guarantee_takes_the_credit_from_issue_through_its_last_day(terms):
    days = "2024-03-03", "2024-03-04", "2024-04-10", "2024-04-11"
    unused = [play(terms, guarantee("10000"), until=on).position.unused for on in days]
    assert unused == [36000, 26000, 26000, 36000]


def test_a_guarantee_must_fit_the_unused_credit_and_an_overdraft_has_none():
    assert refused(limit(), guarantee("36000.01")) == ("amount", "2.2")
    assert refused(overdraft(), guarantee()) == ("type", "1.26")


def test_in_another_currency_it_takes_110_percent():
    # 36,363.64 × 0.9 × 1.1 = 36,000.0036
    assert play(limit(), dollars("36363.64"), until="2024-03-04").position.unused == 0
    assert refused(limit(), dollars("36363.65")) == ("amount", "2.2, 2.7.1")


@pytest.mark.parametrize(("rate", "notices"), [("0.99", []), ("0.9901", ["2024-03-12"])])
def test_only_a_rise_of_more_than_ten_percent_gives_notice_and_only_once(rate, notices):
    rates = market(USD={"2024-03-12": rate, "2024-03-13": rate})
    outcome = play(limit(), dollars(), rates=rates)
    assert [str(notice.on) for notice in outcome.notices] == notices
    assert all("10.01%" in sentence(one.step.code, one.step.values) for one in outcome.notices)


def test_the_bank_reserves_more_only_after_such_a_rise():
    early, late = (
        about("extra_reserve", "2024-03-12", exchange_rate=rate) for rate in ("0.99", "1")
    )
    assert refused(limit(), dollars(), early) == ("exchange_rate", "2.7.2")
    outcome = play(limit(), dollars(), late, until="2024-03-12")
    assert (outcome.position.unused, dues(outcome, "cover")) == (3000, {})


SHORT = dollars(), about("extra_reserve", "2024-03-12", exchange_rate="1.2")


def test_what_the_unused_credit_lacks_is_due_as_cover_that_day():
    assert dues(play(limit(), *SHORT), "cover") == {"2024-03-12": "3600.00"}


def test_a_deposit_meets_the_call_and_goes_back_on_expiry():
    deposit = about("cover_deposit", "2024-03-13", "4000")
    outcome = play(limit(), *SHORT, deposit, recorded=True, until="2024-03-13")
    assert (unpaid(outcome), outcome.position.cover, outcome.position.unused) == ({}, 4000, 400)
    outcome = play(limit(), *SHORT, deposit, recorded=True)
    assert moved(outcome, "cover_freed") == [("2024-04-11", "4000.00")]
    assert moved(outcome, "cover_out") == []


DRAWN_AND_SHORT = (
    event("drawdown", "2024-03-04", "10000"),
    dollars("20000"),
    about("extra_reserve", "2024-03-12", exchange_rate="1.2"),
)


@pytest.mark.parametrize(
    ("repaid", "owed", "unused"),
    [("399.99", {"cover": "0.01"}, 0), ("400", {}, 0), ("401", {}, 1)],
)
def test_repaying_the_limit_meets_the_call_too(repaid, owed, unused):
    # 10,000 + 20,000 × 1.2 × 1.1 is 400 over the limit.
    repayment = event("repayment", "2024-03-13", repaid)
    outcome = play(limit(), *DRAWN_AND_SHORT, repayment, recorded=True, until="2024-03-13")
    assert (unpaid(outcome), outcome.position.unused, outcome.position.cover) == (owed, unused, 0)


def test_prepaying_a_business_credit_meets_no_call():
    terms = credit(first_payment_on="2024-03-15")
    prepaid = event("prepayment", "2024-03-12", "400", notice_waived=True)
    outcome = play(terms, *DRAWN_AND_SHORT, prepaid, recorded=True, until="2024-03-12")
    assert unpaid(outcome)["cover"] == "400.00"


def test_an_unmet_call_lapses_with_the_guarantee():
    assert unpaid(play(limit(), *SHORT, recorded=True, until="2024-04-10")) == {"cover": "3600.00"}
    assert unpaid(play(limit(), *SHORT, recorded=True, until="2024-04-11")) == {}


@pytest.mark.parametrize("terms", [limit(last_granting_on="2024-03-31"), credit()])
def test_a_claim_is_paid_after_the_last_granting_day_and_is_due_back_at_once(terms):
    outcome = play(terms, guarantee(), about("claim", "2024-04-10", "5000"))
    assert moved(outcome, "payout") == [("2024-04-10", "5000.00")]
    assert dues(outcome, "principal") == {"2024-04-10": "5000.00"}


def test_a_claim_must_come_in_time_and_within_the_amount():
    assert refused(limit(), guarantee(), about("claim", "2024-04-11", "1")) == ("reference", "1.22")
    too_much = about("claim", "2024-04-10", "36000.01")
    assert refused(limit(), guarantee(), too_much) == ("amount", "2.4")


def test_a_claim_under_a_letter_of_credit_becomes_drawn_credit():
    events = guarantee(instrument="letter-of-credit"), about("claim", "2024-04-10", "8000")
    assert list(dues(play(credit(), *events), "principal").values()) == ["2000.00"] * 4


def test_a_claim_takes_the_cover_first():
    events = (
        about("cover_deposit", "2024-03-05", "400"),
        about("claim", "2024-03-06", "1000", exchange_rate="0.95"),
    )
    outcome = play(limit(), dollars(), *events, until="2024-03-06")
    assert dues(outcome, "principal") == {"2024-03-06": "550.00"}
    assert outcome.position.reserved == 28710  # 29,000 × 0.9 × 1.1


@pytest.mark.parametrize(
    ("ends_on", "fees"),
    [
        ("2024-03-04", {"2024-03-04": "1.00"}),
        ("2024-03-29", {"2024-03-29": "26.00"}),
        ("2024-03-31", {"2024-03-29": "26.00", "2024-03-31": "2.00"}),
        ("2024-05-02", {"2024-03-29": "26.00", "2024-04-30": "32.00", "2024-05-02": "2.00"}),
    ],
)
def test_the_fee_is_due_on_each_last_working_day_and_on_the_last_day(ends_on, fees):
    assert dues(play(limit(), guarantee(ends_on=ends_on, fee_percent="1")), "guarantee_fee") == fees


@pytest.mark.parametrize("instrument", ["letter-of-credit", "tender-guarantee"])
def test_letters_of_credit_and_tender_guarantees_pay_the_whole_fee_on_issue(instrument):
    outcome = play(limit(), guarantee(fee_percent="1", instrument=instrument))
    assert dues(outcome, "guarantee_fee") == {"2024-03-04": "38.00"}


@pytest.mark.parametrize(
    ("instrument", "timing", "fees"),
    [
        ("letter-of-credit", "monthly", {"2024-03-29": "26.00", "2024-04-10": "12.00"}),
        ("guarantee", "on-issue", {"2024-03-04": "38.00"}),
    ],
)
def test_the_agreement_may_time_the_fee_otherwise(instrument, timing, fees):
    issued = guarantee(fee_percent="1", instrument=instrument, fee_timing=timing)
    assert dues(play(limit(), issued), "guarantee_fee") == fees


def test_a_tender_guarantees_fee_cannot_be_monthly():
    issued = guarantee(instrument="tender-guarantee", fee_timing="monthly")
    assert refused(limit(), issued) == ("fee_timing", "6.11")


@pytest.mark.parametrize("more", [{"amount": "1000.01"}, {"ends_on": "2024-04-11"}])
def test_in_arrears_a_guarantee_may_shrink_but_not_grow(more):
    before = guarantee("1000"), event("charge", "2024-03-05", "10", kind="service_fee")

    def amended(**fields):
        return limit(), *before, about("guarantee_amendment", "2024-03-06", **fields)

    assert refused(*amended(**more), recorded=True) == ("on", "2.1.6")
    for fields in ({"amount": "999.99"}, more | {"arrears_allowed": True}):
        outcome = play(*amended(**fields), recorded=True, until="2024-03-06")
        assert outcome.position.reserved == Decimal(fields.get("amount", "1000"))


@pytest.mark.parametrize(("ends_on", "more"), [("2024-04-20", ["10.00"]), ("2024-04-01", [])])
def test_a_fee_paid_on_issue_is_topped_up_and_never_returned(ends_on, more):
    issued = guarantee(fee_percent="1", instrument="letter-of-credit")
    outcome = play(limit(), issued, about("guarantee_amendment", "2024-04-01", ends_on=ends_on))
    assert list(dues(outcome, "guarantee_fee").values()) == ["38.00", *more]


def test_an_amended_amount_counts_from_its_day_and_must_fit():
    halved = about("guarantee_amendment", "2024-03-14", "18000")
    outcome = play(limit(), guarantee(fee_percent="1"), halved)
    assert dues(outcome, "guarantee_fee")["2024-03-29"] == "18.00"
    larger = about("guarantee_amendment", "2024-03-14", "36000.01")
    assert refused(limit(), guarantee(), larger) == ("amount", "2.2")


def test_the_fee_is_changed_to_euros_at_the_rate_of_the_day_it_is_paid():
    rates = market(USD={"2024-03-29": "0.95", "2024-04-10": "0.85"})
    outcome = play(limit(), dollars("36000", fee_percent="1"), rates=rates)
    assert dues(outcome, "guarantee_fee") == {"2024-03-29": "24.70", "2024-04-10": "10.20"}
    assert outcome.doubts == []


def test_without_that_days_rate_the_fee_is_only_projected():
    outcome = play(limit(), dollars("36000", fee_percent="1"), until="2024-03-29")
    assert [(due.amount, due.projected) for due in outcome.dues] == [(Decimal("23.40"), True)]
    assert [doubt.series for doubt in outcome.doubts] == ["USD"]


def test_a_dollar_credits_guarantee_fee_is_in_euros_too():
    terms, issued = limit(currency="USD"), guarantee(fee_percent="1", instrument="tender-guarantee")
    (due,) = play(terms, issued, rates=market(USD={"2024-03-04": "0.9"})).dues
    assert (due.amount, due.currency) == (Decimal("34.20"), "EUR")
    assert refused(terms, issued) == ("fee_percent", "6.8")
