"""The terms and days that a review depends on, and whether it qualifies."""

from collections.abc import Iterator
from dataclasses import replace

from django.utils.translation import gettext as _

from core.documents.spreadsheets import DayFormula, Formula
from core.term_fields.labels import translated
from core.terms import terms_of
from indexation.rules.formula.review import may_revert
from indexation.rules.formula.stored import Review
from indexation.rules.formula.terms import (
    FormulaTerms,
    Milestone,
    Rounding,
    Tier,
    Trigger,
    WholeStep,
)
from indexation.rules.formula.timing import interval_since
from indexation.rules.results import Reason
from indexation.wording import formulas
from indexation.wording.formula_sheet.cells import cell, unless_blank, whole_months
from indexation.wording.formulas import PERCENT_NOISE, Entry, holds, yes_if

# These choose the figures or shape the formulas. Any other term has a cell under its own name.
_WITHOUT_CELL = (
    *("components", "groups", "base", "trigger", "waits_from"),
    *("starts_from", "tender_after_days", "start", "end"),
    *("test_series", "test_from", "tiers", "step", "keeps_peak", "warns_of_floor"),
    *("applies_to", "in_force_from", "when_late", "value_by_main_formula"),
    *("amounts_at_current_prices", "provisional", "follows_revisions"),
)


def _threshold(terms: FormulaTerms) -> str:
    return "threshold_percent" if terms.threshold_points is None else "threshold_points"


def _nested(prefix: str, given: Tier | WholeStep) -> Iterator[Entry]:
    for name, declared in terms_of(type(given)).items():
        yield replace(formulas.term_entry(declared, getattr(given, name)), key=f"{prefix}_{name}")


def term_entries(review: Review) -> Iterator[Entry]:
    """Only those that a formula follows. An empty one can be filled in."""
    terms, past = review.terms, review.past
    scheduled = terms.trigger is Trigger.SCHEDULE
    followed = {
        "wait_months": scheduled or not past.last,
        "interval_months": scheduled or bool(past.last),
        "pro_rata": not past.reviews,
        "reverts": may_revert(review.terms, review.past),
        **{name: name == _threshold(terms) for name in ("threshold_percent", "threshold_points")},
    }
    yield formulas.heading(_("Terms of the clause"))
    for name, declared in terms_of(FormulaTerms).items():
        if followed.get(name, name not in _WITHOUT_CELL):
            entry = formulas.term_entry(declared, getattr(terms, name))
            ways = " / ".join(str(translated(way.label)) for way in Rounding)
            yield replace(entry, note=ways) if name == "factor_rounding" else entry
        elif name == "tiers":
            for number, tier in enumerate(terms.tiers):
                yield from _nested(f"tier_{number}", tier)
        elif name == "step" and terms.step:
            yield from _nested("step", terms.step)


def date_entries(review: Review) -> Iterator[Entry]:
    terms, facts, past = review.terms, review.facts, review.past
    yield formulas.heading(_("Dates"))
    yield Entry("starts", _("concluded on"), facts.day_of(Milestone.CONCLUSION))
    counted: object = DayFormula(cell("starts"))
    if terms.waits_from is not Milestone.CONCLUSION:
        counted = facts.day_of(terms.waits_from)
    note = str(translated(terms.waits_from.label))
    yield Entry("counted", _("The wait counts from"), counted, note=note)
    yield Entry("ends", _("last day"), facts.ends_on)
    if terms.when_late:
        yield Entry("due", _("The supplier was due to finish on"), facts.due_on)
    yield Entry("reviews", _("Earlier reviews"), past.reviews)
    if since := interval_since(terms, past):
        yield Entry("previous", _("The last review dates from"), since)
    yield Entry("requested", _("Review day"), review.result.reviewed_on)


def _first_day(review: Review) -> Iterator[Entry]:
    first = "EDATE({counted},{wait_months})"
    if review.terms.trigger is Trigger.SCHEDULE:
        months = "IF({wait_months}>0,{wait_months},{interval_months})"
        if review.past.last:
            gone = Formula(whole_months("{counted}", "{previous}"), 0)
            yield Entry("gone", _("Whole months to the last review"), gone)
            more = f"(INT(({{gone}}-{months})/{{interval_months}})+1)*{{interval_months}}"
            months = f"{months}+MAX(0,{more})"
        first = f"EDATE({{counted}},{months})"
    elif review.past.last:
        first = "EDATE({previous},{interval_months})"
    yield Entry("first", _("The wait is over on"), DayFormula(first))


def condition_entries(review: Review, size: str) -> Iterator[Entry]:
    yield formulas.heading(_("Conditions"))
    yield formulas.in_force()
    yield from _first_day(review)
    yield Entry("in_time", _("The request is in time"), yes_if("{requested}>={first}"))
    left = "OR(ISBLANK({most_reviews}),{reviews}<{most_reviews})"
    yield Entry("left", _("A review is left"), yes_if(left))
    is_new = Reason.FIGURE_TOO_EARLY not in review.result.reasons
    yield Entry("is_new", _("The figure is late enough"), formulas.answer(is_new))
    name = _threshold(review.terms)
    size, limit = f"ROUND(ABS({size}),{PERCENT_NOISE})", cell(name)
    beyond = f"IF({holds('threshold_inclusive')},{size}>={limit},{size}>{limit})"
    yield Entry("passed", _("The threshold is passed"), yes_if(unless_blank(name, beyond, "1=1")))
    moves = (
        f"OR({holds('passed')},{holds('reverts')})"
        if may_revert(review.terms, review.past)
        else holds("passed")
    )
    every = ",".join([*map(holds, ("in_force", "in_time", "left", "is_new")), moves])
    met = formulas.answer(review.result.eligible)
    yield Entry("eligible", _("conditions are met"), yes_if(f"AND({every})"), met)
