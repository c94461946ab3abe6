"""Steps and alerts of a price formula that is being watched."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext_lazy

from core.sentences import Sentence, register
from indexation.rules.formula.codes import PREFIX
from indexation.wording import alert_kinds
from indexation.wording.alerts import doubtful, may_recalculate

_STEPS: dict[str, Sentence] = {
    "not-review-day": _("Prices are reviewed only on the days of the schedule."),
    "each-certificate": _("Each payment certificate is adjusted, and the rates stay as they are."),
    "some-provisional": _(
        "A certificate dated today would be provisional, since the newest figures of %(series)s "
        "are not out yet."
    ),
    "cap-used": _("Adjustments so far come to %(paid)s, and the total cap is %(cap)s."),
    "rates-at-cap": _(
        "Every rate is already as far from its first as the total cap of %(cap_percent)s allows."
    ),
    "held-later": _(
        "The figures for the review of %(on)s were not all out until %(out_on)s, so they are taken "
        "as they stood then."
    ),
}
register({PREFIX + code: text for code, text in _STEPS.items()})

_READY = _("The review of %(on)s is prepared as request %(number)s. Check it and send it.")
_DUE = _("The review of %(on)s is due, and is not prepared yet.")
_FAILED = _("The review of %(on)s did not qualify, so the rates stay as they are.")
_CHANGE = _("The change was %(percent)s.")


def _review(values: Mapping[str, Any]) -> str:
    first = (_READY if "number" in values else _DUE) % values
    return f"{first} {may_recalculate(values)}"


def _failed(values: Mapping[str, Any]) -> str:
    return " ".join(part % values for part in (_FAILED, _CHANGE)[: 1 + ("percent" in values)])


register(
    {
        alert_kinds.REVIEW_DUE: _review,
        alert_kinds.REVIEW_WAITS: _(
            "The review of %(on)s waits for the figure for %(month)s. It will prepare itself once "
            "that is stored."
        ),
        f"{alert_kinds.REVIEW_WAITS}-fact": _(
            "The review of %(on)s cannot be worked out. The contract's page says what it lacks."
        ),
        alert_kinds.REVIEW_FAILED: _failed,
        alert_kinds.REVIEWS_PASSED: ngettext_lazy(
            "%(count)s earlier review, of %(first_on)s, may have qualified and was not prepared. "
            "If it was made elsewhere, enter it in the clause. To claim it, prepare a request with "
            "its date before a later one is signed.",
            "%(count)s earlier reviews, from %(first_on)s on, may have qualified and were not "
            "prepared. If they were made elsewhere, enter the last in the clause. To claim one, "
            "prepare a request with its date before a later one is signed.",
            "count",
        ),
        f"{alert_kinds.SOON}-scheduled": doubtful(
            _("The next review is on %(first_on)s. The change was %(percent)s in %(month)s.")
        ),
        f"{alert_kinds.SOON}-formula": doubtful(
            _(
                "A recalculation may be possible from %(first_on)s. The change was %(percent)s in "
                "%(month)s."
            )
        ),
        f"{alert_kinds.CLOSE}-formula": doubtful(
            _("The change was %(percent)s in %(month)s, which is close to the threshold.")
        ),
        "count.reviews_prepared": _("reviews prepared"),
        "count.reviews_waiting": _("reviews that wait"),
        "count.reviews_failed": _("reviews that did not qualify"),
    }
)
