"""What happens to a facility. `type` and the field names are those of the JSON form.

A reversed event is simply left out of the replay. A day's events take effect in the order of
`EVENT_TYPES` and then of their ids, whatever order they were entered in.
"""

from dataclasses import dataclass, fields, replace
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import ClassVar, Self

from core.money import ZERO
from core.steps import Forbidden, Step
from lending.rules.results import FeeTiming, Instrument, Kind
from lending.rules.terms import DatedAmount, Interest, Method


@dataclass(frozen=True, kw_only=True)
class Event:
    """Each trait's default is the safe one, so a new type is right until it says otherwise."""

    type: ClassVar[str]
    # It tells what happened to money, so it and its reversal count whatever they do to the rest.
    is_fact: ClassVar[bool] = False
    may_be_coming: ClassVar[bool] = False  # it can be agreed ahead of its day

    on: date
    id: str = ""  # the book's own; it becomes part of the keys of what the event causes
    is_booked: bool = False  # the book's own; see `as_booked`

    def as_booked(self) -> Self:
        """Notice, arrears, room and amounts were judged when it was booked, and it has happened.

        A payment that bounces later, a revised figure or a corrected rule cannot undo it.
        """
        return replace(self, is_booked=True)

    def as_entered(self) -> Self:
        return replace(self, id="", is_booked=False)

    @property
    def has_conditions(self) -> bool:
        """Whether anything is asked of it on entry that is not asked once it is booked."""
        return not self.is_fact

    @property
    def may_fix_rate(self) -> bool:
        """Whether it can call for the figure of a rate period that began long before."""
        return True

    @classmethod
    def own_fields(cls) -> list[str]:
        """The fields of its JSON form, which leaves out the book's own."""
        return [part.name for part in fields(cls) if part.name not in ("id", "is_booked")]


@dataclass(frozen=True, kw_only=True)
class EarlyExit(Event):
    """The customer's own way out, with ten days' notice and all that is owed paid (3.5, 3.6)."""

    may_be_coming = True
    notified_on: date | None = None
    notice_waived: bool = False
    arrears_allowed: bool = False  # the bank accepts it though earlier dues are unpaid


class Refused(Forbidden):
    """The rules forbid `event`. `field` is one of that event's fields."""

    def __init__(
        self, event: Event, field: str, code: str, clause: str = "", /, **values: object
    ) -> None:
        super().__init__(Step(f"loan.refused.{code}", values, clause), field)
        self.event = event

    @classmethod
    def of(cls, event: Event, error: Forbidden) -> "Refused":
        """The same refusal, laid at that event's door."""
        code = error.step.code.removeprefix("loan.refused.")
        return cls(event, error.field or "", code, error.step.clause, **error.step.values)


@dataclass(frozen=True, slots=True)
class Arrear:
    on: date
    kind: Kind
    amount: Decimal


@dataclass(frozen=True, kw_only=True)
class OpeningBalance(Event):
    """A facility brought in mid-life, as it stood at the close of `on`.

    The only events on or before that day may be the guarantees still in force.
    """

    type = "opening_balance"
    amount: Decimal  # principal that is not due yet
    paid_out: Decimal | None = None  # a business credit's payouts so far; by default all of it
    first_payout_on: date | None = None  # anchors rate periods, or the running overdraft period
    instalment: Decimal | None = None  # by default solved from the balance
    last_payment_on: date | None = None  # where prepayments have shortened the term
    rate_percent: Decimal | None = None  # of the running rate period; by default from the series
    accrued_interest: Decimal | None = None  # by default worked out since it last fell due
    accrued_reservation_fee: Decimal | None = None  # likewise
    arrears: tuple[Arrear, ...] = ()

    @property
    def has_conditions(self) -> bool:
        return False


@dataclass(frozen=True, kw_only=True)
class Amendment(Event):
    """New terms from `on`; None leaves a term as it is. `fee` is the price list's (6.6)."""

    type = "amendment"
    may_be_coming = True
    fee: Decimal = ZERO
    amount: Decimal | None = None
    last_granting_on: date | None = None
    maturity_on: date | None = None
    interest: Interest | None = None
    method: Method | None = None
    first_payment_on: date | None = None  # the next payment, so also a payment holiday
    payment_day: int | None = None
    months_between_payments: int | None = None
    repayments: tuple[DatedAmount, ...] | None = None
    limit_schedule: tuple[DatedAmount, ...] | None = None
    overdraft_period_days: int | None = None
    prepayment_fee_percent: Decimal | None = None
    reservation_fee_percent: Decimal | None = None
    additional_interest_percent: Decimal | None = None
    default_interest_daily_percent: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class Charge(Event):
    """A service fee, costs or a penalty entered by staff (6.13, 6.14, 6.19, 7.8)."""

    type = "charge"
    is_fact = True
    may_be_coming = True
    amount: Decimal
    kind: Kind
    currency: str = "EUR"  # only costs may be in another (6.19.2)
    due_on: date | None = None  # by default at once


@dataclass(frozen=True, kw_only=True)
class Waiver(Event):
    """The bank forgives unpaid dues of one kind, oldest first. Never principal."""

    type = "waiver"
    amount: Decimal
    kind: Kind


class Channel(StrEnum):
    ACCOUNT = "account"
    SUBSTITUTE_ACCOUNT = "substitute-account"  # 7.6
    OVERDRAFT = "overdraft"  # the unused overdraft (7.2.1, 7.4)


