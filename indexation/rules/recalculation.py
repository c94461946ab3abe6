"""The one way in for pages, documents, the API and the nightly check."""

from dataclasses import asdict, replace
from datetime import date

from core.dates import DAY
from core.steps import Forbidden, Step
from indexation.rules import conditions, index_ratio, inflation_excess
from indexation.rules.published import Published
from indexation.rules.results import Result, month_of
from indexation.rules.terms import Facts, Kind, Terms, Unanswered

UNANSWERED = "indexation.amendment-unanswered"


def unanswered_step(amendment: Unanswered) -> Step:
    return Step(UNANSWERED, asdict(amendment))


def recalculate(terms: Terms, facts: Facts, published: Published) -> Result:
    rule = index_ratio.calculate if terms.kind == Kind.INDEX_RATIO else inflation_excess.calculate
    result = rule(terms, facts, published.confirming(facts.confirmed))
    warnings = [unanswered_step(amendment) for amendment in facts.unanswered]
    if result.end and facts.confirmed and not published.holds(month_of(result.end)):
        values = {"month": result.end.period, "value": result.end.value}
        warnings.append(Step("indexation.figure-entered", values, "4"))
    return replace(result, warnings=(*warnings, *result.warnings)) if warnings else result


def recalculate_checked(terms: Terms, facts: Facts, published: Published) -> Result:
    """For facts as somebody typed them, which may contradict one another."""
    conditions.check_consistent(facts)
    result = recalculate(terms, facts, published)
    if result.fault:
        raise Forbidden(result.fault, "terms.rate_decimals")
    return result


def holds_until(facts: Facts, result: Result, published: Published) -> date:
    """The last day on which the verdict is sure to be the same, unless an input changes."""
    on = facts.requested_on
    days = [facts.starts_on, result.earliest_on, published.next_change_after(on)]
    days += [
        day
        for objection in result.objections
        if isinstance(day := objection.step.values.get("first_on"), date)
    ]
    if facts.ends_on:
        days.append(facts.ends_on + DAY)
    return min(day for day in days if day > on) - DAY


def first_effective_on(kind: Kind, signed_on: date) -> date:
    """Orders placed after signing (index ratio, point 3); deliveries from that day (point 5)."""
    return signed_on + DAY if kind == Kind.INDEX_RATIO else signed_on
