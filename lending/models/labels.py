"""What the rules' products, methods, dues and events are called on a page."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from lending.rules.events import Channel
from lending.rules.results import FeeTiming, Flow, Instrument, Kind
from lending.rules.terms import FixingLag, Group, Method, Product

Labels = dict[str, StrOrPromise]

PRODUCTS: Labels = {
    Product.BUSINESS_CREDIT.value: _("Business credit"),
    Product.CREDIT_LIMIT.value: _("Credit limit"),
    Product.OVERDRAFT.value: _("Overdraft"),
}

METHODS: Labels = {
    Method.ANNUITY.value: _("Annuity"),
    Method.LINEAR.value: pgettext_lazy("repayment method", "Linear"),
    Method.FLEXIBLE.value: pgettext_lazy("repayment method", "Flexible"),
}

FIXING_LAGS: Labels = {
    FixingLag.CALENDAR.value: _("Two calendar days before the period"),
    FixingLag.BUSINESS.value: _("Two TARGET days before the period"),
}

GROUPS: Labels = {
    Group.FEES.value: _("Fees and costs"),
    Group.INTEREST.value: _("Interest"),
    Group.PENALTIES.value: _("Default interest and penalties"),
    Group.PRINCIPAL.value: pgettext_lazy("of a loan", "Principal"),
}

KINDS: Labels = {
    Kind.PRINCIPAL.value: pgettext_lazy("of a loan", "Principal"),
    Kind.INTEREST.value: _("Interest"),
    Kind.ADDITIONAL_INTEREST.value: _("Additional interest"),
    Kind.DEFAULT_INTEREST.value: _("Default interest"),
    Kind.ADMINISTRATION_FEE.value: _("Administration fee"),
    Kind.RESERVATION_FEE.value: _("Reservation fee"),
    Kind.AMENDMENT_FEE.value: _("Amendment fee"),
    Kind.PREPAYMENT_FEE.value: _("Prepayment fee"),
    Kind.GUARANTEE_FEE.value: _("Obligation fee"),
    Kind.SERVICE_FEE.value: _("Service fee"),
    Kind.COSTS.value: _("Costs passed on"),
    Kind.PENALTY.value: _("Penalty"),
    Kind.COVER.value: _("Call for cover"),
}

INSTRUMENTS: Labels = {
    Instrument.GUARANTEE.value: _("Guarantee"),
    Instrument.TENDER_GUARANTEE.value: _("Tender guarantee"),
    Instrument.LETTER_OF_CREDIT.value: _("Letter of credit"),
}

FEE_TIMINGS: Labels = {
    FeeTiming.ON_ISSUE.value: _("All on issue"),
    FeeTiming.MONTHLY.value: _("On each month's last working day"),
}

CHANNELS: Labels = {
    Channel.ACCOUNT.value: _("The customer's account"),
    Channel.SUBSTITUTE_ACCOUNT.value: _("The bank's substitute account"),
    Channel.OVERDRAFT.value: _("The unused overdraft"),
}

EVENTS: Labels = {
    "opening_balance": _("Opening balance"),
    "drawdown": _("Payout"),
    "payment": _("Payment"),
    "repayment": _("Repayment"),
    "prepayment": _("Prepayment"),
    "account_movement": _("Account movement"),
    "amendment": pgettext_lazy("of a credit", "Amendment"),
    "charge": _("Fee or penalty"),
    "waiver": _("Waiver"),
    "guarantee": _("Guarantee or letter of credit"),
    "guarantee_amendment": _("Change to a guarantee"),
    "extra_reserve": _("Extra reserve"),
    "cover_deposit": _("Cover deposit"),
    "claim": _("Claim under a guarantee"),
    "refusal": _("Refusal of the limit"),
    "late_payout": _("Claim for a late payout"),
    "termination": _("Early termination"),
    "closure": _("Closure of the account"),
    "refund": _("Refund"),
    "transfer": _("Transfer to another facility"),
    "reversal": _("Reversal"),
}

DUE = "due"
ACCRUAL = "accrual"

POSTINGS: Labels = {
    DUE: _("Fell due"),
    ACCRUAL: _("Month-end accrual"),
    Flow.OPENING.value: _("Opening balance"),
    Flow.PAYOUT.value: _("Payout"),
    Flow.RECEIPT.value: _("Money received"),
    Flow.ALLOCATION.value: _("Due paid"),
    Flow.REPAYMENT.value: _("Repayment"),
    Flow.REFUND.value: _("Refund"),
    Flow.TRANSFER.value: _("Transfer to another facility"),
    Flow.EXTENSION.value: _("No longer due, as amended"),
    Flow.WAIVER.value: _("Waiver"),
    Flow.COVER_IN.value: _("Cover deposit"),
    Flow.COVER_OUT.value: _("Cover used or returned"),
    Flow.COVER_FREED.value: _("Cover owed back"),
    Flow.COMPENSATION.value: _("Default interest paid by the bank"),
}