@dataclass(frozen=True, kw_only=True)
class Payment(Event):
    """Money for dues in its currency. What is left waits as an advance for the next dues."""

    type = "payment"
    is_fact = True
    amount: Decimal
    currency: str | None = None  # by default the credit's
    channel: Channel = Channel.ACCOUNT

    @property
    def has_conditions(self) -> bool:
        return self.channel is Channel.OVERDRAFT

    @property
    def may_fix_rate(self) -> bool:
        return self.channel is Channel.OVERDRAFT


@dataclass(frozen=True, kw_only=True)
class Repayment(Event):
    """Principal of a limit or overdraft, overdue principal first (3.4, 7.5)."""

    type = "repayment"
    is_fact = True
    amount: Decimal


@dataclass(frozen=True, kw_only=True)
class AccountMovement(Event):
    """A credit (positive) or debit (negative) on an overdraft's account (1.23, 2.5)."""

    type = "account_movement"
    is_fact = True
    amount: Decimal


@dataclass(frozen=True, kw_only=True)
class Drawdown(Event):
    """A payout. In another `currency` it is converted at `exchange_rate` (2.8)."""

    type = "drawdown"
    amount: Decimal
    currency: str | None = None
    exchange_rate: Decimal | None = None  # the credit's currency per unit; by default the bank's
    unmet_conditions: tuple[str, ...] = ()  # clauses of 2.1 that staff could not confirm
    arrears_allowed: bool = False  # the agreement provides otherwise than 2.1.6
    refinances_paid_on: date | None = None  # 2.3.2


@dataclass(frozen=True, kw_only=True)
class Guarantee(Event):
    """A guarantee or letter of credit is issued. Later events name it by `reference`."""

    type = "guarantee"
    amount: Decimal
    ends_on: date
    reference: str = ""  # by default the id
    instrument: Instrument = Instrument.GUARANTEE
    fee_percent: Decimal = ZERO
    fee_timing: FeeTiming | None = None  # where the agreement departs from 6.10 or 6.12
    currency: str | None = None
    exchange_rate: Decimal | None = None
    unmet_conditions: tuple[str, ...] = ()
    arrears_allowed: bool = False


@dataclass(frozen=True, kw_only=True)
class GuaranteeAmendment(Event):
    """A new amount, fee or last day. An `ends_on` equal to `on` releases it early (1.22)."""

    type = "guarantee_amendment"
    may_be_coming = True
    reference: str
    amount: Decimal | None = None
    ends_on: date | None = None
    fee_percent: Decimal | None = None
    arrears_allowed: bool = False  # a larger or longer one is granted though dues are unpaid


@dataclass(frozen=True, kw_only=True)
class ExtraReserve(Event):
    """After a rise of over 10% the bank reserves at the new rate, and calls for what is short.

    `on` is the day on which the customer receives the bank's claim (2.7.2).
    """

    type = "extra_reserve"
    reference: str
    exchange_rate: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class CoverDeposit(Event):
    """Money put in the cover account, in the credit's currency (5.19)."""

    type = "cover_deposit"
    is_fact = True
    reference: str
    amount: Decimal


@dataclass(frozen=True, kw_only=True)
class Claim(Event):
    """The bank pays the beneficiary, in the guarantee's currency (2.4, 3.3)."""

    type = "claim"
    is_fact = True
    reference: str
    amount: Decimal
    exchange_rate: Decimal | None = None
    demanded_on: date | None = None  # needed where it is paid after the guarantee's last day


@dataclass(frozen=True, kw_only=True)
class Prepayment(EarlyExit):
    """Makes the principal, its fee and the accrued interest due (3.6); a `Payment` pays them."""

    type = "prepayment"
    amount: Decimal


@dataclass(frozen=True, kw_only=True)
class Refusal(EarlyExit):
    """The customer gives up this much of a limit or overdraft for good (3.5, 6.5).

    What is used above the rest of the limit falls due, with the fee and the accrued interest.
    """

    type = "refusal"
    amount: Decimal
    with_the_rest: bool = False  # and what guarantees take, from the day that each frees it


@dataclass(frozen=True, kw_only=True)
class LatePayout(Event):
    """The customer's claim for what the bank granted late (6.16). The bank pays on `on`."""

    type = "late_payout"
    amount: Decimal
    ordered_on: date  # the complete order, from which the bank has three working days (2.3)
    granted_on: date


@dataclass(frozen=True, kw_only=True)
class Termination(Event):
    """Everything falls due on this day, with no prepayment fee."""

    type = "termination"
    may_be_coming = True


@dataclass(frozen=True, kw_only=True)
class Closure(EarlyExit):
    """The account of a repaid limit or overdraft is closed (6.4.2).

    Before the last granting day that is a refusal of the whole limit (3.5, 6.5).
    """

    type = "closure"


@dataclass(frozen=True, kw_only=True)
class Refund(Event):
    """The bank has sent back money that it held for the customer (7.5)."""

    type = "refund"
    amount: Decimal
    currency: str | None = None  # by default the credit's


@dataclass(frozen=True, kw_only=True)
class Transfer(Refund):
    """Money held for the customer goes to another of their facilities, as a payment (7.5)."""

    type = "transfer"
    to_facility: str  # its number


EVENT_TYPES: dict[str, type[Event]] = {
    kind.type: kind
    for kind in (
        OpeningBalance,
        Amendment,
        Charge,
        Waiver,
        Payment,
        Repayment,
        AccountMovement,
        Drawdown,
        Guarantee,
        GuaranteeAmendment,
        ExtraReserve,
        CoverDeposit,
        Claim,
        Prepayment,
        Refusal,
        LatePayout,
        Termination,
        Closure,
        Refund,
        Transfer,
    )
}
