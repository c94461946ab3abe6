"""No value is stored that is wider than its column: SQLite would keep it and fail to read it."""

from collections.abc import Iterable, Iterator
from copy import copy
from typing import TypeVar

from core.money import ZERO
from lending.ledger.expected import Expected
from lending.models import JournalEntry, PostedDue
from lending.models.columns import MOST_MONEY, MOST_PERCENT

R = TypeVar("R", PostedDue, JournalEntry)


def fits(expected: Expected) -> bool:
    books, position = expected.books, expected.position
    amounts = [
        *books.dues.values(),
        *books.entries.values(),
        *(position.limit, position.outstanding, position.unused, position.reserved),
        *position.owed_back.values(),
        sum((due.amount for due in position.unpaid), ZERO),
        expected.next_payment[1] if expected.next_payment else ZERO,
    ]
    rates = [position.rate_percent]
    for rate in books.rates.values():
        rates += [rate.rate_percent, rate.benchmark_percent]
    return max(map(abs, amounts)) <= MOST_MONEY and all(
        abs(rate) <= MOST_PERCENT for rate in rates if rate
    )


def in_parts(rows: Iterable[R]) -> Iterator[R]:
    """A correction may take back more than one row holds. A key's rows are summed."""
    for row in rows:
        while abs(row.amount) > MOST_MONEY:
            part = copy(row)
            part.amount = MOST_MONEY.copy_sign(row.amount)
            row.amount -= part.amount
            yield part
        yield row
