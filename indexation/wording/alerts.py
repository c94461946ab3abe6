from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.sentences import Sentence, register
from indexation.wording import alert_kinds

_DIRECTIONS = {
    "rise": _("The rates may be raised by %(percent)s."),
    "fall": _("The rates may be lowered by %(percent)s."),
    "": _("The conditions are met, but the rates would stay as they are."),
}
_FAVOURS = {"us": _("This favours us."), "them": _("This favours the other side.")}
_AMOUNTS = {
    "orders": _("At stake: %(amount)s %(currency)s a year, going by the last 12 months' orders."),
    "value": _("At stake: about %(amount)s %(currency)s a year, going by the contract's value."),
    "": _("Record its orders, or its value and last day, to see the amount at stake."),
}
_DOUBTS = {
    "unanswered_number": _(
        "Amendment %(unanswered_number)s may have settled this already. Say whether it did."
    ),
    "awaited_month": _("This is provisional: the figure for %(awaited_month)s is probably out."),
}


def _with_doubts(values: Mapping[str, Any], *parts: StrOrPromise) -> str:
    doubts = [text for name, text in _DOUBTS.items() if name in values]
    return " ".join(str(part) % values for part in (*parts, *doubts))


def doubtful(text: StrOrPromise) -> Sentence:
    return lambda values: _with_doubts(values, text)


def may_recalculate(values: Mapping[str, Any]) -> str:
    parts = [_DIRECTIONS[values["direction_code"]]]
    if favours := values["favours_code"]:
        parts += [_FAVOURS[favours], _AMOUNTS[values["basis_code"]]]
    return _with_doubts(values, *parts)


register(
    {
        alert_kinds.MAY_RECALCULATE: may_recalculate,
        alert_kinds.SOON: doubtful(
            _(
                "A recalculation can be requested from %(first_on)s if the index stays beyond the "
                "threshold. It had changed by %(percent)s in %(month)s."
            )
        ),
        f"{alert_kinds.SOON}-inflation": doubtful(
            _(
                "A recalculation can be requested from %(first_on)s if annual inflation stays "
                "beyond the threshold. It was %(percent)s in %(month)s."
            )
        ),
        alert_kinds.CLOSE: doubtful(
            _(
                "The index had changed by %(percent)s in %(month)s. The threshold is "
                "%(threshold_percent)s."
            )
        ),
        f"{alert_kinds.CLOSE}-inflation": doubtful(
            _(
                "Annual inflation was %(percent)s in %(month)s. The threshold is "
                "%(threshold_percent)s."
            )
        ),
        alert_kinds.ENDING: _("The contract's last day is %(on)s."),
        f"{alert_kinds.UNANSWERED}-by-them": _(
            "The other side has not answered our request %(number)s of %(on)s."
        ),
        f"{alert_kinds.UNANSWERED}-by-us": _(
            "We have not answered the other side's request %(number)s of %(on)s."
        ),
        alert_kinds.REVISED: _(
            "The amendment signed on %(signed_on)s used %(used)s for %(month)s (%(series)s). That "
            "figure is now %(now)s. The amendment and its rates have not changed."
        ),
        f"{alert_kinds.REVISED}-withdrawn": _(
            "The amendment signed on %(signed_on)s used %(used)s for %(month)s (%(series)s). That "
            "figure has been withdrawn. The amendment and its rates have not changed."
        ),
        "count.reworked": _("verdicts worked out again"),
    }
)
