"""Why a statement line was booked, waits, or was set aside."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from core.sentences import Sentence, refusal, register
from core.steps import Forbidden, Step


def _refused(values: Mapping[str, Any]) -> str:
    why = values.get("text", "")
    if step := values.get("step"):
        why = refusal(Forbidden(Step(step["code"], step["values"], step["clause"])))
    return _("It could not be booked. %(why)s") % {"why": why}


_WHY: dict[str, Sentence] = {
    "reference": _("Booked to %(number)s by its payment reference."),
    "two_signs": _("Booked to %(number)s: at least two of number, account and amount fit."),
    "other_side": _("Booked to %(number)s already, from the other account's statement."),
    "movement": _("Booked as a movement on the overdraft's account."),
    "carried": _("The balance that the account had before its first statement."),
    "by_hand": _("Booked to %(number)s by hand."),
    "linked": _("It is the money that was entered on %(number)s, so that was not booked again."),
    "refund": _("It is the refund that was recorded on %(number)s."),
    "reversed": _("It took back a payment on %(number)s, which has been reversed."),
    "unknown": _("No facility has its reference, its number or the payer's account."),
    "unsure": _("It has no payment reference, and the rest does not single out one facility."),
    "several": _("It quotes the references of several facilities."),
    "other_payer": _("It quotes one customer's reference, but comes from another's account."),
    "currency": _("%(number)s has no dues in %(currency)s."),
    "too_much": _(
        "It is more than the %(most)s %(currency)s that %(number)s owes with its next payment. "
        "If it is a prepayment, enter that first."
    ),
    "entered": _("Money was entered on %(number)s by hand around this day. Is this the same?"),
    "repeat": _("An earlier statement has a line of this day and amount. Is this the same?"),
    "other_account": _(
        "The other account's statement booked this amount to %(number)s on %(on)s. "
        "Is this the same?"
    ),
    "returned": _(
        "It may take back an earlier payment, which counts as paid until it is reversed. If it is "
        "a refund or a payout, enter that and match again."
    ),
    "reversing": _("It takes back a payment on %(number)s. The reversal awaits approval."),
    "refused": _refused,
    "reopened": _("Reopened for a new decision."),
    "no_payment": _("It is not a payment to the lender."),
    "too_early": _("It is part of the balance that the overdraft began with."),
    "dismissed": _("Set aside: %(reason)s"),
}

register({f"lending.line.{why}": text for why, text in _WHY.items()})
register(
    {
        "lending.waiting_lines": ngettext_lazy(
            "%(count)s statement line needs a decision.",
            "%(count)s statement lines need a decision.",
            "count",
        ),
        "lending.too_large": _(
            "Posting is held from %(on)s: an amount would be larger than Ratebook can keep. "
            "Reverse the event with the wrong amount or rate, or correct the terms."
        ),
        "lending.booked_twice": _(
            "The payment that a statement booked on %(on)s looks like the money that was entered "
            "by hand for %(entered_on)s. If it came only once, reverse the statement's payment and "
            "refund nothing. If it came twice, dismiss the alert."
        ),
        "lending.returned_line": _(
            "Money went back on %(on)s. If it undoes a payment, that must be reversed."
        ),
    }
)
