"""What was certified, and each turn that it took under the total cap, so a credit can redo them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from core.money import ZERO, cents


def adjustment_at(amount: Decimal, applied: Fraction, at_current_prices: bool) -> Decimal:
    return cents(Fraction(amount) * applied / (100 + applied if at_current_prices else 100))


def within_cap(due: Decimal, paid: Decimal, cap: Decimal | None) -> Decimal:
    """As much as the total cap lets through. A sum already beyond it is not clawed back."""
    if cap is None:
        return due
    return max(min(-cap - paid, ZERO), min(max(cap - paid, ZERO), due))


def held_to(dues: Sequence[Decimal], total: Decimal) -> list[Decimal]:
    """The cap cuts a certificate as a whole. Its last bills that pull that way bear the cut."""
    cut, held = sum(dues, ZERO) - total, []
    for due in reversed(dues):
        part = min(due, cut, key=abs) if due * cut > 0 else ZERO
        cut -= part
        held.append(due - part)
    if cut:
        held[0] -= cut
    return held[::-1]


@dataclass(frozen=True, slots=True, kw_only=True)
class Certified:
    """One bill of a certificate."""

    on: date
    period_ends_on: date
    group: str
    amount: Decimal  # less what has been credited
    at_current_prices: bool

    def adjustment(self, applied: Fraction) -> Decimal:
        return adjustment_at(self.amount, applied, self.at_current_prices)


@dataclass(frozen=True, slots=True)
class Claim:
    """A bill asks for its adjustment at this percentage, less what it has had."""

    place: int  # in `Ledger.bills`
    applied: Fraction


@dataclass(frozen=True, slots=True)
class Turn:
    """A certificate, a correction, or a sum that was adjusted elsewhere."""

    claims: tuple[Claim, ...]
    cap: Decimal | None
    elsewhere: Decimal = ZERO


class Replay(NamedTuple):
    paid: Decimal
    by_bill: Mapping[int, Decimal]
    cuts: Sequence[Decimal]  # what the cap withheld in each turn


@dataclass(frozen=True, slots=True)
class Ledger:
    bills: tuple[Certified, ...] = ()
    turns: tuple[Turn, ...] = ()
    paid: Decimal = ZERO  # what the turns add up to

    def brought_to(self, paid: Decimal) -> "Ledger":
        if paid == self.paid:
            return self
        return self.then(Turn((), None, paid - self.paid), paid - self.paid)

    def then(self, turn: Turn, taken: Decimal) -> "Ledger":
        return replace(self, turns=(*self.turns, turn), paid=self.paid + taken)

    def replay(self) -> Replay:
        paid, cuts = ZERO, []
        had: dict[int, Decimal] = defaultdict(lambda: ZERO)
        for turn in self.turns:
            dues = [
                self.bills[one.place].adjustment(one.applied) - had[one.place]
                for one in turn.claims
            ]
            due = sum(dues, ZERO)
            taken = within_cap(due, paid, turn.cap)
            for claim, share in zip(turn.claims, held_to(dues, taken), strict=True):
                had[claim.place] += share
            paid += taken + turn.elsewhere
            cuts.append(due - taken)
        return Replay(paid, had, cuts)

    def applied_to(self, place: int) -> Fraction:
        claims = (one for turn in reversed(self.turns) for one in turn.claims)
        return next(one.applied for one in claims if one.place == place)

    def creditable(self, period_ends_on: date | None, group: str) -> Iterator[int]:
        """The places of that period's bills, the latest first."""
        for place in reversed(range(len(self.bills))):
            bill = self.bills[place]
            if (bill.period_ends_on, bill.group) == (period_ends_on, group) and bill.amount > 0:
                yield place

    def with_amount(self, place: int, amount: Decimal) -> "Ledger":
        bill = replace(self.bills[place], amount=amount)
        return replace(self, bills=(*self.bills[:place], bill, *self.bills[place + 1 :]))

    def ahead_of_cut(self, claims: tuple[Claim, ...], due: Decimal) -> "Ledger | None":
        """With a credit placed before the cut that it offsets. None if there is no such cut."""
        own, found = {one.place for one in claims}, None
        for at, (turn, cut) in enumerate(zip(self.turns, self.replay().cuts, strict=True)):
            if any(one.place in own for one in turn.claims):
                found = None
            elif found is None and cut * due < 0:
                found = at
        if found is None:
            return None
        return replace(self, turns=(*self.turns[:found], Turn(claims, None), *self.turns[found:]))


NO_LEDGER = Ledger()
