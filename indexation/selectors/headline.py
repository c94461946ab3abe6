"""A result's answer in a sentence, and what it would take to qualify."""

from django.utils.translation import gettext as _

from core import display
from indexation.models import Outcome
from indexation.rules.results import Result
from indexation.rules.terms import AnyTerms
from indexation.selectors import outcome_of
from indexation.wording.kinds.base import wording_of


def headline(terms: AnyTerms, result: Result) -> str:
    sentences = {
        Outcome.ELIGIBLE: _("May be recalculated: %(movement)s."),
        Outcome.TOO_EARLY: _("Too early: a request is possible from %(day)s."),
        Outcome.CLOSE: _("Close to the threshold, but not enough: %(movement)s."),
        Outcome.BELOW_THRESHOLD: _("Below the threshold: %(movement)s."),
        Outcome.FIGURE_MISSING: _("No answer yet: a published figure is missing."),
        Outcome.NOT_IN_FORCE: _("May not be recalculated: the contract is not in force."),
    }
    movement = wording_of(terms.kind).movement(terms, result)
    values = {"movement": movement, "day": display.day(result.earliest_on)}
    outcome = outcome_of(terms, result)
    if result.awaited and outcome not in (Outcome.TOO_EARLY, Outcome.NOT_IN_FORCE):
        text = _("No final answer yet: the figure for %(month)s is probably out, but not stored.")
        return text % {"month": display.month(result.awaited.month)}
    return sentences[outcome] % values


def qualifying_levels(terms: AnyTerms, result: Result) -> str:
    """Empty where the start index is not known."""
    if result.rise_level is None:
        return ""
    show = wording_of(terms.kind).level
    if result.fall_level is None:
        return _("%(high)s or more") % {"high": show(result.rise_level)}
    levels = {"high": show(result.rise_level), "low": show(result.fall_level)}
    return _("%(high)s or more, or %(low)s or less") % levels
