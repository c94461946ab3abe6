"""All that a facility carries from one day to the next. It grows only by ended guarantees."""

from copy import copy
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from core.money import ZERO
from lending.rules.receipts import Receipt
from lending.rules.results import Kind, Obligation, Unpaid
from lending.rules.terms import Terms


@dataclass(slots=True, kw_only=True)
class State:
    closed_on: date  # the last day that has been worked through
    uncounted_on: date  # the first day that is not in `sums`
    opens_on: date | None = None  # while an opening balance is still ahead
    amended: Terms | None = None
    granting_ended: bool = False  # before the last granting day: by termination or closure

    principal: Decimal = ZERO  # not due yet
    paid_out: Decimal = ZERO
    own_funds: Decimal = ZERO  # the positive balance of an overdraft's account
    overdrawn_on: date | None = None  # the start of the running overdraft period

    rate: Decimal | None = None
    rate_anchor_on: date | None = None
    rate_change_on: date | None = None
    rate_in_doubt: bool = False

    instalment: Decimal | None = None
    period_start_on: date | None = None  # the first payout, then the latest payment date
    next_payment_on: date | None = None
    shortened_to_on: date | None = None  # the last payment date that prepayments have left

    # Amount × yearly percent × days, not due yet. They are divided by 36,000 last.
    sums: dict[Kind, Decimal] = field(default_factory=dict)
    overdue_sum: Decimal = ZERO  # the part of the interest's sum that ran on overdue principal
    sums_in_doubt: bool = False

    unpaid: list[Unpaid] = field(default_factory=list)
    upcoming: list[Unpaid] = field(default_factory=list)  # fixed, and due on a later day
    advance: dict[str, Decimal] = field(default_factory=dict)
    returnable: Decimal = ZERO  # of the advance: an overpaid limit (7.5) and freed cover (5.19)
    extended: Decimal = ZERO  # of a limit's principal: was due until the term was extended
    last_payment_id: str = ""
    deferred: list[Receipt] = field(default_factory=list)  # until the next working day (7.6)
    obligations: list[Obligation] = field(default_factory=list)
    ended: list[Obligation] = field(default_factory=list)  # a timely demand may still be paid

    def copied(self) -> "State":
        other = copy(self)
        other.sums, other.advance = dict(self.sums), dict(self.advance)
        other.unpaid, other.upcoming = list(map(copy, self.unpaid)), list(self.upcoming)
        other.obligations = list(map(copy, self.obligations))
        other.ended, other.deferred = list(map(copy, self.ended)), list(self.deferred)
        return other

    @property
    def overdue_principal(self) -> Decimal:
        if not self.unpaid:
            return ZERO
        return sum((due.amount for due in self.unpaid if due.kind is Kind.PRINCIPAL), ZERO)

    @property
    def outstanding(self) -> Decimal:
        return self.principal + self.overdue_principal
