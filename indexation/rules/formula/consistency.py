"""Terms that cannot all hold, each with the field at fault."""

from collections.abc import Iterator
from itertools import pairwise

from core.steps import Forbidden, Step
from indexation.rules.formula.codes import step
from indexation.rules.formula.terms import (
    Component,
    FormulaTerms,
    MeasuredFrom,
    Rounding,
    Trigger,
)

Fault = tuple[str, str]  # the field, and the code of what is wrong with it


def contradictions(terms: FormulaTerms) -> list[Forbidden]:
    """All of them, for a form. A field reads like `groups[1].components[0].weight`."""
    found = [*_formulas(terms), *((field, code) for field, code, wrong in _rules(terms) if wrong)]
    return [Forbidden(step(code), field) for field, code in found]


def check_terms(terms: FormulaTerms) -> None:
    if found := contradictions(terms):
        raise found[0]


def cautions(terms: FormulaTerms) -> list[Step]:
    """What is allowed here, and may not be under the contract's law."""
    warns = terms.warns_of_floor and terms.floor_percent is not None
    return [step("floor-against-law")] if warns else []


def _formulas(terms: FormulaTerms) -> Iterator[Fault]:
    yield from _formula(terms, "components", terms.components)
    names = {""}
    for index, group in enumerate(terms.groups):
        if group.name in names:
            yield f"groups[{index}].name", "group-needs-name"
        names.add(group.name)
        yield from _formula(terms, f"groups[{index}].components", group.components)


def _formula(terms: FormulaTerms, path: str, components: tuple[Component, ...]) -> Iterator[Fault]:
    if not components:
        yield path, "no-components"
    if sum(one.weight for one in components) > 1:
        yield path, "weights-over-one"
    for index, one in enumerate(components):
        typed = one.end is not None
        for name, code, wrong in (
            ("series", "series-or-figures", bool(one.series) == typed),
            ("start", "series-or-figures", typed and one.start is None),
            ("end", "typed-with-series", typed and not one.series and bool(terms.series_codes)),
            ("start", "above-zero", one.start == 0),
            ("end", "above-zero", one.end == 0),
        ):
            if wrong:
                yield f"{path}[{index}].{name}", code


def _rules(terms: FormulaTerms) -> Iterator[tuple[str, str, bool]]:
    yield "start", "one-form", terms.start.forms > 1
    yield "end", "one-form", terms.end.forms > 1
    yield "end.month", "end-month-named", terms.end.month is not None

    automatic = terms.trigger is not Trigger.REQUEST
    scheduled = terms.trigger is Trigger.SCHEDULE
    yield "interval_months", "schedule-needs-interval", scheduled and not terms.interval_months
    yield "trigger", "payments-not-automatic", automatic and terms.on_payments
    yield "trigger", "typed-not-automatic", automatic and not terms.series_codes

    in_percent = terms.threshold_percent is not None
    since_last = terms.test_from is MeasuredFrom.PREVIOUS
    yield "threshold_points", "two-thresholds", in_percent and terms.threshold_points is not None
    yield "test_series", "needs-percent-threshold", bool(terms.test_series) and not in_percent
    for name, is_set in (("reverts", terms.reverts), ("test_from", since_last)):
        yield name, "needs-threshold", is_set and terms.threshold is None
        yield name, "needs-first-base", is_set and (terms.chained or terms.on_payments)
    yield "reverts", "reverts-or-since-last", terms.reverts and since_last

    bounds = [tier.from_percent for tier in terms.tiers]
    yield "tiers", "tiers-out-of-order", any(low >= high for low, high in pairwise(bounds))
    yield "step", "tiers-with-step", bool(terms.tiers and terms.step)
    yield "step.every_percent", "above-zero", bool(terms.step and not terms.step.every_percent)

    floor, cap = terms.floor_percent, terms.cap_percent
    yield "floor_percent", "floor-over-cap", floor is not None and cap is not None and floor > cap
    upward_chain = floor == 0 and terms.chained
    yield "keeps_peak", "peak-needs-floor", terms.keeps_peak and not upward_chain
    directed = terms.factor_rounding is not Rounding.HALF_UP
    yield "factor_rounding", "rounding-needs-decimals", directed and terms.factor_decimals is None

    for name in ("amounts_at_current_prices", "provisional", "follows_revisions"):
        yield name, "only-for-payments", getattr(terms, name) and not terms.on_payments
