"""What the usual mistakes in a claim under a formula give, the likeliest first."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from core.steps import Forbidden, Step
from indexation.rules import terms as request
from indexation.rules.formula import arithmetic, references
from indexation.rules.formula.arithmetic import Measure, Part
from indexation.rules.formula.assessing import Assessor
from indexation.rules.formula.codes import step
from indexation.rules.formula.facts import Facts, Occasion, Past, Window
from indexation.rules.formula.figures import Sources
from indexation.rules.formula.measuring import Measurement, Missing, Reader, Stretch
from indexation.rules.formula.rates import new_rates
from indexation.rules.formula.requests import formula_facts, formula_past
from indexation.rules.formula.result import FormulaResult
from indexation.rules.formula.terms import FormulaTerms, Tier
from indexation.rules.kinds import SHIFTED, Slip
from indexation.rules.results import Working

# The yearly change that is published beside a series of relatives.
ANNUAL = {"pl-cpi-monthly": "pl-cpi-annual"}


def slips(
    terms: FormulaTerms, facts: request.Facts, result: FormulaResult, sources: Sources
) -> Iterator[Slip]:
    if result.measurement is None:
        return
    case = _Case(
        terms,
        formula_facts(terms, facts),
        formula_past(terms, facts),
        sources,
        result.reviewed_on,
        result.measurement,
        facts.rates_in_force,
    )
    for kind in (_limits, _passing, _fixed_share, _base_rates, _groups, _relatives, _months):
        for wrong, why in kind(case):
            with suppress(Forbidden):
                yield from wrong.gives(why, result)


@dataclass(frozen=True, slots=True)
class _Case:
    terms: FormulaTerms
    facts: Facts
    past: Past
    sources: Sources
    on: date
    measurement: Measurement
    rates_in_force: tuple[Decimal, ...]

    def gives(self, why: Step, right: FormulaResult) -> Iterator[Slip]:
        """A claim may state the percentage that it applies, or the change that led to it."""
        assessor = Assessor(
            terms=self.terms,
            facts=self.facts,
            sources=self.sources,
            occasion=Occasion(self.on),
            seen_on=self.on,
            last=self.past.last,
            is_first=not self.past.reviews,
        )
        applied, _lifted = assessor.applied([], self.measurement)
        rates = tuple(new_rates(Working(), self.terms, self.facts, self.past, applied).values())
        yield Slip(applied[""], why, rates)
        assert right.measurement
        if (change := self.measurement.main.change) != right.measurement.main.change:
            yield Slip(change, why, rates)

    def under(self, terms: FormulaTerms) -> "_Case":
        return replace(self, terms=terms)

    def multiplying(self, rates: tuple[Decimal, ...]) -> "_Case":
        pairs = zip(self.facts.items, rates, strict=True)
        items = tuple(replace(item, base_rate=rate) for item, rate in pairs)
        return replace(self, facts=replace(self.facts, items=items))

    def measuring(self, measures: Iterator[Measure]) -> "_Case":
        return replace(self, measurement=replace(self.measurement, measures=tuple(measures)))

    def between(self, stretch: Stretch) -> Iterator["_Case"]:
        """None without the figures. The other side may have used one that came out later."""
        reader = Reader(replace(self.terms, test_series=""), self.sources, date.max)
        try:
            measurement = reader.measure(replace(stretch, tested_from=None))
        except (Missing, Forbidden):
            return
        yield replace(self, measurement=measurement)

    def with_ratios(self, ratios: Mapping[Part, Fraction]) -> "_Case":
        def changed(part: Part) -> Part:
            if part not in ratios:
                return part
            end = replace(part.end, value=part.start.value * ratios[part])
            return arithmetic.part(self.terms, part.component, part.start, end)

        return self.measuring(
            arithmetic.measure(self.terms, map(changed, one.parts), one.group)
            for one in self.measurement.measures
        )


Wrong = Iterator[tuple[_Case, Step]]


def _limits(case: _Case) -> Wrong:
    terms = case.terms
    if terms.cap_percent is not None:
        why = step("claim-ignores-cap", cap_percent=terms.cap_percent)
        yield case.under(replace(terms, cap_percent=None)), why
    if terms.total_cap_percent is not None:
        why = step("claim-ignores-total-cap", cap_percent=terms.total_cap_percent)
        yield case.under(replace(terms, total_cap_percent=None)), why
        yield case.under(replace(terms, total_cap_percent=None, cap_percent=None)), why
    if terms.floor_percent is not None:
        why = step("claim-ignores-floor", floor_percent=terms.floor_percent)
        yield case.under(replace(terms, floor_percent=None)), why
    if terms.when_late:
        yield case.under(replace(terms, when_late=None)), step("claim-ignores-lateness")


def _passing(case: _Case) -> Wrong:
    terms = case.terms
    if terms.tiers and (first := terms.tiers[0]).from_percent:
        tiers = (replace(first, from_percent=Decimal(0)), *terms.tiers[1:])
        why = step("claim-keeps-threshold", from_percent=first.from_percent)
        yield case.under(replace(terms, tiers=tiers)), why
    if terms.threshold_percent and not terms.tiers and not terms.step:
        tiers = (Tier(from_percent=terms.threshold_percent, share_percent=Decimal(100)),)
        why = step("claim-deducts-threshold", threshold_percent=terms.threshold_percent)
        yield case.under(replace(terms, tiers=tiers)), why
    whole = replace(terms, tiers=(), step=None, pro_rata=False, margin_percent=Decimal(0))
    if whole != terms:
        yield case.under(whole), step("claim-whole-change")
        yield case.under(replace(whole, cap_percent=None)), step("claim-whole-change")


def _fixed_share(case: _Case) -> Wrong:
    def unfixed(one: Measure) -> Measure:
        if one.fixed_share == 1:
            return one
        fixed = Fraction(one.fixed_share)
        exact = (one.unrounded_factor - fixed) / (1 - fixed)
        factor = arithmetic.rounded(exact, terms.factor_decimals, terms.factor_rounding)
        return replace(one, factor=factor, change=arithmetic.change_of(terms, factor))

    terms, measures = case.terms, case.measurement.measures
    if fixed := next((one.fixed_share for one in measures if one.fixed_share), None):
        why = step("claim-ignores-fixed-share", fixed=fixed)
        yield case.measuring(unfixed(one) for one in measures), why


def _base_rates(case: _Case) -> Wrong:
    terms, last, stretch = case.terms, case.past.last, case.measurement.stretch
    if last is None:
        return
    if not terms.chained:
        in_force = case.multiplying(case.rates_in_force)
        if last.end:
            code = "chains-fixed-share" if case.measurement.main.fixed_share else "chains"
            since = Stretch(start=last.end, end=stretch.end, from_first=False)
            why = step(f"claim-{code}", month=last.end.month)
            yield from ((wrong, why) for wrong in in_force.between(since))
        yield in_force, step("claim-on-current-rates")
        return
    first_rates = tuple(item.first_rate for item in case.facts.items)
    first = references.first_start(terms, case.facts, case.sources, case.on)
    for wrong in case.between(Stretch(start=first, end=stretch.end)):
        yield wrong, step("claim-counts-twice", month=first.month)
        yield wrong.multiplying(first_rates), step("claim-from-first", month=first.month)
    yield case.multiplying(first_rates), step("claim-on-first-rates")


def _groups(case: _Case) -> Wrong:
    main, *groups = measures = case.measurement.measures
    if groups:
        alike = (replace(main, group=one.group) for one in measures)
        yield case.measuring(alike), step("claim-ignores-groups")


def _relatives(case: _Case) -> Wrong:
    annual: dict[Part, Fraction] = {}
    summed: dict[Part, Fraction] = {}
    points: dict[Part, Fraction] = {}
    for part in case.measurement.parts:
        code, window = part.component.series, part.end.window
        if not case.sources[code].history.is_relative:
            points[part] = 1 + (part.end.value - part.start.value) / 100
            continue
        summed[part] = sum((Fraction(one.value) / 100 - 1 for one in part.end.figures), Fraction(1))
        yearly = case.sources.get(ANNUAL.get(code, ""))
        if yearly and window and (figure := yearly.any_figure(window.month, date.max)):
            annual[part] = 1 + Fraction(figure.value) / 100
    for ratios, code in ((annual, "annual-figure"), (summed, "adds-relatives"), (points, "points")):
        if ratios:
            yield case.with_ratios(ratios), step(f"claim-{code}")


def _months(case: _Case) -> Wrong:
    stretch = case.measurement.stretch
    start, end = stretch.start, stretch.end
    assert start
    assert end
    for early, late in SHIFTED:
        since, until = Window(start.month + early, start.length), end.earlier(-late)
        months = {
            "start_month": since.month,
            "end_month": until.month,
            "our_start_month": start.month,
            "our_end_month": end.month,
        }
        why = Step(f"indexation.claim-other-{'months' if early or late else 'values'}", months)
        if since.month <= until.month:
            shifted = case.between(replace(stretch, start=since, end=until))
            yield from ((wrong, why) for wrong in shifted)
