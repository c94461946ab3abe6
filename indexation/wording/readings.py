"""The choices made where a clause is silent or can be read two ways."""

from django.utils.translation import gettext_lazy as _

from core.sentences import register

_READINGS = {
    "signing-day": _("The day of a recalculation is the day its amendment was signed."),
    "one-base": _("Both indices are read on one base, the one on which the end month came out."),
    "formulas": _("The clause's text lacks its two formulas, so the standard ones are used."),
    "unrounded": _("k is shown to four decimals, but tested and applied unrounded."),
    "decreases": _("A fall counts as a rise does, since point 4 speaks of decreases too."),
    "own-decimals": _("The contract sets no decimals, so a rate keeps its own, at least 2."),
    "agreeing-on-less": _(
        "Agreeing on less is a recalculation too, and no stretch of the index is applied twice."
    ),
    "contract-value": _("What was already ordered keeps its price; only the rest is recalculated."),
    "day-after-signing": _("That is from the next day, unless the amendment names a later one."),
    "month-described": _("What counts is the month that a figure describes, not its publication."),
    "first-rate": _(
        "S is the rate first agreed. Applying a yearly figure to an already recalculated rate "
        "would count the same inflation twice."
    ),
    "effective-day": _(
        "That day is included. It is the day of signing, unless the amendment names another."
    ),
}

register({f"indexation.reading.{code}": text for code, text in _READINGS.items()})
