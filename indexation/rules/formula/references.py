"""From a reference and its anchor day to a month."""

from datetime import date, timedelta

from core.dates import Month
from indexation.rules.formula.facts import Facts, Window
from indexation.rules.formula.figures import Sources
from indexation.rules.formula.terms import FormulaTerms, Milestone, Reference


def moves_to_tender(terms: FormulaTerms, facts: Facts) -> bool:
    """Polish procurement law, art. 439(3): a late signing does not cost the supplier the wait."""
    if terms.tender_after_days is None or facts.tender_on is None:
        return False
    return (facts.day_of(Milestone.CONCLUSION) - facts.tender_on).days > terms.tender_after_days


def starting_day(terms: FormulaTerms, facts: Facts) -> date:
    return facts.day_of(Milestone.TENDER if moves_to_tender(terms, facts) else terms.starts_from)


def takes_latest(terms: FormulaTerms) -> bool:
    """Whether the end is the latest published month, which is also its default."""
    return terms.end.latest or not terms.end.forms


def _counted(reference: Reference, anchor_on: date) -> Month:
    own = Month.of(anchor_on)
    if reference.lag_days is not None:
        return Month.of(anchor_on - timedelta(days=reference.lag_days))
    if reference.month_of_year is not None:
        return own - ((own.month - reference.month_of_year - 1) % 12 + 1)
    return reference.month or own - (reference.lag_months or 0)


def _latest(terms: FormulaTerms, sources: Sources, anchor_on: date, on: date) -> Month:
    """It may be a month that should be stored and is not: no older one stands in for it."""
    return min(sources[code].latest(min(anchor_on, on), on).month for code in terms.series_codes)


def first_start(terms: FormulaTerms, facts: Facts, sources: Sources, on: date) -> Window:
    day, reference = starting_day(terms, facts), terms.start
    month = _latest(terms, sources, day, on) if reference.latest else _counted(reference, day)
    return Window(month, reference.average_months)


def end_window(terms: FormulaTerms, sources: Sources, anchor_on: date, on: date) -> Window:
    if takes_latest(terms):
        return Window(_latest(terms, sources, anchor_on, on), terms.end.average_months)
    return Window(_counted(terms.end, anchor_on), terms.end.average_months)
