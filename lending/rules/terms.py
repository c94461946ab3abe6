"""What a facility's annex agrees. Field names are those of the JSON form (see `codec`).

The form, serializer, import column, rows and bounds of a term follow from its `Term`.
"""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated, ClassVar

from core.money import ZERO
from core.terms import Choice, Term, Unit, pgettext_noop
from core.terms import gettext_noop as _

EURO = "EUR"
LEAST_AMOUNT, LARGEST_AMOUNT = Decimal("0.01"), Decimal("999999999999.99")


class Product(Choice):
    BUSINESS_CREDIT = "business-credit", _("Business credit")
    CREDIT_LIMIT = "credit-limit", _("Credit limit")
    OVERDRAFT = "overdraft", _("Overdraft")


class Method(Choice):
    ANNUITY = "annuity", _("Annuity")  # 1.1
    LINEAR = "linear", pgettext_noop("repayment method", "Linear")  # 1.13
    FLEXIBLE = "flexible", pgettext_noop("repayment method", "Flexible")  # 1.11


class FixingLag(Choice):
    """How the two days of 4.5.2 are counted."""

    CALENDAR = "calendar", _("Two calendar days before the period")
    BUSINESS = "business", _("Two TARGET days before the period")


class Group(Choice):
    """The groups of dues that a payment covers in turn, in their default order."""

    FEES = "fees", _("Fees and costs")
    INTEREST = "interest", _("Interest")
    PENALTIES = "penalties", _("Default interest and penalties")
    PRINCIPAL = "principal", pgettext_noop("of a loan", "Principal")


REVOLVING = (Product.CREDIT_LIMIT, Product.OVERDRAFT)

_FACILITY, _INTEREST = _("Facility"), _("Interest")
_REPAYMENT, _FEES = _("Repayment"), _("Fees and arrears")
SECTIONS = (_FACILITY, _INTEREST, _REPAYMENT, _FEES)

_OF_A_CREDIT, _OF_A_LIMIT = ("product", (Product.BUSINESS_CREDIT,)), ("product", REVOLVING)
_ON_A_GRID, _FLEXIBLE = ("method", (Method.ANNUITY, Method.LINEAR)), ("method", (Method.FLEXIBLE,))
_FIXED, _VARIABLE = ("rate_kind", ("fixed",)), ("rate_kind", ("variable",))


@dataclass(frozen=True, slots=True)
class DatedAmount:
    on: Annotated[date, Term(_("Date"))]
    amount: Annotated[Decimal, Term(_("Amount"), Unit.MONEY)]


@dataclass(frozen=True, slots=True)
class RateChange:
    on: Annotated[date, Term(_("Date"))]
    fixed_percent: Annotated[Decimal, Term(_("Rate, % a year"), Unit.PERCENT, most=500)]


@dataclass(frozen=True, slots=True)
class Successor:
    """The benchmark of the rate periods that start on or after `on`."""

    on: Annotated[date, Term(_("Date"), asked=_("Successor applies from"))]
    series: Annotated[
        str, Term(_("Benchmark"), asked=_("Successor benchmark"), help=_("If the benchmark ends."))
    ]
    spread_percent: Annotated[
        Decimal, Term(_("Spread on the successor, %"), Unit.PERCENT, least=-100)
    ] = ZERO


