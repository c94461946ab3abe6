"""Where a contract's own records could make a review apply one stretch of an index twice."""

from collections.abc import Iterator
from fractions import Fraction

from core.steps import Forbidden, Step
from indexation.rules.formula.codes import PREFIX, step
from indexation.rules.formula.facts import Window
from indexation.rules.formula.terms import FormulaTerms
from indexation.rules.terms import Facts

ADDED_LATER = f"{PREFIX}added-later"
FIRST_RATES_UNSURE = f"{PREFIX}first-rates-unsure"


def record_warnings(terms: FormulaTerms, facts: Facts, start: Window | None) -> Iterator[Step]:
    since = facts.in_force_on or facts.starts_on
    if terms.chained and facts.previous:
        since = facts.previous.signed_on
    if start:
        since = max(since, start.month.last_day)
        if days := [
            one.priced_on for one in facts.items if one.priced_on and one.priced_on > since
        ]:
            yield Step(ADDED_LATER, {"on": min(days), "month": start.month})
    reads_first = not terms.chained or terms.total_cap_percent is not None
    was_elsewhere = facts.carried is not None and facts.carried.applied is None
    unmoved = tuple(one.first_rate for one in facts.items) == facts.rates_in_force
    if reads_first and was_elsewhere and facts.previous and facts.items and unmoved:
        yield Step(FIRST_RATES_UNSURE, {"signed_on": facts.previous.signed_on})


def implied_percents(terms: FormulaTerms, facts: Facts) -> dict[str, Fraction]:
    """By group: how far the rates in force are from the first, where no review here says."""
    found = {"": 100 / facts.scope.rises.to_first - 100} if facts.scope else {}
    for group in terms.formulas:
        pairs = [
            (Fraction(item.first_rate), Fraction(now))
            for item, now in zip(facts.items, facts.rates_in_force, strict=False)
            if item.group == group or not terms.groups
        ]
        if first := sum(rate for rate, _now in pairs):
            found[group] = Fraction(sum(now for _rate, now in pairs)) / first * 100 - 100
    return found


def check_change(old: FormulaTerms, new: FormulaTerms) -> None:
    """Of a clause under which rates have been recalculated."""
    if new.on_payments and not old.on_payments:
        raise Forbidden(step("rates-then-payments"), "applies_to")
    if not new.chained:
        return
    for group, formula in new.formulas.items():
        before = old.formulas.get(group, old.components)
        lags = {one.series: one.earlier_months for one in before}
        for one in formula:
            if one.earlier_months > lags.get(one.series, min(lags.values())):
                raise Forbidden(step("reads-stretch-again", series=one.series), "components")
