from datetime import date
from decimal import Decimal

import pytest

from core.imports.running import run_import
from core.tables import TableError
from lending.ledger.check import ledger_faults
from lending.models import Facility
from tests.support.lending import close_day, dues
from tests.support.saved_ways import as_text, as_workbook, saved_ways

LOAN = {
    "Facility number": "K-17/1",
    "Customer": "UAB Šilas",
    "Credit": Decimal("12000.00"),
    "In force from": date(2024, 1, 15),
    "Maturity": date(2025, 1, 15),
    "Repayment method": "Linear",
    "First payment on": date(2024, 2, 15),
    "Fixed rate, %": Decimal("6.0"),
    "Balance on": date(2024, 6, 30),
    "Principal not yet due": Decimal("7000.00"),
}
LITHUANIAN = [
    *("Paskolos Nr.", "Klientas", "Kredito suma", "Įsigaliojimo data", "Grąžinimo terminas"),
    *("Grąžinimo metodas", "Pirmoji įmoka", "Palūkanų norma", "Likučio data", "Likutis"),
]
POLISH = [
    *("Numer kredytu", "Klient", "Kwota kredytu", "Data rozpoczęcia", "Termin spłaty"),
    *("Metoda spłaty", "Pierwsza rata", "Oprocentowanie", "Saldo na dzień", "Saldo"),
]
NO_INSTALMENTS = {"Repayment method": None, "First payment on": None}


def table(*rows):
    headings = list(dict.fromkeys(name for row in rows for name in row))
    return [headings, *([row.get(name) for name in headings] for row in rows)]


def bring_in(by, *rows):
    return run_import("loan-book", as_text(table(*rows)).encode(), by=by)


@pytest.mark.parametrize("way", saved_ways(table(LOAN), headers=[LITHUANIAN, POLISH]), ids=str)
def test_a_loan_book_imports_however_it_was_saved(way, officer):
    way.run_import("loan-book", by=officer)
    loan = Facility.objects.get()
    assert (loan.customer.name, loan.outstanding) == ("UAB Šilas", 7000)
    # 1,000 and 7,000 × 6% × 30/360
    assert (loan.next_payment_on, loan.next_payment) == (date(2024, 7, 15), 1035)


def test_arrears_are_brought_in_and_twice_adds_nothing(officer):
    late = LOAN | {"Overdue principal": 1000, "Overdue interest": 40, "Unpaid since": "2024-06-15"}
    second = LOAN | {"Facility number": "K-17/2", "Company code": "300000001"}
    assert "Principal brought in: 15,000.00" in str(bring_in(officer, late, second))
    again = bring_in(officer, late | {"Credit": 12000}, second)
    assert (again.added, again.already_there) == (0, 2)
    loan = Facility.objects.get(number="K-17/1")
    assert (loan.outstanding, loan.unpaid, loan.unpaid_since_on) == (8000, 1040, date(2024, 6, 15))
    assert Facility.objects.values("customer").distinct().count() == 1
    with pytest.raises(TableError, match="stored already, with other terms or balances"):
        bring_in(officer, LOAN)


def workbook(guarantee_ends_on=date(2024, 12, 1)):
    flexible = LOAN | NO_INSTALMENTS | {"Repayment method": "Flexible"}
    limit = LOAN | NO_INSTALMENTS | {"Facility number": "L-1", "Product": "Credit limit"}
    guarantee = {
        "Facility": "L-1",
        "Guarantee number": "G-1",
        "Amount": Decimal("1000.00"),
        "Currency": "USD",
        "Exchange rate": Decimal("0.9"),
        "Issued on": date(2024, 3, 1),
        "Last day": guarantee_ends_on,
    }
    return {
        "Facilities": table(flexible, limit),
        "Schedules": [
            ["Facility number", "Date", "Repayment or new limit"],
            ["K-17/1", date(2024, 7, 10), Decimal("7000.00")],
            ["K-17/1", date(2024, 5, 10), Decimal("5000.00")],
        ],
        "Guarantees": table(guarantee),
    }


@pytest.mark.parametrize("way", saved_ways(workbook()), ids=str)
def test_a_workbook_imports_however_it_was_saved(way, officer):
    way.run_import("loan-book", by=officer)
    loan, limit = Facility.objects.order_by("number")
    assert (loan.next_payment_on, limit.unused) == (date(2024, 7, 10), 4010)


def test_schedules_and_guarantees_come_from_further_sheets(officer):
    with pytest.raises(TableError, match="Sheet “Guarantees”, row 2, column “Last day”"):
        run_import("loan-book", as_workbook(workbook(date(2024, 6, 1))), by=officer)
    content = as_workbook(workbook())
    assert [run_import("loan-book", content, by=officer).added for _ in "12"] == [2, 0]
    loan, limit = Facility.objects.order_by("number")
    # 12,000 − 7,000 − 110% × 1,000 × 0.9
    assert limit.unused == 4010
    close_day("2024-07-10", loan)
    assert dues(loan, kind="principal") == {("2024-07-10", "principal"): 7000}
    assert not list(ledger_faults(Facility.objects.all()))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"Principal not yet due": 12001}, "“Principal not yet due”"),
        ({"Credit": "12000 zł"}, "“12000 zł” is not in EUR"),
        ({"Maturity": "2023-01-01"}, "“Maturity”"),
        ({"Fixed rate, %": None}, "“Fixed rate, %”"),
        ({"Repayment method": None}, "“Repayment method”"),
        ({"Balance on": "2023-06-30"}, "“Balance on”"),
        ({"Overdue interest": 5}, "“Unpaid since”"),
        ({"IBAN": "LT121000011101001001"}, "“IBAN”.*not a valid IBAN"),
        ({"Facility number": "K-17/1"}, "Another facility has this number"),
        ({"Agreement number": "K-17/1", "Customer": "UAB Kita"}, "another customer's"),
        ({"Fixed rate, %": None, "Benchmark": "x", "Margin": 2, "period_months": 6}, "no series"),
    ],
)
def test_one_bad_row_is_named_and_nothing_is_stored(officer, change, cause):
    with pytest.raises(TableError, match=f"Row 3.*{cause}"):
        bring_in(officer, LOAN, LOAN | {"Facility number": "K-18"} | change)
    assert not Facility.objects.exists()
