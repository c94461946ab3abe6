"""A statement saved as CSV or XLSX."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core import display
from core.money import ZERO, cents
from core.tables import (
    ChoiceColumn,
    CurrencyColumn,
    DayColumn,
    NumberColumn,
    Row,
    TableError,
    TextColumn,
    folded,
)
from lending.models.facility import compact
from lending.rules.terms import EURO
from lending.services.statement_content import (
    LONGEST_DETAILS,
    LONGEST_NAME,
    BankLine,
    Statement,
    require_balanced,
)

_CREDIT, _DEBIT = "credit", "debit"
_MARKS = {
    **dict.fromkeys(("c", "k", "cr", "crdt", "kreditas", "ma", "uznanie", "+"), _CREDIT),
    **dict.fromkeys(("d", "dr", "db", "dbit", "debetas", "wn", "obciążenie"), _DEBIT),
}
# Rows that some banks put among the lines, by their folded details.
_OPENING = {"opening balance", "likutis pradziai", "pradinis likutis", "saldo poczatkowe"}
_CLOSING = {"closing balance", "likutis pabaigai", "galutinis likutis", "saldo koncowe"}
_TURNOVER = {"turnover", "apyvarta", "obroty"}

_MONEY_IN, _MONEY_OUT = _("Money in"), _("Money out")


def _optional(kind: Any, key: str, label: StrOrPromise, aliases: str, **options: Any) -> Any:
    return kind(key, label, aliases=aliases.split("|"), required=False, **options)


def _money(key: str, label: StrOrPromise, aliases: str, **options: Any) -> Any:
    return _optional(NumberColumn, key, label, aliases, places=2, digits=14, **options)


def _words(key: str, label: StrOrPromise, aliases: str, **options: Any) -> Any:
    return _optional(TextColumn, key, label, aliases, **{"max_length": LONGEST_NAME} | options)


COLUMNS = [
    DayColumn(
        "on",
        _("Booking date"),
        aliases=[
            *("data księgowania", "operacijos data", "date", "data", "transaction date"),
            *("data operacji", "data transakcji", "value date"),
        ],
        example="2025-03-17",
    ),
    _money(
        "amount",
        _("Amount"),
        "suma|kwota|kwota operacji|kwota transakcji",
        example="1060.00",
        help=_("Negative for money out, unless another column gives the direction."),
    ),
    _optional(
        ChoiceColumn,
        "direction",
        _("Debit or credit"),
        "d/k|d/c|c/d|k/d|dc|dr/cr|debit/credit|credit/debit|debetas/kreditas|wn/ma|CdtDbtInd",
        choices=[(_CREDIT, _MONEY_IN), (_DEBIT, _MONEY_OUT)],
        spellings=_MARKS,
    ),
    _money("credit", _MONEY_IN, "paid in|kreditas|įplaukos|uznania|wpływy"),
    _money("debit", _MONEY_OUT, "paid out|debetas|išlaidos|obciążenia|wydatki"),
    _optional(CurrencyColumn, "currency", _("Currency"), "valiuta|waluta|ccy", example="EUR"),
    _words(
        "reference",
        _("Payment reference"),
        "creditor reference|reference number|įmokos kodas|numer referencyjny",
        example="RF18539007547034",
    ),
    _words(
        "details",
        _("Payment details"),
        "description|purpose|mokėjimo paskirtis|paskirtis|paaiškinimai|tytuł|tytuł operacji|opis",
        max_length=LONGEST_DETAILS,
    ),
    _words(
        "party_name",
        _("Payer or payee"),
        "payer|counterparty|beneficiary/payer|name|beneficiary|mokėtojas|gavėjas/mokėtojas"
        "|mokėtojo arba gavėjo pavadinimas|gavėjas|kontrahent|nadawca/odbiorca|nadawca",
    ),
    _words(
        "party_account",
        _("Payer's or payee's account"),
        "payer account|payer's account|payer iban|counterparty account|counterparty iban"
        "|mokėtojo sąskaita|gavėjo/mokėtojo sąskaita|rachunek kontrahenta|rachunek nadawcy",
    ),
    _words(
        "bank_reference",
        _("Bank's reference"),
        "transaction id|transfer reference|įrašo nr.|transakcijos kodas|identyfikator transakcji",
    ),
    _money(
        "balance",
        pgettext_lazy("of an account", "Balance"),
        "running balance|likutis|saldo po operacji|saldo",
        help=_("After each line. It is checked from line to line."),
    ),
    _words(
        "account",
        _("Statement's account"),
        "account number|account no|iban|sąskaitos nr.|numer rachunku|rachunek",
        example="LT121000011101001000",
    ),
]


def _refuse(row: Row, message: str, column: str) -> TableError:
    return TableError(row.problem(message, column))


def _amount(row: Row) -> Decimal:
    amount, credit, debit = row["amount"], row["credit"], row["debit"]
    if credit is not None or debit is not None:
        return cents((credit or ZERO) - abs(debit or ZERO))
    if amount is None:
        raise _refuse(row, gettext("A value is needed here."), "amount")
    if row["direction"] == _CREDIT and amount < 0:
        raise _refuse(row, gettext("Money in cannot be negative."), "amount")
    return cents(-abs(amount) if row["direction"] == _DEBIT else amount)


def _stated_balance(row: Row) -> Decimal:
    return _amount(row) if row["balance"] is None else cents(row["balance"])


def _line(row: Row) -> BankLine:
    texts = {name: row[name] for name in ("party_name", "reference", "details", "bank_reference")}
    account = compact(row["party_account"])[:34]
    return BankLine(on=row["on"], amount=_amount(row), party_account=account, **texts)


def _opening_by_rows(rows: Sequence[Row], currency: str) -> Decimal | None:
    """The balance before the first row, if every stated balance follows from it."""
    opening, moved = None, ZERO
    for row in rows:
        moved += _amount(row)
        if row["balance"] is None:
            continue
        if opening is None:
            opening = row["balance"] - moved
        elif opening + moved != row["balance"]:
            text = gettext("The lines do not add up to this balance: they lead to %(reached)s.")
            reached = display.money(opening + moved, currency)
            raise _refuse(row, text % {"reached": reached}, "balance")
    return opening


def _running_opening(rows: Sequence[Row], currency: str) -> Decimal | None:
    """Banks list the oldest line first, or the newest. Within one day, only the sums can tell."""
    if rows and rows[0]["on"] != rows[-1]["on"]:
        return _opening_by_rows(rows if rows[0]["on"] < rows[-1]["on"] else rows[::-1], currency)
    try:
        return _opening_by_rows(rows[::-1], currency)
    except TableError:
        return _opening_by_rows(rows, currency)


def _statement(rows: Sequence[Row], account: str, currency: str) -> Statement:
    openings, closings, moves = [], [], []
    for row in rows:
        details = "" if row["party_name"] else folded(row["details"])
        if details in _OPENING:
            openings.append(row)
        elif details in _CLOSING:
            closings.append(row)
        elif details not in _TURNOVER:
            moves.append(row)
    lines = [line for row in moves if (line := _line(row)).amount]
    opening, closing = _running_opening(moves, currency), None
    if opening is not None:
        closing = opening + sum(line.amount for line in lines)
    if openings:
        opening = _stated_balance(min(openings, key=lambda row: row["on"]))
    if closings:
        closing = _stated_balance(max(closings, key=lambda row: row["on"]))
    days = [row["on"] for row in rows]
    statement = Statement(
        account=account,
        currency=currency,
        first_on=min(days),
        last_on=max(days),
        lines=lines,
        opening=opening,
        closing=closing,
    )
    require_balanced(statement)
    return statement


def _one_account(rows: Sequence[Row], account: str) -> str:
    for row in rows:
        stated = compact(row["account"])
        account = account or stated
        if stated not in ("", account):
            text = gettext(
                "A table is the statement of one account, here %(account)s. If this column holds "
                "the payer's account, say so in the choice of columns."
            )
            raise _refuse(row, text % {"account": account}, "account")
    if not 0 < len(account) <= 34:
        raise TableError(
            gettext("The file does not name its account. Upload it again, and give the account.")
        )
    return account


def currency_of(row: Row) -> str:
    """Without a column for it, the one in a heading such as `Amount (PLN)`, or else the euro."""
    headings = " ".join(row.headings.get(key, "") for key in ("amount", "credit", "debit"))
    named = re.search(r"[(\[, ]([A-Z]{3})\b", headings.replace("zł", "PLN"))
    return row["currency"] or (named[1] if named and named[1] != "OUT" else EURO)


def read_rows(rows: Sequence[Row], account: str = "") -> list[Statement]:
    account, by_currency = _one_account(rows, compact(account)), defaultdict(list)
    for row in rows:
        by_currency[currency_of(row)].append(row)
    return [_statement(its_rows, account, code) for code, its_rows in by_currency.items()]
