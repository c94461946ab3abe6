from datetime import date
from decimal import Decimal

import pytest

from lending import services
from lending.ledger.check import ledger_faults
from lending.models import Facility, StatementLine
from lending.services.statement_queue import match_again
from tests.support.lending import close_day, dues, event, make_facility
from tests.support.statements import THEIRS, line, take_in


@pytest.fixture
def overdraft(officer):
    return make_facility(officer, "overdraft", account=THEIRS)


@pytest.fixture
def feed(officer):
    return lambda *lines, **statement: str(take_in(officer, *lines, account=THEIRS, **statement))


def test_only_the_closing_balance_is_lent_and_the_debit_of_interest_pays_it(overdraft, feed):
    day = [line("2024-01-22", "-20000"), line("2024-01-22", "13000")]
    for _ in range(2):
        assert "overdrawn" not in feed(*day, opening="1000")
    close_day("2024-01-31", overdraft)
    # 6,000 × 6% × 10/360
    assert dues(overdraft) == {("2024-01-31", "interest"): Decimal("10.00")}
    feed(line("2024-02-01", "-10", details=overdraft.payment_reference), opening="-6000")
    overdraft.refresh_from_db()
    assert (overdraft.outstanding, overdraft.unpaid) == (6010, 0)
    assert not list(ledger_faults(Facility.objects.all()))


def test_lines_from_before_the_overdraft_count_in_its_first_balance(overdraft, feed):
    feed(line("2024-01-10", "-300"), line("2024-01-22", "-1000"), opening="500")
    overdraft.refresh_from_db()
    assert overdraft.outstanding == 800
    assert StatementLine.objects.get(on="2024-01-10").why == "too_early"


def test_an_overdraft_that_was_brought_in_is_not_lent_again(officer, feed):
    opening = event("opening_balance", "2024-03-31", "4000")
    overdraft = make_facility(officer, "overdraft", account=THEIRS, brought_in=[opening])
    feed(line("2024-03-30", "-1000"), line("2024-04-02", "-500"), opening="-3000")
    overdraft.refresh_from_db()
    assert overdraft.outstanding == 4500


def test_statements_may_come_in_the_wrong_order(overdraft, feed):
    feed(line("2024-02-05", "-700"))
    feed(line("2024-01-22", "-200"), opening="200")
    overdraft.refresh_from_db()
    assert overdraft.outstanding == 700


def test_an_overrun_overdraft_keeps_taking_lines(overdraft, feed):
    days = [("2024-01-22", "-12000"), ("2024-01-23", "-0.01"), ("2024-01-24", "5000")]
    assert "overdrawn" not in feed(*(line(*day) for day in days))
    overdraft.refresh_from_db()
    assert overdraft.outstanding == Decimal("7000.01")
    assert not StatementLine.objects.filter(state="waiting").exists()


@pytest.mark.parametrize("then", ["same statement", "next statement", "match again"])
def test_lines_that_an_overrun_once_left_waiting_are_booked(officer, overdraft, feed, then):
    first = line("2024-01-22", "-12000")
    feed(first)
    waiting = StatementLine.objects.create(
        organisation=officer.organisation,
        statement=StatementLine.objects.get().statement,
        on=date(2024, 1, 22),
        amount=-5,
        why="refused",
    )
    if then == "match again":
        match_again(line=waiting, by=officer)
    elif then == "same statement":
        feed(first)
    else:
        feed(line("2024-01-23", "-1"), line("2024-01-23", "1"), opening="-12005")
    overdraft.refresh_from_db()
    assert overdraft.outstanding == 12005


def test_a_statement_that_came_before_the_account_was_known_is_imported_again(officer, feed):
    overdraft = make_facility(officer, "overdraft")
    feed(line("2024-01-22", "-700"))
    details = {"purpose": "", "account": THEIRS, "payment_reference": overdraft.payment_reference}
    services.change_details(facility=overdraft, by=officer, **details)
    for _ in range(2):
        feed(line("2024-01-22", "-700"))
    overdraft.refresh_from_db()
    assert overdraft.outstanding == 700
