"""The inflation excess clause: rates follow the part of annual inflation beyond a threshold."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction

from core.dates import DAY, Month
from core.figures import Figure
from core.steps import Step
from core.terms import gettext_noop, terms_of
from indexation.rules import conditions
from indexation.rules.kinds import SHIFTS, ClauseRule, Slip, Usual, register
from indexation.rules.origins import Country, Footing
from indexation.rules.published import Published
from indexation.rules.repricing import new_rates, passed_on, rates_step
from indexation.rules.results import Reason, Result, Working, month_and_value, month_of, reported
from indexation.rules.terms import INFLATION_EXCESS, Facts, InflationExcessTerms, Kind, Terms


@register
class InflationExcess(ClauseRule[Terms]):
    key = Kind.INFLATION_EXCESS
    label = gettext_noop("Inflation excess")
    terms_type = Terms
    columns = {**terms_of(InflationExcessTerms), **terms_of(Facts)}
    presets = {
        "inflation-excess": Usual(
            gettext_noop("Inflation excess: the part beyond 10%, after 6 months"),
            "lt-cpi-annual",
            INFLATION_EXCESS,
            ("infliacijos perviršis", "nadwyżka inflacji"),
            country=Country.LITHUANIA,
            origin=gettext_noop(
                "Contracts in which only the annual inflation or deflation beyond a threshold "
                "changes the rates."
            ),
            footing=Footing.TEXT,
        ),
    }
    series_kinds = ("inflation",)
    wrong_series = gettext_noop("An inflation excess follows annual inflation in percent.")

    starts_at_conclusion = False
    has_start_index = False
    recalculates_value = False
    always_on_delivery = True  # point 5
    interval_clause = "2, 3"

    def calculate(self, terms: Terms, facts: Facts, published: Published) -> Result:
        return calculate(terms, facts, published)

    def threshold_percent(self, terms: Terms) -> Decimal:
        return terms.threshold_percent

    def starts_from_first_rates(self, terms: Terms) -> bool:
        return True

    def figures_out_by(self, requested_on: date) -> date:
        return _end_of_month_before(requested_on)

    def exact_change(self, terms: Terms, result: Result) -> Fraction | None:
        if result.end and result.change_percent is not None:
            return excess(terms, conditions.tested(terms, Fraction(result.end.value)))
        return None

    def slips(
        self, terms: Terms, facts: Facts, result: Result, published: Published
    ) -> Iterator[Slip]:
        if (end := result.end) is None:
            return
        yield Slip(Fraction(end.value), Step("indexation.claim-whole-inflation", {}, "4"))
        for shift in SHIFTS[1:]:
            if other := published.any_figure(month_of(end) + shift, date.max):
                values = {"month": other.period, "our_month": end.period}
                step = Step("indexation.claim-other-inflation", values, "4", (other,))
                yield Slip(excess(terms, Fraction(other.value)), step)

    def answer(self, result: Result) -> dict[str, object]:
        change = {"change_percent": result.change_percent} if result.eligible else {}
        return {"figure": month_and_value(result.end), **change}


def _end_of_month_before(day: date) -> date:
    return Month.of(day).first_day - DAY


def excess(terms: Terms, inflation: Fraction) -> Fraction:
    """I − X, where X is the threshold for inflation and its negative for deflation (point 4)."""
    threshold = Fraction(terms.threshold_percent)
    return inflation - threshold if inflation >= 0 else inflation + threshold


def calculate(terms: Terms, facts: Facts, published: Published) -> Result:
    working, on = Working(), facts.requested_on
    conditions.check_in_force(working, facts, "")
    after_wait = conditions.check_wait(working, terms, facts)
    latest = published.latest(_end_of_month_before(on), on)
    figure = None if latest.missing else published.any_figure(latest.month, on)
    if figure:
        values = {"request_month": Month.of(on), "month": latest.month, "percent": figure.value}
        working.steps.append(Step("indexation.inflation-figure", values, "4", (figure,)))
        conditions.warn_of_doubt(working, latest)
    else:
        conditions.refuse_missing(working, published, latest.month, on)
    after_figure = _check_figure_month(working, terms, facts, published, latest.month)

    inflation = change = applied = None
    rates: tuple[Decimal, ...] = ()
    if figure:
        inflation = conditions.check_rounding(working, terms, Fraction(figure.value), figure.value)
        change = _check_threshold(working, terms, figure, inflation)
    if inflation is not None and change is not None and not working.objections:
        applied = passed_on(working, terms, change)
        rates = _new_rates(working, terms, facts, applied)
        _compare_with_rates_in_force(working, facts, rates, inflation)
    least, inclusive = conditions.least_change(terms)
    places = max(conditions.places_of(figure.value) if figure else 1, 1)
    level = conditions.level_from(least, inclusive, places)
    return Result(
        objections=tuple(working.objections),
        earliest_on=max(after_wait, after_figure),
        end=figure,
        missing_month=None if figure else latest.month,
        measured_percent=None if inflation is None else reported(inflation),
        change_percent=None if change is None else reported(change),
        applied=applied,
        rise_level=level,
        fall_level=-level,
        rates=rates,
        doubt=latest.doubt if figure else None,
        awaited=latest.awaited if figure else None,
        fault=working.fault,
        steps=tuple(working.steps),
        warnings=tuple(working.warnings),
    )


def _check_figure_month(
    working: Working, terms: Terms, facts: Facts, published: Published, month: Month
) -> date:
    """Point 4's seventh month. Gives the first day on which a request takes such a figure."""
    since = facts.previous.signed_on if facts.previous else facts.starts_on
    first_month = Month.of(since) + (terms.figure_month_number - 1)
    first_on = (Month.of(published.release(first_month)[0]) + 1).first_day
    step = Step(
        "indexation.figure-too-early" if month < first_month else "indexation.figure-late-enough",
        {
            "month": month,
            "first_month": first_month,
            "position": terms.figure_month_number,
            "since_month": Month.of(since),
            "first_on": first_on,
        },
        "4",
        readings=("indexation.reading.month-described",),
    )
    if month < first_month:
        working.refuse(Reason.FIGURE_TOO_EARLY, step)
    else:
        working.steps.append(step)
    return first_on


