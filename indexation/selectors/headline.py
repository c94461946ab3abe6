"""A result's answer in a sentence, and what it would take to qualify."""

from django.utils.translation import gettext as _

from core import display
from indexation.models import Outcome
from indexation.rules.results import Result
from indexation.rules.terms import AnyTerms
from indexation.selectors import outcome_of
from indexation.wording.kinds.base import wording_of

_WHATEVER_THE_FIGURE = (Outcome.TOO_EARLY, Outcome.NOT_IN_FORCE, Outcome.NO_REVIEWS_LEFT)


def headline(terms: AnyTerms, result: Result) -> str:
    sentences = {
        Outcome.ELIGIBLE: _("May be recalculated: %(movement)s."),
        Outcome.TOO_EARLY: _("Too early: a request is possible from %(day)s."),
        Outcome.CLOSE: _("Close to the threshold, but not enough: %(movement)s."),
        Outcome.BELOW_THRESHOLD: _("Below the threshold: %(movement)s."),
        Outcome.FIGURE_MISSING: _("No answer yet: a published figure is missing."),
        Outcome.FACT_MISSING: _(
            "No answer yet: the contract lacks something that the clause needs."
        ),
        Outcome.BY_CERTIFICATE: _(
            "Each payment certificate is adjusted, and the rates stay as they are."
        ),
        Outcome.CAP_USED: _("The total cap is used up."),
        Outcome.NO_REVIEWS_LEFT: _("May not be recalculated: no reviews are left."),
        Outcome.NOT_IN_FORCE: _("May not be recalculated: the contract is not in force."),
    }
    wording = wording_of(terms.kind)
    movement = wording.movement(terms, result)
    values = {"movement": movement, "day": display.day(result.earliest_on)}
    outcome = outcome_of(terms, result)
    if result.awaited and outcome not in _WHATEVER_THE_FIGURE:
        text = _("No final answer yet: the figure for %(month)s is probably out, but not stored.")
        return text % {"month": display.month(result.awaited.month)}
    return wording.headline(terms, result, outcome) or sentences[outcome] % values


def qualifying_levels(terms: AnyTerms, result: Result) -> str:
    """Empty where the start index is not known."""
    return wording_of(terms.kind).levels(terms, result)