@dataclass(frozen=True, slots=True, kw_only=True)
class Interest:
    """Either `fixed_percent` with its `changes` (4.6), or `series` and what follows it (1.6)."""

    fixed_percent: Annotated[
        Decimal | None, Term(_("Rate, % a year"), Unit.PERCENT, most=500, when=_FIXED)
    ] = None
    changes: Annotated[
        tuple[RateChange, ...],
        Term(
            _("Agreed changes of the rate"),
            help=_("One a line: the first day and the new rate, such as 2030-07-01 5.25"),
            when=_FIXED,
        ),
    ] = ()
    series: Annotated[
        str | None, Term(_("Benchmark"), help=_("Counts as zero when negative."), when=_VARIABLE)
    ] = None
    margin_percent: Annotated[
        Decimal | None, Term(_("Margin, % a year"), Unit.PERCENT, when=_VARIABLE)
    ] = None
    period_months: Annotated[
        int | None,
        Term(_("Rate period, months"), help=_("0 is overnight."), most=120, when=_VARIABLE),
    ] = None
    period_days: Annotated[
        int | None, Term(_("Or the rate period in days"), least=1, most=3660, when=_VARIABLE)
    ] = None  # 1.19
    fixing_lag: Annotated[FixingLag, Term(_("The figure is taken"), when=_VARIABLE)] = (
        FixingLag.CALENDAR
    )
    successor: Annotated[Successor | None, Term(_("Successor benchmark"), when=_VARIABLE)] = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Terms:
    # Within its section, a form asks for these before the others.
    asked_first: ClassVar = (
        "product",
        "amount",
        "currency",
        "administration_fee",
        "reservation_fee_percent",
    )

    product: Annotated[Product, Term(_("Product"), section=_FACILITY)]
    amount: Annotated[Decimal, Term(_("Amount"), Unit.MONEY, least=LEAST_AMOUNT, section=_FACILITY)]
    in_force_on: Annotated[date, Term(_("In force from"), section=_FACILITY)]
    last_granting_on: Annotated[
        date,
        Term(
            _("Last granting day"),
            help=_("Nothing is paid out or issued after it."),
            section=_FACILITY,
        ),
    ]
    maturity_on: Annotated[date, Term(_("Maturity"), section=_FACILITY)]
    interest: Annotated[Interest, Term(_("Interest"), section=_INTEREST)]
    currency: Annotated[str, Term(_("Currency"), Unit.CURRENCY, section=_FACILITY)] = EURO

    method: Annotated[
        Method | None, Term(_("Repayment method"), section=_REPAYMENT, when=_OF_A_CREDIT)
    ] = None
    first_payment_on: Annotated[
        date | None, Term(_("First payment"), section=_REPAYMENT, when=_ON_A_GRID)
    ] = None
    payment_day: Annotated[
        int | None,
        Term(
            _("Payment day of the month"),
            help=_("If empty, the day of the first payment."),
            least=1,
            most=31,
            section=_REPAYMENT,
            when=_ON_A_GRID,
        ),
    ] = None
    months_between_payments: Annotated[
        int,
        Term(_("Months between payments"), least=1, most=120, section=_REPAYMENT, when=_ON_A_GRID),
    ] = 1
    repayments: Annotated[
        tuple[DatedAmount, ...],
        Term(
            _("Agreed repayments"),
            help=_("One a line: the day and the amount, such as 2030-06-30 15000"),
            section=_REPAYMENT,
            when=_FLEXIBLE,
        ),
    ] = ()
    last_interest_on: Annotated[
        date | None,
        Term(
            _("Last interest falls due on"),
            help=_("If empty, with the last repayment."),
            section=_REPAYMENT,
            when=_FLEXIBLE,
        ),
    ] = None  # 4.10
    prepayment_fee_percent: Annotated[
        Decimal, Term(_("Prepayment fee, %"), Unit.PERCENT, section=_FEES, when=_OF_A_CREDIT)
    ] = ZERO

    limit_schedule: Annotated[
        tuple[DatedAmount, ...],
        Term(
            _("Limit schedule"),
            help=_("One a line: the first day and the limit from then, such as 2030-07-01 15000"),
            section=_REPAYMENT,
            when=_OF_A_LIMIT,
        ),
    ] = ()  # 3.2
    overdraft_period_days: Annotated[
        int | None,
        Term(
            _("Overdraft period, days"),
            help=_("If empty, it may last until maturity."),
            least=1,
            most=3660,
            section=_REPAYMENT,
            when=("product", (Product.OVERDRAFT,)),
        ),
    ] = None  # 1.24
    additional_interest_percent: Annotated[
        Decimal,
        Term(_("Additional interest, % a year"), Unit.PERCENT, section=_FEES, when=_OF_A_LIMIT),
    ] = ZERO

    administration_fee: Annotated[
        Decimal, Term(_("Administration fee, EUR"), Unit.MONEY, section=_FEES)
    ] = ZERO
    reservation_fee_percent: Annotated[
        Decimal,
        Term(
            _("Reservation fee, % a year"),
            Unit.PERCENT,
            help=_("On the unused credit."),
            section=_FEES,
        ),
    ] = ZERO
    default_interest_daily_percent: Annotated[
        Decimal, Term(_("Default interest, % a day"), Unit.PERCENT, most=5, section=_FEES)
    ] = ZERO
    allocation: Annotated[
        tuple[Group, ...], Term(_("A payment covers, in turn"), section=_FEES)
    ] = tuple(Group)

    @property
    def revolves(self) -> bool:
        return self.product is not Product.BUSINESS_CREDIT
