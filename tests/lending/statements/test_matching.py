from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from core.alerts.models import Alert
from core.imports.running import run_import
from lending.ledger.check import ledger_faults
from lending.models import BankStatement, Facility, StatementLine
from lending.selectors.statement_matches import suggestions
from lending.services import statement_queue as queue
from tests.support.lending import close_day, make_facility, record, reverse
from tests.support.statements import ANOTHERS, OURS, THEIRS, line, take_in

ON, RF = "2024-02-15", "RF18539007547034"
PAID = line(ON, "1062.00", reference=RF, id="B-1")


def whys():
    return list(StatementLine.objects.order_by("pk").values_list("why", flat=True))


def payments(facility):
    rows = facility.events.filter(status="booked", type__in=["payment", "repayment"])
    return [(row.type, str(row.amount)) for row in rows.order_by("pk")]


@pytest.mark.parametrize(
    ("amount", "fields", "why"),
    [
        ("500.00", {"reference": RF}, "reference"),
        ("500.00", {"details": "Įmoka rf18 5390 0754 7034 už vasarį"}, "reference"),
        ("500.00", {"details": f"/ROC/{RF}/URI/February"}, "reference"),
        ("500.00", {"details": "Sutartis Nr.k-17/1.", "account": THEIRS}, "two_signs"),
        ("1062.00", {"details": "K-17/1"}, "two_signs"),
        ("1062.00", {"account": THEIRS}, "two_signs"),
        ("1062.01", {"account": THEIRS}, "unsure"),
        ("500.00", {"details": "K-17/1"}, "unsure"),
        ("1062.00", {"details": "K-17/12"}, "unknown"),
        ("1062.00", {"reference": RF[:-1] + "5"}, "unknown"),
        # With the next payment: 1,000 and 11,000 × 6% × 29/360 = 53.17.
        ("2115.17", {"reference": RF}, "reference"),
        ("2115.17", {"account": THEIRS}, "two_signs"),
        ("2115.18", {"reference": RF}, "too_much"),
        ("-12000.00", {"reference": RF}, "no_payment"),
    ],
)
def test_what_is_booked_and_what_waits(officer, loan, amount, fields, why):
    take_in(officer, line(ON, amount, **fields))
    assert whys() == [why]
    assert payments(loan) == ([("payment", amount)] if why in ("reference", "two_signs") else [])
    assert StatementLine.objects.get().explanation


def test_a_payment_clears_the_dues_of_its_day(officer, loan):
    close_day("2024-02-20", loan)
    assert loan.unpaid == 1062
    take_in(officer, PAID)
    loan.refresh_from_db()
    assert (loan.unpaid, loan.outstanding) == (0, 11000)
    assert not list(ledger_faults(Facility.objects.all()))


def test_doubts_that_a_reference_does_not_settle(officer, loan):
    other = make_facility(officer, account=ANOTHERS)
    take_in(
        officer,
        PAID | {"account": ANOTHERS},
        line(ON, "9", details=f"{RF} {other.payment_reference}"),
    )
    take_in(officer, PAID, currency="USD")
    record(loan, "payment", "2024-02-16", "700")
    take_in(officer, line(ON, "700", reference=RF))
    assert whys() == ["other_payer", "several", "currency", "entered"]
    assert payments(loan) == [("payment", "700.00")]


def test_another_organisations_reference_matches_nothing(outsider, loan):
    take_in(outsider, PAID | {"account": THEIRS})
    assert (whys(), suggestions(StatementLine.objects.get())) == (["unknown"], [])


@pytest.mark.parametrize("marks", [{"reversal": True}, {"reference": RF}])
def test_a_payment_that_comes_back_waits(officer, loan, marks):
    take_in(officer, PAID, line("2024-02-16", "-1062.00", **marks))
    assert whys() == ["reference", "returned"]


def test_on_a_limit_what_is_not_due_is_repaid(officer):
    limit = make_facility(officer, "credit-limit")
    record(limit, "drawdown", "2024-01-22", "6000")
    take_in(officer, line("2024-02-01", "2010.00", reference=limit.payment_reference))
    # January's interest is 6,000 × 6% × 10/360.
    assert sorted(payments(limit)) == [("payment", "10.00"), ("repayment", "2000.00")]


