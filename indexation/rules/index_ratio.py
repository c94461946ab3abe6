"""The index ratio clause: rates follow the whole change in a price index (points 1 to 4)."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from core.dates import Month
from core.figures import Figure
from core.money import cents, round_half_up
from core.steps import Forbidden, Step
from core.terms import gettext_noop, terms_of
from indexation.rules import conditions
from indexation.rules.kinds import SHIFTED, ClauseRule, Slip, Usual, register
from indexation.rules.origins import Country, Footing
from indexation.rules.published import Latest, Published
from indexation.rules.repricing import new_rates, passed_on, rates_step, repriced, shown_factor
from indexation.rules.results import (
    PERCENT_PLACES,
    Reason,
    Result,
    Working,
    month_and_value,
    month_of,
    reported,
)
from indexation.rules.terms import INDEX_RATIO, Facts, IndexRatioTerms, Kind, RatesApplyTo, Terms
from indexation.rules.value import nothing_counted


@register
class IndexRatio(ClauseRule[Terms]):
    key = Kind.INDEX_RATIO
    label = gettext_noop("Index ratio")
    terms_type = Terms
    columns = terms_of(IndexRatioTerms)
    presets = {
        "index-ratio": Usual(
            gettext_noop("Index ratio: over 10%, after 12 months"),
            "lt-hicp",
            INDEX_RATIO,
            ("indeksų santykis", "stosunek wskaźników"),
            country=Country.LITHUANIA,
            origin=gettext_noop(
                "Contracts with a methodology of rate recalculation: a₁ = a + (k ÷ 100 × a), on "
                "the harmonised consumer price index."
            ),
            footing=Footing.TEXT,
        ),
        "index-ratio-5": Usual(
            gettext_noop("Index ratio: over 5%, after 6 months, k to one decimal"),
            "lt-cpi",
            replace(
                INDEX_RATIO,
                wait_months=6,
                interval_months=6,
                threshold_percent=Decimal(5),
                change_decimals=1,
            ),
            country=Country.LITHUANIA,
            origin=gettext_noop(
                "The same clause as many contracts adjust it, on the national consumer price index."
            ),
            footing=Footing.DESCRIPTION,
        ),
    }
    series_kinds = ("index", "price")
    wrong_series = gettext_noop("An index ratio follows a monthly index or price.")

    starts_at_conclusion = True
    has_start_index = True
    recalculates_value = True  # point 2
    always_on_delivery = False  # point 3 says orders
    interval_clause = "1"

    def calculate(self, terms: Terms, facts: Facts, published: Published) -> Result:
        return calculate(terms, facts, published)

    def threshold_percent(self, terms: Terms) -> Decimal:
        return terms.threshold_percent

    def starts_from_first_rates(self, terms: Terms) -> bool:
        return False

    def works_out_value(self, terms: Terms) -> bool:
        return terms.applies_to == RatesApplyTo.ORDERS

    def figures_out_by(self, requested_on: date) -> date:
        return requested_on

    def first_month(self, terms: Terms, starts_on: date) -> Month:
        return terms.start_month or Month.of(starts_on)

    def exact_change(self, terms: Terms, result: Result) -> Fraction | None:
        if result.start and result.end:
            return conditions.tested(terms, change_between(result.start.value, result.end.value))
        return None

    def slips(
        self, terms: Terms, facts: Facts, result: Result, published: Published
    ) -> Iterator[Slip]:
        start, end = result.start, result.end
        if start is None or end is None:
            return
        for early, late in SHIFTED:
            for pair in published.pairs(month_of(start) + early, month_of(end) + late, date.max):
                code = "other-months" if early or late else "other-values"
                months = {
                    "start_month": pair[0].period,
                    "end_month": pair[1].period,
                    "our_start_month": start.period,
                    "our_end_month": end.period,
                }
                if early or late or (pair[0].value, pair[1].value) != (start.value, end.value):
                    step = Step(f"indexation.claim-{code}", months, "4", pair)
                    yield Slip(change_between(pair[0].value, pair[1].value), step)
        yield Slip(
            Fraction(end.value - start.value), Step("indexation.claim-index-points", {}, "4")
        )

    def answer(self, result: Result) -> dict[str, object]:
        return {
            "start": month_and_value(result.start),
            "end": month_and_value(result.end),
            "change_percent": result.change_percent,
        }


@lru_cache(maxsize=4096)
def change_between(start: Decimal, end: Decimal) -> Fraction:
    """k, exactly."""
    return Fraction(end) / Fraction(start) * 100 - 100


def start_month(terms: Terms, facts: Facts) -> tuple[Month, str]:
    """The month from which the change is measured, and why it is that one."""
    if not facts.previous:
        if terms.start_month:
            return terms.start_month, "agreed"
        return Month.of(facts.starts_on), "conclusion"
    if facts.previous.index_month is None:
        raise Forbidden(Step("indexation.previous-needs-month"), "previous.index_month")
    return facts.previous.index_month, "kept" if facts.previous.keeps_start else "previous"


def calculate(terms: Terms, facts: Facts, published: Published) -> Result:
    working, on = Working(), facts.requested_on
    conditions.check_in_force(working, facts, "1")
    earliest_on = conditions.check_wait(working, terms, facts)
    first, why = start_month(terms, facts)
    latest = published.latest(on, on)
    pairs = [] if latest.missing else published.pairs(first, latest.month, on)
    if not pairs:
        start = published.any_figure(first, on)
        missing_month = _refuse_missing(working, published, first, latest, facts)
        levels = _levels(terms, start.value, 2) if start else (None, None)
        return Result(
            objections=tuple(working.objections),
            earliest_on=earliest_on,
            start=start,
            missing_month=missing_month,
            rise_level=levels[0],
            fall_level=levels[1],
            steps=tuple(working.steps),
        )

    start, end = pairs[0]
    conditions.warn_of_doubt(working, latest)
    _cite(working, published, start, end, why, latest)
    change = _measure(working, terms, start, end)
    change_percent = round_half_up(change, max(PERCENT_PLACES, terms.change_decimals or 0))
    _check_threshold(working, terms, change, change_percent)
    _compare_bases(working, terms, change, pairs[1:])

    applied, value = None, None
    rates: tuple[Decimal, ...] = ()
    if not working.objections:
        applied = passed_on(working, terms, change)
        rates = _new_rates(working, terms, facts, applied)
        if not working.fault:
            value = _new_value(working, terms, facts, applied)
            working.steps.append(_application(terms))
    rise_level, fall_level = _levels(terms, start.value, conditions.places_of(end.value))
    return Result(
        objections=tuple(working.objections),
        earliest_on=earliest_on,
        start=start,
        end=end,
        measured_percent=change_percent,
        change_percent=change_percent,
        applied=applied,
        rise_level=rise_level,
        fall_level=fall_level,
        rates=rates,
        contract_value=value,
        doubt=latest.doubt,
        awaited=latest.awaited,
        fault=working.fault,
        steps=tuple(working.steps),
        warnings=tuple(working.warnings),
    )


def _refuse_missing(
    working: Working, published: Published, first: Month, latest: Latest, facts: Facts
) -> Month:
    on = facts.requested_on
    absent = [
        month
        for month in dict.fromkeys((first, latest.month))
        if not published.any_figure(month, on)
    ]
    for month in absent:
        conditions.refuse_missing(working, published, month, on)
    if not absent:
        months = {"start_month": first, "end_month": latest.month}
        working.refuse(Reason.FIGURE_MISSING, Step("indexation.no-common-base", months, "4"))
    return absent[0] if absent else first


def _cite(
    working: Working, published: Published, start: Figure, end: Figure, why: str, latest: Latest
) -> None:
    values = {"month": start.period, "value": start.value}
    working.steps.append(Step(f"indexation.start-{why}", values, "4", (start,)))
    values = {"month": end.period, "value": end.value}
    readings = ("indexation.reading.one-base",) if len(published.bases) > 1 else ()
    code = "indexation.end-provisional" if latest.awaited else "indexation.end-index"
    working.steps.append(Step(code, values, "4", (end,), readings))
    if end.base and end.base != published.first_base(month_of(end)):
        working.warnings.append(
            Step("indexation.other-base-used", {"month": end.period, "base": end.base}, "4")
        )


def _measure(working: Working, terms: Terms, start: Figure, end: Figure) -> Fraction:
    exact = change_between(start.value, end.value)
    shown = reported(exact)
    readings = ["indexation.reading.formulas"]
    if terms.change_decimals is None:
        readings.append("indexation.reading.unrounded")
    values = {"start": start.value, "end": end.value, "change_percent": shown}
    working.steps.append(Step("indexation.change", values, "4", readings=tuple(readings)))
    return conditions.check_rounding(working, terms, exact, shown)


def _check_threshold(working: Working, terms: Terms, change: Fraction, shown: Decimal) -> None:
    passed = conditions.passes(terms, change)
    verb = "reaches" if terms.threshold_inclusive else "exceeds"
    step = Step(
        f"indexation.change-{verb}" if passed else f"indexation.change-not-{verb}",
        {"change_percent": shown, "threshold_percent": terms.threshold_percent},
        "1",
        readings=("indexation.reading.decreases",) if change < 0 else (),
    )
    if passed:
        working.steps.append(step)
    else:
        working.refuse(Reason.BELOW_THRESHOLD, step)


def _compare_bases(
    working: Working, terms: Terms, change: Fraction, others: list[tuple[Figure, Figure]]
) -> None:
    for start, end in others:
        other = conditions.tested(terms, change_between(start.value, end.value))
        if conditions.passes(terms, other) != conditions.passes(terms, change):
            values = {"base": end.base, "change_percent": reported(other)}
            working.warnings.append(Step("indexation.base-decides", values, "4", (start, end)))


def _new_rates(
    working: Working, terms: Terms, facts: Facts, applied: Fraction
) -> tuple[Decimal, ...]:
    if facts.previous and facts.previous.keeps_start:
        step = rates_step("kept-rates", terms, applied, "indexation.reading.agreeing-on-less")
    else:
        step = rates_step("ratio-rates", terms, applied)
    working.steps.append(step)
    return new_rates(working, terms, facts.rates, applied)


def _not_yet_ordered(working: Working, facts: Facts, rest: Decimal) -> Decimal:
    """At the rates that the formula starts from, so that no rise is counted twice."""
    for kept in facts.kept_values:
        share = Fraction(kept.before_value) / Fraction(kept.after_value)
        values = {"rest": rest, "before": kept.before_value, "after": kept.after_value}
        rest = cents(Fraction(rest) * share)
        working.steps.append(Step("indexation.kept-value", values | {"value": rest}, "2"))
    return rest


def _new_value(working: Working, terms: Terms, facts: Facts, applied: Fraction) -> Decimal | None:
    """Point 2. What is accepted, and an estimate's lines, are for `rules.value`."""
    if facts.contract_value is None or facts.scope or terms.applies_to != RatesApplyTo.ORDERS:
        return None
    working.warnings += nothing_counted(facts)
    ordered = max(facts.ordered_value, facts.previous_ordered_value)
    rest = _not_yet_ordered(working, facts, cents(facts.contract_value - ordered))
    value = cents(ordered + repriced(rest, applied, 2))
    values = {
        "ordered": cents(ordered),
        "rest": rest,
        "factor": shown_factor(applied),
        "value": value,
    }
    readings = ("indexation.reading.contract-value",)
    working.steps.append(Step("indexation.contract-value", values, "2", readings=readings))
    return value


def _application(terms: Terms) -> Step:
    reading = "day-after-signing" if terms.applies_to == RatesApplyTo.ORDERS else "effective-day"
    readings = (f"indexation.reading.{reading}",)
    return Step(f"indexation.applies-to-{terms.applies_to}", {}, "3", readings=readings)


def _levels(terms: Terms, start: Decimal, places: int) -> tuple[Decimal, Decimal | None]:
    return _levels_to(terms, start, max(places, conditions.places_of(start), 2))


@lru_cache(maxsize=4096)
def _levels_to(terms: Terms, start: Decimal, places: int) -> tuple[Decimal, Decimal | None]:
    """The lowest index that qualifies as a rise, and the highest that does as a fall."""
    least, inclusive = conditions.least_change(terms)
    rise = conditions.level_from(Fraction(start) * (1 + least / 100), inclusive, places)
    fall = -conditions.level_from(Fraction(start) * (least / 100 - 1), inclusive, places)
    return rise, fall if fall > 0 else None
