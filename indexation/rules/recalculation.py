"""The one way in for pages, documents, the API and the nightly check."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from datetime import date

from core.dates import DAY
from core.steps import Forbidden, Step
from indexation.rules import conditions
from indexation.rules.kinds import rule_of
from indexation.rules.published import Published
from indexation.rules.results import Result
from indexation.rules.scope import Open, Scope
from indexation.rules.terms import AnyTerms, Facts, Unanswered
from indexation.rules.value import Limits, revalued

UNANSWERED = "indexation.amendment-unanswered"
ENTERED_OF_SERIES = "indexation.figure-of-series-entered"


def unanswered_step(amendment: Unanswered) -> Step:
    return Step(UNANSWERED, asdict(amendment))


def _entered(facts: Facts, result: Result, published: Published) -> Iterator[Step]:
    """The figures that the result rests on and that are still not stored."""
    used = {(figure.series, figure.period) for figure in result.figures}
    for given in facts.releases:
        if given.value is None or (given.series and given.series not in published.others):
            continue
        source = published.of(given.series)
        figure = source.history.series, source.history.period_of(given.month)
        if figure in used and not source.holds(given.month):
            values = {"month": given.month, "value": given.value}
            if given.series:
                yield Step(ENTERED_OF_SERIES, values | {"series": given.series})
            else:
                yield Step("indexation.figure-entered", values, "4")


def recalculate(terms: AnyTerms, facts: Facts, published: Published) -> Result:
    rule = rule_of(terms.kind)
    result = rule.calculate(terms, facts, published.confirming_all(facts.releases))
    if facts.scope:
        limits = Limits(
            rule.total_cap_percent(terms),
            rule.bars_rise(terms, facts, result),
            rule.percents_in_force(terms, facts),
        )
        result = revalued(facts, facts.scope, result, limits)
    warnings = [unanswered_step(amendment) for amendment in facts.unanswered]
    warnings += _entered(facts, result, published)
    return replace(result, warnings=(*warnings, *result.warnings)) if warnings else result


def _typed_scope(terms: AnyTerms, facts: Facts) -> Scope:
    """With no records, the value is one amount, of which `ordered_value` stays."""
    on_delivery = rule_of(terms.kind).prices_on_delivery(terms)
    return Scope(
        counted_on=facts.requested_on,
        by_acceptance=on_delivery,
        on_delivery=on_delivery,
        open_groups=(Open("", False),),
    )


def recalculate_checked(terms: AnyTerms, facts: Facts, published: Published) -> Result:
    """For facts as somebody typed them, which may contradict one another."""
    conditions.check_consistent(facts)
    if facts.contract_value is not None and not rule_of(terms.kind).works_out_value(terms):
        facts = replace(facts, scope=facts.scope or _typed_scope(terms, facts))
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


def first_effective_on(kind: str, signed_on: date) -> date:
    """Under the kind's standard terms."""
    rule = rule_of(kind)
    return rule.first_effective_on(rule.presets[kind].terms, signed_on)
