"""The sentences of payment certificates: why one waits, cautions, the log and alerts."""

from django.utils.translation import gettext_lazy as _

from core.sentences import Sentence, register

PREFIX = "indexation.certificate."

# The keys of the alerts, which are also the codes of their sentences.
READY = PREFIX + "ready"
SETTLE = PREFIX + "to-settle"
CAP_REACHED = PREFIX + "cap-reached"

_OBSTACLES: dict[str, Sentence] = {
    "needs-clause": _("This contract has no price clause that applies to payment certificates."),
    "clause-in-use": _(
        "Certificates have been adjusted under this clause. Reverse their statements first."
    ),
    "needs-order": _(
        "It is dated before the review of %(last_on)s, and this clause takes certificates in date "
        "order. Reverse the later statements, then issue them all again."
    ),
    "other-currency": _(
        "The statements so far are in %(currency)s, and the contract no longer is. Put its "
        "currency back, or reverse them."
    ),
    "entered-in": _(
        "It was entered in %(currency)s, and the contract's currency has changed since. Check its "
        "amounts and save it again."
    ),
    "already-counted": _(
        "The adjustments made before Ratebook cover certificates up to %(on)s, so this one would "
        "count twice."
    ),
    "awaited": _(
        "The figure of %(series)s for %(month)s usually comes out on %(on)s, but is not stored."
    ),
    "behind": _("Certificate %(number)s comes before it, and still waits."),
    "nothing-to-settle": _("No figure has come out or changed that would settle anything."),
    "later-statements": _(
        "Later statements that rest on this one, and would be reversed with it: %(count)s."
    ),
}

_CAUTIONS: dict[str, Sentence] = {
    "looks-twice": _(
        "Certificate %(number)s has the same period and amount. Check that it is not the same one."
    ),
    "entered-late": _(
        "Certificate %(number)s is later and already has its statement, which does not change."
    ),
    "over-cap": _(
        "The adjustments so far, %(paid)s, exceed the total cap of %(cap)s by %(excess)s. Issued "
        "statements stay as they are, and nothing is taken back."
    ),
    "over-value": _(
        "The certificates so far add up to %(certified)s, over the contract's value of %(value)s. "
        "Check that no amount is cumulative or includes VAT."
    ),
}

_PROPOSALS: dict[str, Sentence] = {
    "proposed": _(
        "Adjustment of certificate %(number)s of %(on)s, on %(amount)s for the period to "
        "%(period_ends_on)s"
    ),
    "correction-of": _("Correction of certificate %(number)s"),
    "statement": _("Statement of adjustment No. %(number)s"),
}

_LOG: dict[str, Sentence] = {
    "entered": _("Entered certificate %(number)s for %(amount)s %(currency)s."),
    "removed": _("Removed certificate %(number)s."),
    "imported": _("Imported payment certificates: %(count)s."),
    "issued-certificate": _(
        "Issued statement No. %(number)s for certificate %(certificate_number)s: %(total)s "
        "%(currency)s."
    ),
    "issued-settlement": _(
        "Issued statement No. %(number)s, which settles earlier certificates: %(total)s "
        "%(currency)s."
    ),
    "issued-opening": _("Recorded adjustments of %(total)s %(currency)s made before Ratebook."),
    "reversed": _("Reversed statement No. %(number)s: %(reason)s"),
}

for _group in (_OBSTACLES, _CAUTIONS, _PROPOSALS, _LOG):
    register({PREFIX + code: text for code, text in _group.items()})

register(
    {
        READY: _(
            "Certificates that can now be worked out: %(number)s. The adjustment is %(amount)s "
            "%(currency)s."
        ),
        SETTLE: _(
            "New figures settle these certificates: %(number)s. The difference is %(amount)s "
            "%(currency)s."
        ),
        CAP_REACHED: _("The adjustments have reached the total cap of %(cap)s %(currency)s."),
    }
)
