"""When a review may be held, and from when its rates count."""

from datetime import date

from core.dates import DAY, Month, add_months
from indexation.rules.formula.facts import Facts, Past
from indexation.rules.formula.terms import AppliesTo, FormulaTerms, InForceFrom, Trigger


def whole_months(since: date, on: date) -> int:
    months = Month.of(on).months_since(Month.of(since))
    return months - (add_months(since, months) > on)


def next_scheduled_on(terms: FormulaTerms, facts: Facts, after: date | None = None) -> date:
    """The first review day later than `after`. Each counts from the start, so none drifts."""
    since, interval = facts.day_of(terms.waits_from), terms.interval_months
    months = terms.wait_months or interval
    if after is not None and (gone := whole_months(since, after) - months) >= 0:
        months += (gone // interval + 1) * interval
    return add_months(since, months)


def interval_since(terms: FormulaTerms, past: Past) -> date | None:
    """A request's interval runs from the signing. What happens by itself does not wait for one."""
    if past.last is None:
        return None
    asked = terms.trigger is Trigger.REQUEST and not terms.on_payments
    return past.last.signed_on if asked else past.last.on


def earliest_on(terms: FormulaTerms, facts: Facts, past: Past) -> date:
    """The first day on which a review is not too early."""
    since = interval_since(terms, past)
    if terms.trigger is Trigger.SCHEDULE:
        return next_scheduled_on(terms, facts, since)
    if since:
        return add_months(since, terms.interval_months)
    return add_months(facts.day_of(terms.waits_from), terms.wait_months)


def reviews_left(terms: FormulaTerms, past: Past) -> int | None:
    return None if terms.most_reviews is None else max(terms.most_reviews - past.reviews, 0)


def takes_effect_on(
    terms: FormulaTerms, *, reviewed_on: date, requested_on: date, signed_on: date
) -> date:
    """The first day of the new rates. An order placed on the day of signing keeps the old ones."""
    if terms.in_force_from is InForceFrom.SIGNING:
        return signed_on + DAY if terms.applies_to is AppliesTo.ORDERS else signed_on
    return requested_on if terms.in_force_from is InForceFrom.REQUEST else reviewed_on
