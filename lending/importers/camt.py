"""ISO 20022 camt.053, versions .02 to .08.

The versions differ, for what is read here, in three places: from .03 a transaction has an amount of
its own, and from .07 a status is wrapped in `Cd` and a party in `Pty`.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from xml.etree.ElementTree import Element

from django.utils.translation import gettext as _

from core.dates import EARLIEST_DAY, LATEST_DAY
from core.money import cents
from core.tables import TableError, xml_elements
from lending.models.facility import compact
from lending.services.statement_content import (
    LONGEST_DETAILS,
    LONGEST_NAME,
    BankLine,
    Statement,
    require_balanced,
)

_AMOUNT = re.compile(r"\+?([0-9]{1,12}(\.([0-9]{1,2}0{0,16})?)?|\.[0-9]{1,2}0{0,16})")
_SIGNS = {"CRDT": 1, "DBIT": -1}
_NOT_BOOKED = {"PDNG", "INFO", "FUTR"}
_NO_REFERENCE = {"NOTPROVIDED", "NONREF", "N/A"}
_INTERIM = "ITBD"  # opens or closes one page of a long statement


def _text(element: Element, *paths: str) -> str:
    """The first of these paths that holds any, with its repeats joined."""
    for path in paths:
        words = [word for found in element.iterfind(path) for word in (found.text or "").split()]
        if words:
            return " ".join(words)
    return ""


def _unreadable(element: Element, path: str) -> TableError:
    text = _("The statement's %(element)s is missing or cannot be read: “%(value)s”.")
    return TableError(
        text % {"element": f"{element.tag}/{path}", "value": _text(element, path)[:40]}
    )


def _sign(element: Element) -> int:
    if (mark := _text(element, "CdtDbtInd")) not in _SIGNS:
        raise _unreadable(element, "CdtDbtInd")
    return _SIGNS[mark]


def _money(element: Element, path: str = "Amt") -> tuple[Decimal, str]:
    found, text = element.find(path), _text(element, path)
    if found is None or not _AMOUNT.fullmatch(text):
        raise _unreadable(element, path)
    if not re.fullmatch("[A-Z]{3}", currency := found.get("Ccy", "")):
        raise _unreadable(element, f"{path}/Ccy")
    return cents(Decimal(text)), currency


def _day(element: Element, *paths: str) -> date:
    """The day as the bank wrote it, whatever time and zone follow."""
    try:
        day = date.fromisoformat(_text(element, *paths)[:10])
    except ValueError:
        raise _unreadable(element, paths[0]) from None
    if not EARLIEST_DAY <= day <= LATEST_DAY:
        raise _unreadable(element, paths[0])
    return day


def _bank_reference(element: Element, path: str) -> str:
    text = _text(element, path)[:LONGEST_NAME]
    return "" if text.upper() in _NO_REFERENCE else text


@dataclass(frozen=True, slots=True)
class _Transaction:
    """What is kept of a `TxDtls`, of which a batch has thousands."""

    amount: tuple[Decimal, str] | None
    sign: int | None
    parties: dict[str, tuple[str, str]]
    reference: str
    details: str
    bank_reference: str
    is_return: bool

    @classmethod
    def of(cls, element: Element) -> "_Transaction":
        paths = (p for p in ("Amt", "AmtDtls/TxAmt/Amt") if _AMOUNT.fullmatch(_text(element, p)))
        path = next(paths, None)
        parties = {
            side: (
                _text(element, f"RltdPties/{side}/Nm", f"RltdPties/{side}/Pty/Nm"),
                _account(element, f"RltdPties/{side}Acct"),
            )
            for side in ("Dbtr", "Cdtr")
        }
        return cls(
            amount=_money(element, path) if path else None,
            sign=_SIGNS.get(_text(element, "CdtDbtInd")),
            parties=parties,
            reference=_text(element, "RmtInf/Strd/CdtrRefInf/Ref"),
            details=_text(element, "RmtInf/Ustrd", "RmtInf/Strd/AddtlRmtInf", "AddtlTxInf"),
            bank_reference=_bank_reference(element, "Refs/AcctSvcrRef"),
            is_return=element.find("RtrInf") is not None,
        )

    def filling(self, line: BankLine) -> BankLine:
        # A reversal keeps the parties of the transfer that it takes back.
        name, account = self.parties["Dbtr" if (line.amount > 0) != line.is_return else "Cdtr"]
        return replace(
            line,
            party_name=name[:LONGEST_NAME],
            party_account=account[:34],
            reference=self.reference[:LONGEST_NAME],
            details=self.details[:LONGEST_DETAILS] or line.details,
            bank_reference=line.bank_reference or self.bank_reference,
            is_return=line.is_return or self.is_return,
        )


def _account(element: Element, path: str) -> str:
    return compact(_text(element, f"{path}/Id/IBAN", f"{path}/Id/Othr/Id"))


def _lines(entry: Element, transactions: list[_Transaction]) -> tuple[str, list[BankLine]]:
    """A batch is split into its transactions where they add up to it, and else left whole."""
    (amount, currency), sign = _money(entry), _sign(entry)
    whole = BankLine(
        on=_day(entry, "BookgDt/Dt", "BookgDt/DtTm", "ValDt/Dt", "ValDt/DtTm"),
        amount=amount * sign,
        details=_text(entry, "AddtlNtryInf")[:LONGEST_DETAILS],
        bank_reference=_bank_reference(entry, "AcctSvcrRef"),
        is_return=_text(entry, "RvslInd").lower() in ("true", "1"),
    )
    if len(transactions) == 1:
        return currency, [transactions[0].filling(whole)]
    parts = [
        one.filling(replace(whole, amount=one.amount[0] * (one.sign or sign)))
        for one in transactions
        if one.amount and one.amount[1] == currency
    ]
    adds_up = len(parts) == len(transactions) and sum(p.amount for p in parts) == whole.amount
    return currency, parts if adds_up else [whole]


def _balances(statement: Element) -> dict[str, dict[str, list[Element]]]:
    """The booked balances, by currency and type."""
    found: dict[str, dict[str, list[Element]]] = defaultdict(dict)
    for balance in statement.iterfind("Bal"):
        if (kind := _text(balance, "Tp/CdOrPrtry/Cd")) in ("OPBD", "PRCD", "CLBD", _INTERIM):
            found[_money(balance)[1]].setdefault(kind, []).append(balance)
    return found


def _ends(balances: dict[str, list[Element]]) -> tuple[Element | None, Element | None]:
    interim = balances.get(_INTERIM, [])
    opening = balances.get("OPBD") or balances.get("PRCD")
    closing = balances.get("CLBD")
    if not closing and interim:
        closing, interim = interim[-1:], interim[:-1]
    opening = opening or interim
    return opening[0] if opening else None, closing[-1] if closing else None


def _signed(balance: Element | None) -> Decimal | None:
    return None if balance is None else _money(balance)[0] * _sign(balance)


def _statements(element: Element, lines: dict[str, list[BankLine]]) -> Iterator[Statement]:
    account, balances = _account(element, "Acct"), _balances(element)
    if not 0 < len(account) <= 34:
        raise _unreadable(element, "Acct/Id/IBAN")
    if not balances:
        raise _unreadable(element, "Bal")
    for currency in sorted(lines.keys() | balances.keys()):
        if currency not in balances:
            text = _("The statement has lines in %(currency)s, but no balance in that currency.")
            raise TableError(text % {"currency": currency})
        opening, closing = _ends(balances[currency])
        days = [line.on for line in lines[currency]]
        if closing is not None:
            days.append(_day(closing, "Dt/Dt", "Dt/DtTm"))
        if _text(element, "FrToDt/FrDtTm") or not days:
            days.append(_day(element, "FrToDt/FrDtTm", "CreDtTm"))
        statement = Statement(
            account=account,
            currency=currency,
            number=_text(element, "Id")[:LONGEST_NAME],
            first_on=min(days),
            last_on=max(days),
            lines=lines[currency],
            opening=_signed(opening),
            closing=_signed(closing),
        )
        require_balanced(statement)
        yield statement


def read_camt(content: bytes | Iterable[bytes]) -> list[Statement]:
    """Entries that are only pending, and those of no amount, are left out."""
    statements: list[Statement] = []
    transactions: list[_Transaction] = []
    lines: dict[str, list[BankLine]] = defaultdict(list)
    for element in xml_elements(content, "TxDtls", "Ntry", "Stmt"):
        if element.tag == "TxDtls":
            transactions.append(_Transaction.of(element))
        elif element.tag == "Ntry":
            if _text(element, "Sts/Cd", "Sts") not in _NOT_BOOKED:
                currency, parts = _lines(element, transactions)
                lines[currency] += [line for line in parts if line.amount]
            transactions = []
        else:
            statements += _statements(element, lines)
            lines = defaultdict(list)
    if not statements or lines:
        raise TableError(
            _(
                "This XML is not an account statement (ISO 20022 camt.053). "
                "Intraday reports (camt.052) and notifications (camt.054) are not read."
            )
        )
    return statements
