"""What a request under a price formula says beyond the review's own working."""

from django.utils.translation import gettext_lazy as _

from core.sentences import Sentence, register
from indexation.rules.formula.codes import PREFIX

_SENTENCES: dict[str, Sentence] = {
    "series-needed": _("A contract's clause must follow a series. Typed figures give one review."),
    "tender-day-needed": _(
        "The clause counts from the tender deadline. Enter that day with the contract's details."
    ),
    "by-certificate": _(
        "This clause adjusts each payment certificate, so it takes no request for new rates."
    ),
    "next-figure": _("The clause is tested only when a new figure comes out."),
}

register({PREFIX + code: text for code, text in _SENTENCES.items()})
