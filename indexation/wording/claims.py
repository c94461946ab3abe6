"""How the other side's claim compares."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from core.sentences import register

_SENTENCES = {
    "claim-not-due": _("Nothing is due on this claim: the clause's conditions are not met."),
    "claim-agrees": _("The claimed change of %(claimed_percent)s is right."),
    "claim-rounded": _("The claimed change of %(claimed_percent)s is %(our_percent)s, rounded."),
    "claim-higher": _(
        "The claimed change of %(claimed_percent)s is %(points)s percentage points higher than the "
        "%(our_percent)s that the clause gives."
    ),
    "claim-lower": _(
        "The claimed change of %(claimed_percent)s is %(points)s percentage points lower than the "
        "%(our_percent)s that the clause gives."
    ),
    "claim-not-by-group": _(
        "The claimed change of %(claimed_percent)s is the main formula's, but every item follows "
        "its own group's percentage."
    ),
    "claim-moves-accepted": _(
        "The claim fits a change of the whole lump sum, but what was accepted keeps its price."
    ),
    "claim-late-line": _("The claim fits a rise for a line with which the supplier is late."),
    "claimed-rates-agree": _("Every claimed rate is right."),
    "claimed-rates-differ": ngettext_lazy(
        "%(count)s claimed rate differs from what the clause gives.",
        "%(count)s claimed rates differ from what the clause gives.",
        "count",
    ),
    "claim-follows-own-percent": _("The claimed rates follow from the claimed %(percent)s."),
    "claim-rounds-first": _("The claim fits a change first rounded to %(percent)s."),
    "claim-ignores-limits": _("The claim fits the whole change, without the share or the cap."),
    "claim-whole-inflation": _(
        "The claim fits the whole of inflation, but only the part beyond the threshold counts."
    ),
    "claim-other-inflation": _(
        "The claim fits the figure for %(month)s, but the clause takes %(our_month)s."
    ),
    "claim-other-months": _(
        "The claim fits the period from %(start_month)s to %(end_month)s, but the clause takes "
        "%(our_start_month)s to %(our_end_month)s."
    ),
    "claim-other-values": _("The claim fits the same months on another base, or as later revised."),
    "claim-index-points": _(
        "The claim fits the end index less the start index, but the clause divides one by the "
        "other."
    ),
}

register({f"indexation.{code}": text for code, text in _SENTENCES.items()})
