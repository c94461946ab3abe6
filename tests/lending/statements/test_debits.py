from datetime import date
from decimal import Decimal

import pytest

from lending.selectors.debits import debit_rows
from tests.support.lending import book, close_day, day, make_facility, record
from tests.support.statements import THEIRS


def debits(facility, on, today=None):
    """Amount, currency, due that day and arrears."""
    rows = list(debit_rows(facility.organisation_id, day(on), day(today or on)))[1:]
    return [tuple(map(str, row[5:9])) for row in rows]


@pytest.mark.parametrize("today", ["2024-01-20", "2024-02-14", "2024-02-15"])
def test_an_instalment_is_debited_on_its_day_and_not_before(loan, today):
    rows = list(debit_rows(loan.organisation_id, date(2024, 2, 15), day(today)))
    assert rows[1][:7] == [
        *(date(2024, 2, 15), THEIRS, loan.customer.name, "K-17/1", loan.payment_reference),
        *(Decimal(1062), "EUR"),
    ]
    assert debits(loan, "2024-02-14") == []


def test_what_was_paid_ahead_is_not_debited(loan):
    book(loan, "payment", "2024-02-13", "1000")
    assert debits(loan, "2024-02-15") == [("62.00", "EUR", "62.00", "0.00")]


def test_arrears_are_debited_today_with_their_default_interest_and_not_again_tomorrow(officer):
    loan = make_facility(officer, default_interest_daily_percent="0.05")
    record(loan, "drawdown", "2024-01-15", "12000")
    close_day("2024-02-24", loan)
    # 1,062 × 0.05% × 10 days = 5.31
    assert debits(loan, "2024-02-25") == [("1067.31", "EUR", "0.00", "1067.31")]
    assert debits(loan, "2024-02-26", today="2024-02-25") == []


def test_a_limits_principal_is_left_to_the_customer_and_each_currency_has_its_row(officer):
    cut = [{"on": "2024-02-01", "amount": "1000"}]
    limit = make_facility(officer, "credit-limit", currency="USD", limit_schedule=cut)
    record(limit, "drawdown", "2024-01-22", "6000")
    record(limit, "charge", "2024-01-31", "25", kind="service_fee")
    assert [row[:2] for row in debits(limit, "2024-01-31")] == [("25.00", "EUR"), ("10.00", "USD")]
