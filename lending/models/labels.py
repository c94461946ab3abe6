"""What the rules' products, methods, dues and events are called on a page."""

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.term_fields.labels import choices_of, translated
from lending.rules.events import EVENT_TYPES, Channel
from lending.rules.results import FeeTiming, Flow, Instrument, Kind
from lending.rules.terms import FixingLag, Group, Method, Product

Labels = dict[str, StrOrPromise]

PRODUCTS: Labels = dict(choices_of(Product))
METHODS: Labels = dict(choices_of(Method))
FIXING_LAGS: Labels = dict(choices_of(FixingLag))
GROUPS: Labels = dict(choices_of(Group))
KINDS: Labels = dict(choices_of(Kind))
INSTRUMENTS: Labels = dict(choices_of(Instrument))
FEE_TIMINGS: Labels = dict(choices_of(FeeTiming))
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
    **dict(choices_of(Flow)),
}
