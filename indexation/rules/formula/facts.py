"""What a review needs to know of its contract, and of the reviews before it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Annotated

from core.codec import IfAbsent
from core.dates import Month, months_through
from core.money import ZERO
from core.steps import Forbidden
from indexation.rules.formula.codes import step
from indexation.rules.formula.ledger import NO_LEDGER, Ledger
from indexation.rules.formula.terms import Milestone

_DAY_FIELDS = {
    Milestone.TENDER: "tender_on",
    Milestone.CONCLUSION: "concluded_on",
    Milestone.ENTRY: "in_force_on",
}


@dataclass(frozen=True, slots=True)
class Item:
    key: str  # any name that stays the same from one review to the next
    first_rate: Decimal
    group: str = ""
    # What the review multiplies, where the contract's records say: a rate may be changed by hand.
    base_rate: Decimal | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Facts:
    tender_on: date | None = None
    concluded_on: date | None = None
    in_force_on: date | None = None
    starts_on: date | None = None  # stands for each of those three that is not given
    ends_on: date | None = None
    due_on: date | None = None  # by which the supplier should have finished
    items: tuple[Item, ...] = ()
    contract_value: Decimal | None = None  # as first agreed, which a total cap is a share of

    def day_of(self, milestone: Milestone) -> date:
        day: date | None = getattr(self, _DAY_FIELDS[milestone]) or self.starts_on
        if day is None:
            raise Forbidden(step("day-needed"), _DAY_FIELDS[milestone])
        return day


@dataclass(frozen=True, slots=True)
class Bill:
    """The part of a payment that follows one formula."""

    group: str
    amount: Decimal


@dataclass(frozen=True, slots=True)
class Occasion:
    """A review's day, or a payment. Only typed figures need no day."""

    on: date | None = None
    amount: Decimal | None = None  # the period's own, less what the contract does not index
    period_ends_on: date | None = None
    group: str = ""  # whose formula the amount follows
    bills: tuple[Bill, ...] = ()  # in place of `amount` and `group`; together they are one review
    number: str = ""  # the certificate's
    waited_until: date | None = None  # the later day on which the figures that it needs were out

    @property
    def billed(self) -> tuple[Bill, ...]:
        return self.bills if self.amount is None else (Bill(self.group, self.amount),)

    @property
    def seen_on(self) -> date | None:
        return self.waited_until or self.on

    @property
    def anchor_on(self) -> date | None:
        return self.period_ends_on or self.on


@dataclass(frozen=True, slots=True)
class Window:
    """A month, or the mean of so many months that end with it."""

    month: Month
    length: int = 1

    def earlier(self, months: int) -> "Window":
        return Window(self.month - months, self.length)

    @property
    def months(self) -> tuple[Month, ...]:
        return tuple(months_through(self.month - (self.length - 1), self.month))


@dataclass(frozen=True, slots=True, kw_only=True)
class LastReview:
    """The last review that qualified, as it was agreed."""

    on: date
    signed_on: date
    end: Window | None = None
    next_start: Window | None = None  # under `base: previous`; None is the first start
    rates: Mapping[str, Decimal] = field(default_factory=dict)  # what those next multiply, by key
    applied: Mapping[str, Fraction] = field(default_factory=dict)  # in percent, by group


@dataclass(frozen=True, slots=True, kw_only=True)
class Basis:
    """The review whose percentage a payment takes: its own, or one earlier in the interval."""

    applied: Mapping[str, Fraction]  # in percent, by group
    occasion: Occasion | None = None  # None: no figure can change the percentage any more
    is_first: bool = False
    provisional: bool = False
    # The due day, for a late payment that takes an earlier review's percentage under `no-rise`.
    no_rise_after: Annotated[date | None, IfAbsent(None)] = None

    @property
    def bars_a_rise(self) -> bool:
        return self.no_rise_after is not None and any(one > 0 for one in self.applied.values())

    def percent(self, group: str) -> Fraction:
        """Nothing, where the threshold was not passed or lateness bars a rise."""
        percent = self.applied.get(group, Fraction(0))
        return min(percent, Fraction(0)) if self.no_rise_after else percent


@dataclass(frozen=True, slots=True, kw_only=True)
class OpenPayment:
    """One that a late or a revised figure may still correct."""

    on: date
    number: str
    amount: Decimal
    group: str
    basis: Basis
    paid: Decimal  # its adjustment with the corrections so far, after the total cap
    place: Annotated[int | None, IfAbsent(None)] = None  # in the ledger


@dataclass(frozen=True, slots=True, kw_only=True)
class Past:
    """All that the next review depends on. `core.codec` stores it."""

    reviews: int = 0
    last: LastReview | None = None
    basis: Basis | None = None  # for a payment inside the interval
    paid: Decimal = ZERO  # the sum of adjustments
    open_payments: tuple[OpenPayment, ...] = ()
    settled_on: date | None = None  # those stand corrected to the figures of this day
    ledger: Annotated[Ledger, IfAbsent({"bills": [], "turns": [], "paid": "0"})] = NO_LEDGER


NO_PAST = Past()
