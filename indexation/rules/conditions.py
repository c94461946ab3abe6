"""The conditions that both clauses share: validity, the wait and the threshold."""

import math
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from core.dates import Month, add_months
from core.money import round_half_up
from core.steps import Forbidden, Step
from indexation.rules.kinds import rule_of
from indexation.rules.published import Latest, Published
from indexation.rules.results import Reason, Working
from indexation.rules.terms import Facts, Terms

PROBABLY_OUT = "indexation.figure-probably-out"


def check_consistent(facts: Facts) -> None:
    """Refuse facts that cannot all be true."""
    since = {"starts_on": facts.starts_on}
    if facts.ends_on and facts.ends_on < facts.starts_on:
        raise Forbidden(Step("indexation.ends-before-start", since), "ends_on")
    if previous := facts.previous:
        if previous.signed_on < facts.starts_on:
            raise Forbidden(Step("indexation.previous-before-start", since), "previous.signed_on")
        if previous.index_month and previous.index_month > Month.of(previous.signed_on):
            raise Forbidden(Step("indexation.index-after-signing"), "previous.index_month")
    ordered = max(facts.ordered_value, facts.previous_ordered_value)
    if facts.contract_value is not None and ordered > facts.contract_value:
        raise Forbidden(Step("indexation.ordered-over-value"), "ordered_value")
    if facts.ordered_stated and facts.ordered_value < facts.previous_ordered_value:
        step = Step("indexation.ordered-below-previous", {"ordered": facts.previous_ordered_value})
        raise Forbidden(step, "ordered_value")
    if facts.confirmed and facts.confirmed.on <= facts.confirmed.month.last_day:
        step = Step("indexation.published-within-month", {"month": facts.confirmed.month})
        raise Forbidden(step, "confirmed.on")


def check_in_force(working: Working, facts: Facts, clause: str) -> None:
    check_within(working, facts.requested_on, facts.starts_on, facts.ends_on, clause)


def check_within(
    working: Working, on: date, starts_on: date, ends_on: date | None, clause: str = ""
) -> None:
    if on < starts_on:
        step = Step("indexation.not-started", {"starts_on": starts_on}, clause)
        working.refuse(Reason.NOT_IN_FORCE, step)
    elif ends_on and on > ends_on:
        working.refuse(Reason.NOT_IN_FORCE, Step("indexation.ended", {"ends_on": ends_on}, clause))


def check_wait(working: Working, terms: Terms, facts: Facts) -> date:
    """The first day after the wait, which is itself in time."""
    rule = rule_of(terms.kind)
    readings: tuple[str, ...] = ()
    if facts.previous:
        since, months, after = facts.previous.signed_on, terms.interval_months, "previous"
        clause, readings = rule.interval_clause, ("indexation.reading.signing-day",)
    else:
        since, months, clause = facts.starts_on, terms.wait_months, "1"
        after = "conclusion" if rule.starts_at_conclusion else "entry"
    first = add_months(since, months)
    values = {"months": months, "since_on": since, "first_on": first}
    working.steps.append(Step(f"indexation.wait-after-{after}", values, clause, readings=readings))
    dates = {"requested_on": facts.requested_on, "first_on": first}
    if facts.requested_on < first:
        working.refuse(Reason.TOO_EARLY, Step("indexation.too-early", dates, clause))
    else:
        working.steps.append(Step("indexation.in-time", dates, clause))
    return first


def refuse_missing(working: Working, published: Published, month: Month, on: date) -> None:
    expected_on, _ = published.release(month)
    code = "indexation.figure-not-out" if on < expected_on else "indexation.figure-not-stored"
    step = Step(code, {"month": month, "expected_on": expected_on}, "4")
    working.refuse(Reason.FIGURE_MISSING, step)


def warn_of_doubt(working: Working, latest: Latest) -> None:
    if awaited := latest.awaited:
        months = {"month": awaited.month, "estimated_on": awaited.on, "older_month": latest.month}
        working.warnings.append(Step(PROBABLY_OUT, months, "4"))
    elif latest.doubt:
        values = {"month": latest.doubt.month, "estimated_on": latest.doubt.on}
        working.warnings.append(Step("indexation.release-day-estimated", values, "4"))


def tested(terms: Terms, percent: Fraction) -> Fraction:
    """The percentage as the contract tests and applies it."""
    if terms.change_decimals is None:
        return percent
    return Fraction(round_half_up(percent, terms.change_decimals))


def passes(terms: Terms, percent: Fraction) -> bool:
    size, threshold = abs(percent), terms.threshold_percent
    return size >= threshold if terms.threshold_inclusive else size > threshold


def check_rounding(working: Working, terms: Terms, exact: Fraction, shown: Decimal) -> Fraction:
    """Round the percentage if the contract says so, and warn where that decides the verdict."""
    if terms.change_decimals is None:
        return exact
    rounded = round_half_up(exact, terms.change_decimals)
    values = {"exact_percent": shown, "rounded_percent": rounded}
    working.steps.append(Step("indexation.change-rounded", values))
    if passes(terms, exact) != passes(terms, Fraction(rounded)):
        working.warnings.append(Step("indexation.rounding-decides", values))
    return Fraction(rounded)


@lru_cache(maxsize=4096)
def least_change(terms: Terms) -> tuple[Fraction, bool]:
    """The unrounded percentage from which the threshold is passed, and whether it counts itself."""
    threshold = Fraction(terms.threshold_percent)
    if terms.change_decimals is None:
        return threshold, terms.threshold_inclusive
    unit = Fraction(1, 10**terms.change_decimals)
    units = _first_whole(threshold / unit, terms.threshold_inclusive)
    return max((units - Fraction(1, 2)) * unit, Fraction(0)), True


def level_from(bound: Fraction, inclusive: bool, places: int) -> Decimal:
    """The lowest figure of so many decimals that is above the bound, or on it if `inclusive`."""
    return Decimal(_first_whole(bound * 10**places, inclusive)).scaleb(-places)


def _first_whole(bound: Fraction, inclusive: bool) -> int:
    return math.ceil(bound) if inclusive else math.floor(bound) + 1


def places_of(value: Decimal) -> int:
    return max(-int(value.as_tuple().exponent), 0)