def test_on_a_substitute_account_a_saturdays_payment_counts_on_monday(officer, loan):
    take_in(officer, PAID | {"on": "2024-02-17"}, options={"is_substitute": True})
    close_day("2024-02-18", loan)
    assert loan.unpaid == 1062
    close_day("2024-02-19", loan)
    assert loan.unpaid == 0


@pytest.mark.parametrize("ids", [("B-1", "B-2", "B-3"), ("", "", "")])
def test_overlapping_statements_book_each_payment_once(officer, loan, ids):
    days = (ON, ON, "2024-02-16")
    twins = [line(on, "100", reference=RF, id=id) for on, id in zip(days, ids, strict=True)]
    counts = [take_in(officer, *some) for some in (twins[:1], twins[:2], twins[:2], twins)]
    assert [(one.added, one.already_there) for one in counts] == [(1, 0), (1, 1), (0, 2), (1, 2)]
    assert (len(payments(loan)), BankStatement.objects.count()) == (3, 3)


def test_the_same_day_as_a_table_books_nothing_again(officer, loan):
    take_in(officer, PAID, line(ON, "50", details=f"{RF} fee", id="B-2"))
    table = f"Date,Amount,Details\n{ON},1062.00,{RF}\n{ON},50,Transfer {RF}"
    for _ in range(2):
        run_import("statement", table.encode(), by=officer, options={"account": OURS})
    assert (whys(), len(payments(loan))) == (["reference", "reference", "repeat"], 2)
    queue.match_again(line=StatementLine.objects.get(why="repeat"), by=officer)
    assert len(payments(loan)) == 3


def test_a_debit_seen_on_both_accounts_is_booked_once(officer, loan):
    groceries = line(ON, "-20", details="K-17/1")
    take_in(officer, PAID | {"amount": "-1062.00"}, groceries, account=THEIRS, opening="5000")
    take_in(officer, PAID)
    assert whys() == ["reference", "no_payment", "other_side"]
    assert payments(loan) == [("payment", "1062.00")]


def test_a_missing_statement_is_noticed(officer):
    take_in(officer, line(ON, "100"))
    assert "missing" not in str(take_in(officer, line("2024-02-16", "1"), opening="100"))
    assert "may be missing" in str(take_in(officer, line("2024-02-20", "1"), opening="300"))


@pytest.fixture
def waiting(officer, loan):
    take_in(officer, line(ON, "1100.00", name=loan.customer.name))
    return StatementLine.objects.get()


def test_a_person_splits_a_line_once_and_the_alert_closes(officer, loan, waiting):
    alerts = Alert.objects.filter(kind=queue.WAITING_LINES, closed_at=None)
    assert (alerts.count(), [one.facility for one in suggestions(waiting)]) == (1, [loan])
    other = make_facility(officer)
    with pytest.raises(ValidationError, match=r"add up to 1,100\.00"):
        queue.book_line(line=waiting, shares={loan: Decimal(1062)}, by=officer)
    shares = {loan: Decimal(1062), other: Decimal(38)}
    queue.book_line(line=waiting, shares=shares, by=officer)
    with pytest.raises(ValidationError, match="decided already"):
        queue.book_line(line=waiting, shares=shares, by=officer)
    assert payments(loan) + payments(other) == [("payment", "1062.00"), ("payment", "38.00")]
    assert not alerts.exists()


def test_a_wrong_booking_is_reversed_and_the_line_booked_anew(officer, loan, waiting):
    booked = queue.book_line(line=waiting, shares={loan: waiting.amount}, by=officer)
    with pytest.raises(ValidationError, match="set aside or reversed"):
        queue.reopen_line(line=booked, by=officer)
    reverse(booked.payments.get())
    queue.reopen_line(line=booked, by=officer)
    queue.book_line(line=waiting, shares={loan: waiting.amount}, by=officer)
    assert payments(loan) == [("payment", "1100.00")]


def test_who_may_decide(viewer, officer, outsider, loan, waiting):
    for user, facility in [(viewer, loan), (outsider, loan), (officer, make_facility(outsider))]:
        with pytest.raises(PermissionDenied):
            queue.book_line(line=waiting, shares={facility: waiting.amount}, by=user)
