"""Which lines of a statement have come in before, in the same file or in one that overlaps it.

Lines are paired one to one, so that two equal payments on one day stay two.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from enum import Enum

from core.tables import folded
from lending.services.statement_content import BankLine


class Seen(Enum):
    NEVER = "never"
    PERHAPS = "perhaps"
    BEFORE = "before"


def _words(line: BankLine) -> str:
    return folded(f"{line.reference} {line.details}")


def _may_share_payer(one: BankLine, other: BankLine) -> bool:
    return len({one.party_account, other.party_account} - {""}) < 2


def _is_unopposed(one: BankLine, other: BankLine) -> bool:
    names = {folded(one.party_name), folded(other.party_name)} - {""}
    has_references = one.bank_reference and other.bank_reference
    return _may_share_payer(one, other) and len(names) < 2 and not has_references


Test = tuple[Seen, Callable[[BankLine], Hashable], Callable[[BankLine, BankLine], bool]]

# Each is tried in turn on what is still unpaired, among the lines of one day and amount.
_TESTS: list[Test] = [
    (Seen.BEFORE, lambda line: line, lambda one, other: True),
    (Seen.BEFORE, lambda line: line.bank_reference, lambda one, other: bool(one.bank_reference)),
    (Seen.BEFORE, _words, _is_unopposed),
    (Seen.PERHAPS, lambda line: None, _may_share_payer),
]


def seen_before(lines: Sequence[BankLine], stored: Iterable[BankLine]) -> list[Seen]:
    """For each of `lines`. All are of one account and currency."""
    seen, free = [Seen.NEVER] * len(lines), list(stored)
    for verdict, key, fits in _TESTS:
        groups = defaultdict(list)
        for other in reversed(free):
            groups[other.on, other.amount, key(other)].append(other)
        for index, line in enumerate(lines):
            if seen[index] is not Seen.NEVER:
                continue
            group = groups.get((line.on, line.amount, key(line)), [])
            at = next((at for at in reversed(range(len(group))) if fits(line, group[at])), None)
            if at is not None:
                seen[index] = verdict
                del group[at]
        free = [other for group in groups.values() for other in reversed(group)]
    return seen
