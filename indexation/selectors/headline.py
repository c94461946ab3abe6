"""A result's answer in a sentence, and what it would take to qualify."""

from decimal import Decimal

from django.utils.translation import gettext as _

from core import display
from core.money import round_half_up, trimmed
from indexation.models import Outcome
from indexation.rules.results import Result
from indexation.rules.terms import Kind, Terms
from indexation.selectors import outcome_of


def _short(terms: Terms, percent: Decimal) -> str:
    """Two decimals, unless they would look like the threshold itself."""
    rounded = round_half_up(percent, 2)
    return display.percent(trimmed(percent if abs(rounded) == terms.threshold_percent else rounded))


def _movement(terms: Terms, result: Result) -> str:
    percent = result.measured_percent
    if result.end is None or percent is None:
        return ""
    if result.start is None:
        text = _("annual inflation was %(percent)s in %(month)s")
        return text % {"percent": _short(terms, percent), "month": display.month(result.end.period)}
    if percent < 0:
        text = _("the index has fallen %(percent)s since %(month)s")
    else:
        text = _("the index has risen %(percent)s since %(month)s")
    return text % {
        "percent": _short(terms, abs(percent)),
        "month": display.month(result.start.period),
    }


def headline(terms: Terms, result: Result) -> str:
    sentences = {
        Outcome.ELIGIBLE: _("May be recalculated: %(movement)s."),
        Outcome.TOO_EARLY: _("Too early: a request is possible from %(day)s."),
        Outcome.CLOSE: _("Close to the threshold, but not enough: %(movement)s."),
        Outcome.BELOW_THRESHOLD: _("Below the threshold: %(movement)s."),
        Outcome.FIGURE_MISSING: _("No answer yet: a published figure is missing."),
        Outcome.NOT_IN_FORCE: _("May not be recalculated: the contract is not in force."),
    }
    values = {"movement": _movement(terms, result), "day": display.day(result.earliest_on)}
    outcome = outcome_of(terms, result)
    if result.awaited and outcome not in (Outcome.TOO_EARLY, Outcome.NOT_IN_FORCE):
        text = _("No final answer yet: the figure for %(month)s is probably out, but not stored.")
        return text % {"month": display.month(result.awaited.month)}
    return sentences[outcome] % values


def qualifying_levels(terms: Terms, result: Result) -> str:
    """Empty where the start index is not known."""
    if result.rise_level is None:
        return ""
    show = display.number if terms.kind == Kind.INDEX_RATIO else display.percent
    if result.fall_level is None:
        return _("%(high)s or more") % {"high": show(result.rise_level)}
    levels = {"high": show(result.rise_level), "low": show(result.fall_level)}
    return _("%(high)s or more, or %(low)s or less") % levels
