"""What a replay finds: dues, money that moved, rates fixed and the position at a day's close."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple, Self

from core.money import ZERO
from core.steps import Step
from core.terms import Choice, pgettext_noop
from core.terms import gettext_noop as _

OVERRUN = "overrun"  # the source of principal that is due because it went beyond the limit


# Debit and credit, as values of `lending.models.Account`.
Accounts = tuple[str, str]

_INTEREST = ("interest-due", "interest-income")
_FEE = ("fees-due", "fee-income")
_PENALTY = ("penalties-due", "penalty-income")


class Posting(Choice):
    """Something that the journal records, with the accounts that it debits and credits."""

    accounts: Accounts | None

    def __new__(cls, value: str, label: str = "", accounts: Accounts | None = None) -> Self:
        member = str.__new__(cls, value)
        member._value_, member.label, member.accounts = value, label, accounts
        return member


class Kind(Posting):
    """What a due is for. Its accounts are those of falling due."""

    PRINCIPAL = "principal", pgettext_noop("of a loan", "Principal"), ("principal-due", "loans")
    INTEREST = "interest", _("Interest"), _INTEREST
    ADDITIONAL_INTEREST = "additional_interest", _("Additional interest"), _INTEREST
    DEFAULT_INTEREST = "default_interest", _("Default interest"), _PENALTY
    ADMINISTRATION_FEE = "administration_fee", _("Administration fee"), _FEE
    RESERVATION_FEE = "reservation_fee", _("Reservation fee"), _FEE
    AMENDMENT_FEE = "amendment_fee", _("Amendment fee"), _FEE
    PREPAYMENT_FEE = "prepayment_fee", _("Prepayment fee"), _FEE
    GUARANTEE_FEE = "guarantee_fee", _("Obligation fee"), _FEE  # a letter of credit's too
    SERVICE_FEE = "service_fee", _("Service fee"), _FEE  # 6.19.1
    COSTS = "costs", _("Costs passed on"), ("fees-due", "costs-recovered")  # 6.19.2 to 6.19.4, 7.8
    PENALTY = "penalty", _("Penalty"), _PENALTY  # 6.13, 6.14
    # 2.7.2: no asset of the bank's, so only what is paid of it is in the journal.
    COVER = "cover", _("Call for cover"), None


class Due(NamedTuple):
    """An amount that fell due. `key` is unique in a facility and the same in every replay."""

    key: str
    on: date
    kind: Kind
    amount: Decimal
    currency: str
    source: str = ""  # an event's id, a guarantee's reference or a cause; empty when scheduled
    projected: bool = False  # rests on a rate that is projected or missing
    steps: tuple[Step, ...] = ()  # only from a replay with `explain`


@dataclass(slots=True)
class Unpaid:
    """What is left of a due."""

    key: str
    on: date
    kind: Kind
    amount: Decimal
    currency: str
    source: str = ""


class Share(NamedTuple):
    """The part of a movement that went to one due."""

    due_key: str
    kind: Kind
    amount: Decimal


class Flow(Posting):
    """What a movement is. Money received goes to the advance, and allocations spend that."""

    # Principal brought in from another book, overdue principal included.
    OPENING = "opening", _("Opening balance"), ("loans", "opening")
    # Principal lent: a drawdown, a claim paid, an overdraft grown.
    PAYOUT = "payout", _("Payout"), ("loans", "settlement")
    RECEIPT = "receipt", _("Money received"), ("settlement", "advances")
    # To the dues in `shares`, whose kinds give the accounts.
    ALLOCATION = "allocation", _("Due paid"), None
    # Of a limit's principal that was not due yet.
    REPAYMENT = "repayment", _("Repayment"), ("advances", "loans")
    REFUND = "refund", _("Refund"), ("advances", "settlement")  # 7.5
    # 7.5. The other facility's receipt takes it out of the settlement account again.
    TRANSFER = "transfer", _("Transfer to another facility"), ("advances", "settlement")
    # Of the principal in `shares`.
    EXTENSION = "extension", _("No longer due, as amended"), ("loans", "principal-due")
    # The dues in `shares` are forgiven, or a call for cover has lapsed.
    WAIVER = "waiver", _("Waiver"), None
    COVER_IN = "cover_in", _("Cover deposit"), ("advances", "cover")  # beyond any call (5.19)
    COVER_OUT = "cover_out", _("Cover used or returned"), ("cover", "settlement")
    # When its guarantee ends.
    COVER_FREED = "cover_freed", _("Cover owed back"), ("cover", "advances")
    COMPENSATION = (  # 6.16
        "compensation",
        _("Default interest paid by the bank"),
        ("compensation", "settlement"),
    )


class Movement(NamedTuple):
    """Money that moved. `key` is unique in a facility and the same in every replay."""

    key: str
    on: date
    flow: Flow
    amount: Decimal
    currency: str
    source: str = ""  # the id of the event behind it (for an allocation, the latest payment's)
    shares: tuple[Share, ...] = ()
    steps: tuple[Step, ...] = ()


class Standing(StrEnum):
    PUBLISHED = "published"
    PROJECTED = "projected"  # after the last stored figure, so taken at that figure
    MISSING = "missing"  # a gap in the stored figures: nothing that follows can be relied on


class Fixing(NamedTuple):
    """The rate from `on`. Only a variable rate has the fields from `series` on."""

    on: date
    rate_percent: Decimal
    standing: Standing = Standing.PUBLISHED
    series: str | None = None
    figure_on: date | None = None  # the market day whose figure the rules call for
    benchmark_percent: Decimal | None = None  # with a successor's spread, before the floor
    steps: tuple[Step, ...] = ()


class Doubt(NamedTuple):
    """A figure that was needed on `on` and is not stored."""

    on: date
    standing: Standing
    series: str  # a benchmark's code, or a currency for the bank's own rate
    figure_on: date


class Notice(NamedTuple):
    """Something for staff to act on. `key` is stable; `step` words it."""

    key: str
    on: date
    step: Step


class Row(NamedTuple):
    """A day of the schedule, in the credit's currency. Default interest is not in it."""

    on: date
    principal: Decimal
    interest: Decimal  # with additional interest
    fees: Decimal  # with costs and penalties
    balance: Decimal  # principal that is not due yet, after this day


