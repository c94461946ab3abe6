"""A price formula's days in a document, and the steps that an amendment spells out."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from core import display
from core.steps import Step
from indexation.rules.formula.codes import PREFIX
from indexation.rules.formula.references import moves_to_tender
from indexation.rules.formula.stored import Review
from indexation.rules.formula.terms import Milestone, Trigger

_OWN_STEPS = (
    *(
        "held-later",
        "start-at-tender",
        "start-of-last",
        "late-frozen",
        "late-lower",
        "late-no-rise",
    ),
    *("group", "reverts", "tier", "tiers", "whole-steps", "margin", "pro-rata", "floor"),
    *("keeps-peak", "group-rates", "other-rates", "current-rates", "first-rates"),
    *("own-places", "places", "rates-capped"),
)
# What an amendment spells out beside its tables.
ARITHMETIC = {
    *(PREFIX + code for code in _OWN_STEPS),
    *("indexation.change-rounded", "indexation.share", "indexation.capped"),
}
_OPENERS = {
    PREFIX + code for code in ("group", "group-rates", "other-rates", "own-places", "places")
}


def by_group(steps: list[Step]) -> list[list[Step]]:
    """A line for each group, but none for one whose table has said it all."""
    lines: list[list[Step]] = [[]]
    for step in steps:
        if step.code in _OPENERS:
            lines.append([])
        lines[-1].append(step)
    return [line for line in lines if any(step.code != f"{PREFIX}group" for step in line)]


def _review_day(review: Review) -> str:
    """A crossing is reviewed on a publication day, which may be an estimate."""
    result = review.result
    day = display.day(result.reviewed_on)
    known = [
        one.published_known for one in result.figures if one.published_on == result.reviewed_on
    ]
    if review.terms.trigger is Trigger.CROSSING and not all(known):
        return _("%(day)s (estimated)") % {"day": day}
    return day


def day_rows(review: Review) -> Iterator[tuple[str, str]]:
    terms, facts = review.terms, review.facts
    used = {terms.starts_from, terms.waits_from}
    if facts.tender_on and (Milestone.TENDER in used or moves_to_tender(terms, facts)):
        yield _("Tender deadline"), display.day(facts.tender_on)
    yield _("concluded on"), display.day(facts.day_of(Milestone.CONCLUSION))
    if Milestone.ENTRY in used:
        yield _("in force from"), display.day(facts.day_of(Milestone.ENTRY))
    if terms.when_late and facts.due_on:
        yield _("The supplier was due to finish on"), display.day(facts.due_on)
    if review.past.last:
        yield _("last recalculation signed on"), display.day(review.past.last.signed_on)
    if terms.trigger is not Trigger.REQUEST:
        yield _("Review day"), _review_day(review)
