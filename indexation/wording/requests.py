"""A request's log entries, and why one may have to be worked out again."""

from django.utils.translation import gettext_lazy as _

from core.sentences import register

_LOG = {
    "clause-added": _("Added a price clause that follows %(series)s."),
    "clause-removed": _("Removed the price clause."),
    "request-drafted": _("Drafted request %(number)s, dated %(on)s."),
    "request-received": _("Entered request %(number)s from the other side, dated %(on)s."),
    "request-reworked": _("Worked out request %(number)s again, as of %(on)s."),
    "release-day-confirmed": _(
        "Confirmed for request %(number)s that the publication day of %(month)s is %(on)s."
    ),
    "figure-given": _(
        "Entered %(value)s as the figure for %(month)s, for request %(number)s alone."
    ),
    "series-figure-given": _(
        "Entered %(value)s as the figure of %(series)s for %(month)s, for request %(number)s alone."
    ),
    "settles-nothing": _("Amendment %(number)s does not settle a recalculation."),
    "settles": _("Amendment %(number)s settles the recalculation, so the wait starts again."),
    "settles-to-month": _(
        "Amendment %(number)s settles the recalculation. The wait starts again, and the next "
        "change is measured from %(month)s."
    ),
    "settles-keeping-start": _(
        "Amendment %(number)s settles the recalculation but keeps the start index. The wait starts "
        "again, and the next rates come from those before it."
    ),
    "request-sent": _("Marked request %(number)s as sent on %(on)s."),
    "request-approved": _("Approved request %(number)s."),
    "request-rejected": _("Request %(number)s was rejected. Reason: %(reason)s"),
    "request-withdrawn": _("Request %(number)s was withdrawn. Reason: %(reason)s"),
    "request-agreed": _("Request %(number)s was agreed and signed on %(on)s."),
    "request-reversed": _("The amendment made on request %(number)s was reversed."),
}

_OUT_OF_DATE = {
    "clause-gone": _("The contract no longer has a price clause."),
    "overtaken": _(
        "Another recalculation has been signed or reversed since this request was worked out. "
        "Work it out again, or withdraw it."
    ),
    "rates-changed": _(
        "The contract's rates or value have changed since this request was worked out. Work it "
        "out again."
    ),
    "clause-changed": _(
        "The price clause has changed since this request was worked out. Work it out again."
    ),
    "inputs-changed": _(
        "The stored figures or the contract's terms now give another result for this request's "
        "date. Work it out again."
    ),
    "ordered-changed": _(
        "What was ordered earlier now gives another contract value. Work the request out again."
    ),
    "warnings-changed": _(
        "The warnings have changed since this request was worked out. Work it out again, and read "
        "them."
    ),
    "release-day-learned": _(
        "The publication day that was in doubt is now known. Work the request out again."
    ),
    "figure-of-series-entered": _(
        "The figure of %(series)s for %(month)s, %(value)s, was entered for this request and is "
        "not from the publisher's data."
    ),
    "entered-figure-differs": _(
        "Request %(number)s uses %(used)s for %(month)s (%(series)s), which was entered by hand. "
        "The publisher's figure is %(now)s. Work the request out again."
    ),
    "value-includes-unindexed": _(
        "Some items are not indexed, but the whole of the value not yet ordered is recalculated. "
        "Check that this is what the parties mean."
    ),
}

register({f"indexation.{code}": text for code, text in (_LOG | _OUT_OF_DATE).items()})