class Accrual(NamedTuple):
    """What is earned and not due at the close of a month's last day. A balance, not a change."""

    on: date
    amounts: dict[Kind, Decimal]  # in the credit's currency; the guarantee fee in euros


class Instrument(Choice):
    GUARANTEE = "guarantee", _("Guarantee")
    TENDER_GUARANTEE = "tender-guarantee", _("Tender guarantee")
    LETTER_OF_CREDIT = "letter-of-credit", _("Letter of credit")


class FeeTiming(Choice):
    """When an obligation fee is paid."""

    ON_ISSUE = "on-issue", _("All on issue")  # 6.10, 6.11
    MONTHLY = "monthly", _("On each month's last working day")  # 6.12


@dataclass(slots=True, kw_only=True)
class Obligation:
    """A guarantee or letter of credit in force."""

    reference: str
    instrument: Instrument
    amount: Decimal  # in its own currency, less claims paid
    currency: str
    issued_on: date
    ends_on: date
    fee_percent: Decimal
    issue_rate: Decimal | None  # the credit's currency per unit; None in that currency itself
    reserve_rate: Decimal | None  # the rate at which 110% is now reserved
    reserved: Decimal  # what it takes of the credit, before cover
    cover: Decimal  # in the cover account, in the credit's currency
    fee_counted_on: date  # the last day whose fee has been counted
    fee_sum: Decimal  # amount × percent × days counted and not yet due
    fee_timing: FeeTiming | None = None  # as agreed; by default the instrument's
    has_risen: bool = False  # its currency stands over 10% above the day of issue (2.7.2)


@dataclass(frozen=True, slots=True, kw_only=True)
class Position:
    """A facility at the close of `on`. Amounts are in the credit's currency unless they say."""

    on: date
    limit: Decimal  # the credit as amended, scheduled and refused
    outstanding: Decimal  # all principal, due or not
    unused: Decimal  # nothing after the last granting day
    reserved: Decimal  # by guarantees and letters of credit, less their cover
    cover: Decimal
    rate_percent: Decimal | None  # None before the first rate period
    instalment: Decimal | None  # the annuity's payment or the linear share
    unpaid: tuple[Unpaid, ...]  # due on or before `on`, oldest first, each in its currency
    default_interest: Decimal  # a business credit's, run up before `on` and not in `unpaid`
    accrued: dict[Kind, Decimal]  # earned through `on`, not due yet; the guarantee fee in euros
    advance: dict[str, Decimal]  # by currency: received, and not needed by any due yet
    obligations: tuple[Obligation, ...]
    overdraft_due_on: date | None  # the day after the running overdraft period (1.24)
    is_finished: bool  # the customer owes nothing, and nothing more can be lent
    owed_back: dict[str, Decimal] = field(default_factory=dict)  # of `advance`: to be refunded

    @property
    def overrun(self) -> Decimal:
        """What went beyond the limit and is not repaid."""
        return sum((due.amount for due in self.unpaid if due.source == OVERRUN), ZERO)

    @property
    def waiting(self) -> dict[str, Decimal]:
        """The part of `advance` that waits for coming dues."""
        held = self.advance.items()
        return {code: rest for code, total in held if (rest := total - self.owed_back.get(code, 0))}
