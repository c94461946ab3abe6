"""Which accounts each due, movement and accrual debits and credits."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypeVar

from core.money import ZERO
from lending.models import Account
from lending.models.labels import ACCRUAL, DUE
from lending.rules.results import Due, Flow, Kind, Movement, Posting
from lending.rules.terms import EURO


class JournalLine(NamedTuple):
    """All that a journal entry says but its amount."""

    on: date
    key: str
    posting: str
    kind: str
    debit: str
    credit: str
    currency: str

    def swapped(self) -> "JournalLine":
        return self._replace(debit=self.credit, credit=self.debit)


Entries = Iterator[tuple[JournalLine, Decimal]]

P = TypeVar("P", bound=Posting)


def _accounts(postings: Iterable[P]) -> dict[P, tuple[Account, Account]]:
    return {
        one: (Account(one.accounts[0]), Account(one.accounts[1]))
        for one in postings
        if one.accounts
    }


ON_FALLING_DUE = _accounts(Kind)
_FLOWS = _accounts(Flow)


def of_dues(dues: Iterable[Due], opened_on: date | None) -> Entries:
    """Arrears brought in on `opened_on` were income in the book that they came from."""
    for due in dues:
        if due.kind is Kind.COVER:
            continue
        debit, credit = ON_FALLING_DUE[due.kind]
        if opened_on and due.on <= opened_on and due.kind is not Kind.PRINCIPAL:
            credit = Account.OPENING
        yield JournalLine(due.on, due.key, DUE, due.kind, debit, credit, due.currency), due.amount


def of_movements(movements: Iterable[Movement]) -> Entries:
    for move in movements:
        if move.flow not in (Flow.ALLOCATION, Flow.WAIVER):
            accounts = _FLOWS[move.flow]
            yield (
                JournalLine(move.on, move.key, move.flow, "", *accounts, move.currency),
                move.amount,
            )
            continue
        debit = Account.WAIVED if move.flow is Flow.WAIVER else Account.ADVANCES
        for share in move.shares:
            if share.kind is Kind.COVER and move.flow is Flow.WAIVER:
                continue
            credit = Account.COVER if share.kind is Kind.COVER else ON_FALLING_DUE[share.kind][0]
            line = JournalLine(
                move.on, move.key, move.flow, share.kind, debit, credit, move.currency
            )
            yield line, share.amount


def of_accruals(
    on: date, before: Mapping[Kind, Decimal], now: Mapping[Kind, Decimal], currency: str
) -> Entries:
    """Dues are income when they fall due, so a month's end books the change in what has accrued."""
    for kind in sorted(before.keys() | now.keys()):
        accounts = Account.ACCRUED, ON_FALLING_DUE[kind][1]
        accrued_in = EURO if kind is Kind.GUARANTEE_FEE else currency
        change = now.get(kind, ZERO) - before.get(kind, ZERO)
        yield JournalLine(on, ACCRUAL, ACCRUAL, kind, *accounts, accrued_in), change


def netted(entries: Iterable[tuple[JournalLine, Decimal]]) -> dict[JournalLine, Decimal]:
    """Each line's total, turned so that it is positive. Lines that cancel out are left out."""
    totals: dict[JournalLine, Decimal] = {}
    for line, amount in entries:
        if line.debit > line.credit:
            line, amount = line.swapped(), -amount
        totals[line] = totals.get(line, ZERO) + amount
    return {
        line if total > 0 else line.swapped(): abs(total) for line, total in totals.items() if total
    }