def _check_threshold(
    working: Working, terms: Terms, figure: Figure, inflation: Fraction
) -> Fraction | None:
    """I − X, if the threshold is passed."""
    shown = figure.value if terms.change_decimals is None else reported(inflation)
    verb = "reaches" if terms.threshold_inclusive else "exceeds"
    values = {"percent": shown, "threshold_percent": terms.threshold_percent}
    if not conditions.passes(terms, inflation):
        step = Step(f"indexation.inflation-not-{verb}", values, "3.1")
        working.refuse(Reason.BELOW_THRESHOLD, step)
        return None
    working.steps.append(Step(f"indexation.inflation-{verb}", values, "3.1"))
    change = excess(terms, inflation)
    code = "indexation.excess" if inflation >= 0 else "indexation.excess-of-deflation"
    values = {
        "inflation": shown,
        "threshold": terms.threshold_percent,
        "change_percent": reported(change),
    }
    working.steps.append(Step(code, values, "4"))
    if change == 0:
        working.warnings.append(Step("indexation.exactly-at-threshold", {"percent": shown}, "4"))
    return change


def _new_rates(
    working: Working, terms: Terms, facts: Facts, applied: Fraction
) -> tuple[Decimal, ...]:
    if facts.from_current_rates:
        working.steps.append(rates_step("ratio-rates", terms, applied))
    else:
        reading = "indexation.reading.first-rate"
        working.steps.append(rates_step("excess-rates", terms, applied, reading))
    readings = ("indexation.reading.effective-day",)
    working.steps.append(Step("indexation.applies-to-deliveries", {}, "5, 6", readings=readings))
    return new_rates(working, terms, facts.rates, applied)


def _compare_with_rates_in_force(
    working: Working, facts: Facts, rates: tuple[Decimal, ...], inflation: Fraction
) -> None:
    moves = [new - old for new, old in zip(rates, facts.rates_in_force, strict=False)]
    if inflation > 0 and any(move < 0 for move in moves):
        working.warnings.append(Step("indexation.lower-despite-inflation", {}, "4"))
    elif inflation < 0 and any(move > 0 for move in moves):
        working.warnings.append(Step("indexation.higher-despite-deflation", {}, "4"))
