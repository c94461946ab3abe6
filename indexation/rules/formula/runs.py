"""Many reviews in a row, each that qualifies taken as signed on its own day."""

from collections.abc import Iterable, Iterator
from datetime import date

from core.steps import Forbidden
from indexation.rules.formula.codes import step
from indexation.rules.formula.consistency import check_terms
from indexation.rules.formula.facts import NO_PAST, Facts, Occasion, Past
from indexation.rules.formula.figures import Sources
from indexation.rules.formula.outcome import Outcome
from indexation.rules.formula.review import review
from indexation.rules.formula.terms import FormulaTerms, Milestone, Trigger
from indexation.rules.formula.timing import next_scheduled_on


def run(
    *,
    terms: FormulaTerms,
    facts: Facts,
    sources: Sources,
    occasions: Iterable[Occasion],
    past: Past = NO_PAST,
) -> list[Outcome]:
    """A refusal of an occasion's own field names its place, as in `reviews[2].on`."""
    check_terms(terms)
    outcomes: list[Outcome] = []
    for index, occasion in enumerate(occasions):
        try:
            _check_order(outcomes, occasion)
            found = review(terms=terms, facts=facts, sources=sources, occasion=occasion, past=past)
        except Forbidden as error:
            if error.field in ("on", "amount", "period_ends_on", "group"):
                raise Forbidden(error.step, f"reviews[{index}].{error.field}") from None
            raise
        outcomes.append(found)
        past = found.after
    return outcomes


def _check_order(outcomes: list[Outcome], occasion: Occasion) -> None:
    last_on = outcomes[-1].occasion.on if outcomes else None
    if last_on and occasion.on and occasion.on < last_on:
        raise Forbidden(step("out-of-order", last_on=last_on), "on")


def scheduled_days(
    terms: FormulaTerms, facts: Facts, until: date, after: date | None = None
) -> Iterator[date]:
    while (after := next_scheduled_on(terms, facts, after)) <= until:
        yield after


def publication_days(terms: FormulaTerms, sources: Sources, after: date, until: date) -> list[date]:
    """On which a stored figure of any of the formula's series came out."""
    days = {day for code in terms.series_codes for day in sources[code].release_days}
    return sorted(day for day in days if after < day <= until)


def crosses(outcome: Outcome, past: Past) -> bool:
    """One series' new figure opens no review while the end month stays the same."""
    return outcome.eligible and not (past.last and past.last.end == outcome.stretch.end)


def run_until(
    *, terms: FormulaTerms, facts: Facts, sources: Sources, until: date, past: Past = NO_PAST
) -> list[Outcome]:
    """Every scheduled review, or else those that qualify on the day a figure comes out.

    For a clause on request, that is what asking at every chance would have given.
    """
    check_terms(terms)
    until, after = min(until, facts.ends_on or until), past.last.on if past.last else None
    if terms.trigger is Trigger.SCHEDULE:
        occasions = map(Occasion, scheduled_days(terms, facts, until, after))
        return run(terms=terms, facts=facts, sources=sources, occasions=occasions, past=past)
    outcomes = []
    for on in publication_days(terms, sources, after or facts.day_of(Milestone.CONCLUSION), until):
        found = review(terms=terms, facts=facts, sources=sources, occasion=Occasion(on), past=past)
        if crosses(found, past):
            outcomes.append(found)
            past = found.after
    return outcomes
