from datetime import date
from decimal import Decimal

import pytest

from core.imports.running import run_import
from core.tables import TableError
from lending.models import BankStatement, StatementLine
from tests.support.saved_ways import saved_ways
from tests.support.statements import OURS

ROWS = [
    [date(2024, 2, 15), Decimal("1062.00"), "UAB Šilas", "RF18 5390 0754 7034", Decimal("1562.00")],
    [date(2024, 3, 4), Decimal("-0.70"), "Bankas", "Fee, March", Decimal("1561.30")],
]
HEADERS = [
    ["Date", "Amount", "Payer", "Details", "Balance"],
    ["Data", "Suma", "Mokėtojas", "Mokėjimo paskirtis", "Likutis"],
    ["Data księgowania", "Kwota", "Kontrahent", "Tytuł", "Saldo po operacji"],
]


def take_in(by, text, account=OURS):
    return run_import("statement", text.encode(), by=by, options={"account": account})


def stored():
    return [(str(row.on), str(row.amount)) for row in StatementLine.objects.order_by("on")]


@pytest.mark.parametrize("way", saved_ways([HEADERS[0], *ROWS], headers=HEADERS[1:]), ids=str)
def test_a_statement_imports_however_it_was_saved(way, officer, loan):
    way.run_import("statement", by=officer, options={"account": OURS})
    rows = StatementLine.objects.order_by("on").values_list("on", "amount", "party_name", "details")
    assert list(map(list, rows)) == [row[:4] for row in ROWS]
    assert BankStatement.objects.get().opening == 500
    assert loan.events.get(type="payment").amount == 1062


BALANCE_ROWS = f"""\
Sąskaitos Nr.,,Data,Gavėjas,Paaiškinimai,Suma,Valiuta,D/K,Įrašo Nr.
{OURS},10,2024-02-01,,Likutis pradžiai,5.00,EUR,D,
{OURS},20,2024-02-15,UAB A,Įmoka,100.00,EUR,K,71
{OURS},20,2024-02-16,UAB B,Nuoma,30.00,EUR,D,72
{OURS},82,2024-02-29,,Apyvarta,30.00,EUR,D,
{OURS},86,2024-02-29,,Likutis pabaigai,65.00,EUR,K,
"""


@pytest.mark.parametrize(
    "text",
    [
        BALANCE_ROWS,
        "Date,Debit,Credit,Balance\n2024-02-15,,100,95\n2024-02-16,30,,65",
        "Date,Money out,Money in,Balance\n2024-02-16,-30,0,65\n2024-02-15,0,100,95",
        "Date,Amount,Debit/Credit,Balance\n2024-02-15,100,C,\n2024-02-16,-30,Debit,65",
    ],
)
def test_the_ways_of_giving_direction_and_balances(officer, text):
    take_in(officer, text)
    assert stored() == [("2024-02-15", "100.00"), ("2024-02-16", "-30.00")]
    assert list(BankStatement.objects.values_list("opening", "closing")) == [(-5, 65)]


def test_a_table_without_balances_says_that_it_was_not_checked(officer):
    summary = take_in(officer, "Date,Amount (PLN)\n2024-02-15,100")
    assert "could not be checked" in str(summary)
    assert BankStatement.objects.get().currency == "PLN"


@pytest.mark.parametrize(
    ("text", "account", "cause"),
    [
        (BALANCE_ROWS.replace("65.00", "65.01"), "", "does not add up"),
        ("Date,Amount,Balance\n2024-02-15,100,95\n2024-02-16,-30,60", OURS, "Row 3.*lead to 65"),
        ("Date,Amount\n2024-02-15,100", "", "does not name its account"),
        ("Date,Amount,IBAN\n2024-02-15,1,LT1\n2024-02-15,1,LT2", "", "Row 3.*payer's account"),
        ("Date,Amount,D/K\n2024-02-15,-1,K", OURS, "cannot be negative"),
        ("Date,Details\n2024-02-15,Rent", OURS, "“Amount”: A value is needed"),
        ("Date,Amount\n2024-02-15,100 zł", OURS, "Row 2.*“100 zł” is not in EUR"),
        ("Date,Amount\n2099-02-15,100", OURS, "in the future"),
    ],
)
def test_a_faulty_table_is_refused_whole(officer, text, account, cause):
    with pytest.raises(TableError, match=cause):
        take_in(officer, text, account)
    assert not BankStatement.objects.exists()
