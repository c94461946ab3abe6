"""Sentences for a facility's history and for the alerts of close of day."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.sentences import Sentence, register, sentence
from lending.models import labels


def _about_an_event(template: StrOrPromise) -> Sentence:
    def worded(values: Mapping[str, Any]) -> str:
        amount = "" if values["amount"] == "–" else f" {values['amount']} {values['currency']}"
        return template % {**values, "event": f"{values['event_label']}{amount}, {values['on']}"}

    return worded


def _forbidden_event(values: Mapping[str, Any]) -> str:
    why = sentence(values["why"]["code"], values["why"]["values"])
    text = _("Posting is held: the event of %(on)s breaks the rules. Reverse it. %(why)s")
    return text % {"on": values["on"], "why": why}


register({f"lending.event.{code}": label for code, label in labels.events().items()})
register(
    {
        "lending.opened": _("Opened the facility for %(amount)s %(currency)s."),
        "lending.terms_corrected": _("Corrected the terms."),
        "lending.entered": _about_an_event(_("Entered for approval: %(event)s.")),
        "lending.approved": _about_an_event(_("Approved: %(event)s.")),
        "lending.rejected": _about_an_event(_("Rejected: %(event)s. Reason: %(reason)s")),
        "lending.booked": _about_an_event(_("Booked from a file: %(event)s.")),
        "lending.arrears": _("A payment due on %(since_on)s has not been made."),
        "lending.arrears.aged": _("A payment due on %(since_on)s is over %(days)s days late."),
        "lending.missing_figure": _(
            "Posting is held from %(on)s: the figure of %(series)s for %(figure_on)s is not "
            "stored. Add it, and the next close of day will catch up."
        ),
        "lending.forbidden_event": _forbidden_event,
        "lending.currency_risen": _(
            "%(currency)s has risen by more than 10%% since %(reference)s was issued. The bank may "
            "reserve more of the credit (clause 2.7.2)."
        ),
        "lending.cover_called": _("The cover called for on %(on)s has not been paid in."),
        "lending.overrun": _(
            "The facility has been overrun since %(on)s. The excess is overdue: collect it."
        ),
        "lending.owed_back": _(
            "The bank holds the customer's money beyond what is owed. Send it back or put it "
            "towards another facility, and record that."
        ),
        "count.dues": _("dues posted"),
        "count.fixings": _("rates fixed"),
        "count.held": _("facilities held"),
    }
)
