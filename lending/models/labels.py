"""What the rules' products, methods, dues and events are called on a page."""

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.term_fields.labels import choices_of, translated
from lending.rules.events import EVENT_TYPES, Channel
from lending.rules.results import Flow, Instrument, Kind
from lending.rules.terms import FixingLag, Group, Method, Product

Labels = dict[str, StrOrPromise]

PRODUCTS: Labels = dict(choices_of(Product))
METHODS: Labels = dict(choices_of(Method))
FIXING_LAGS: Labels = dict(choices_of(FixingLag))
GROUPS: Labels = dict(choices_of(Group))
KINDS: Labels = dict(choices_of(Kind))
INSTRUMENTS: Labels = dict(choices_of(Instrument))
CHANNELS: Labels = dict(choices_of(Channel))

REVERSAL = "reversal"


def events() -> Labels:
    """A column's choices name this function, so a new event needs no migration."""
    kinds = sorted(EVENT_TYPES.values(), key=lambda kind: kind.place_in_menu)
    return {kind.type: translated(kind.label) for kind in kinds} | {REVERSAL: _("Reversal")}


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
