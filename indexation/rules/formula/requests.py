"""A request on a stored contract, put to the formula as one review."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from core.dates import Month
from core.figures import Figure
from core.steps import Forbidden, Step
from indexation.rules import terms as request
from indexation.rules.formula import arithmetic, outlook, records, references, runs, timing
from indexation.rules.formula.codes import step
from indexation.rules.formula.facts import Facts, Item, LastReview, Occasion, Past, Window
from indexation.rules.formula.figures import Level, Sources
from indexation.rules.formula.outcome import Outcome
from indexation.rules.formula.result import FormulaResult
from indexation.rules.formula.review import review
from indexation.rules.formula.terms import AppliesTo, Base, FormulaTerms, Trigger, WhenLate
from indexation.rules.results import Objection, Reason
from indexation.rules.terms import Carried, Release


def formula_facts(terms: FormulaTerms, facts: request.Facts) -> Facts:
    """An item's key is its place among the rates. Without groups, all follow the one formula."""
    items = tuple(
        Item(str(place), item.first_rate, item.group if terms.groups else "", rate)
        for place, (item, rate) in enumerate(zip(facts.items, facts.rates, strict=True))
    )
    return Facts(
        tender_on=facts.tender_on,
        concluded_on=facts.concluded_on or facts.starts_on,
        in_force_on=facts.in_force_on or facts.starts_on,
        ends_on=facts.ends_on,
        due_on=facts.due_on,
        items=items,
    )


def formula_past(terms: FormulaTerms, facts: request.Facts) -> Past:
    carried, previous = facts.carried, facts.previous
    if carried is None or previous is None:
        return Past()
    length = carried.months or terms.end.average_months
    last = LastReview(
        on=carried.reviewed_on,
        signed_on=previous.signed_on,
        end=Window(carried.end_month, length) if carried.end_month else None,
        next_start=Window(carried.start_month, length) if carried.start_month else None,
        applied=carried.applied or records.implied_percents(terms, facts),
    )
    return Past(reviews=facts.recalculations, last=last)


def calculate(terms: FormulaTerms, facts: request.Facts, sources: Sources) -> FormulaResult:
    """What the contract lacks is an answer too, since the nightly check must go on."""
    own, past = formula_facts(terms, facts), formula_past(terms, facts)
    try:
        if terms.on_payments:
            return _for_certificates(terms, own, sources, facts.requested_on)
        found = _review(terms, own, past, sources, facts.requested_on)
        return result_of(against_records(found, facts, past), sources)
    except Forbidden as error:
        return lacking_fact(error, facts)


def lacking_fact(error: Forbidden, facts: request.Facts) -> FormulaResult:
    why = step("tender-day-needed") if error.field == "tender_on" else error.step
    return FormulaResult(
        objections=(Objection(Reason.FACT_MISSING, why),),
        earliest_on=facts.starts_on,
        reviewed_on=facts.requested_on,
        steps=(why,),
    )


def months_on(terms: FormulaTerms, facts: request.Facts, sources: Sources) -> tuple[Month, Month]:
    """The start and the end of a review that an amendment of that day would settle."""
    own, last, on = formula_facts(terms, facts), formula_past(terms, facts).last, facts.requested_on
    start = (last and last.next_start) or references.first_start(terms, own, sources, on)
    if terms.trigger is Trigger.SCHEDULE:
        on = max(runs.scheduled_days(terms, own, on, last.on if last else None), default=on)
    return start.month, references.end_window(terms, sources, on, on).month


def bars_rise(terms: FormulaTerms, facts: request.Facts, on: date) -> bool:
    return terms.when_late is WhenLate.NO_RISE and facts.due_on is not None and on > facts.due_on


def against_records(outcome: Outcome, facts: request.Facts, past: Past) -> Outcome:
    if not outcome.eligible:
        return outcome
    if _repeats(outcome, facts.carried, past):
        assert outcome.stretch.end
        why = step("no-new-figure", month=outcome.stretch.end.month)
        return _refused(outcome, Reason.FIGURE_TOO_EARLY, why)
    warnings = records.record_warnings(outcome.terms, facts, outcome.stretch.start)
    rates = _held_back(outcome, facts, past)
    return replace(outcome, rates=rates, warnings=(*outcome.warnings, *warnings))


def _repeats(outcome: Outcome, carried: Carried | None, past: Past) -> bool:
    """Asking again on the last figure would only add a margin twice, or use up a review."""
    end = outcome.stretch.end
    if outcome.terms.trigger is not Trigger.REQUEST or not (carried and end and past.last):
        return False
    if outcome.terms.chained:
        return carried.start_month == end.month
    return carried.end_month == end.month and past.last.applied == outcome.applied


def percents_in_force(terms: FormulaTerms, past: Past) -> dict[str, Fraction]:
    """By group: the percentage that leaves the prices as they are."""
    last = past.last.applied if past.last and not terms.chained else {}
    return {group: last.get(group, Fraction(0)) for group in terms.formulas}


def _held_back(outcome: Outcome, facts: request.Facts, past: Past) -> dict[str, Decimal]:
    """Where lateness bars a rise, a rate in force stays as it is, however it came about."""
    terms, rates, on = outcome.terms, dict(outcome.rates), outcome.occasion.on
    if not (on and bars_rise(terms, facts, on)):
        return rates
    before = percents_in_force(terms, past)
    for item, now in zip(formula_facts(terms, facts).items, facts.rates_in_force, strict=False):
        is_barred = outcome.applied[item.group] == before[item.group]
        rates[item.key] = now if is_barred else min(rates[item.key], now)
    return rates


def _for_certificates(
    terms: FormulaTerms, facts: Facts, sources: Sources, on: date
) -> FormulaResult:
    """The factor that a certificate would take that day. No rate moves."""
    as_rates = replace(terms, applies_to=AppliesTo.DELIVERIES, base=Base.FIRST)
    found = review(
        terms=as_rates, facts=replace(facts, items=()), sources=sources, occasion=Occasion(on)
    )
    return result_of(_refused(found, Reason.BY_CERTIFICATE, step("by-certificate")), sources)


def _refused(outcome: Outcome, reason: Reason, why: Step) -> Outcome:
    others = tuple(one for one in outcome.objections if one.reason != reason)
    objections = (Objection(reason, why), *others)
    steps = (why, *outcome.steps)
    return replace(outcome, objections=objections, applied={}, rates={}, fault=None, steps=steps)


def _review(terms: FormulaTerms, facts: Facts, past: Past, sources: Sources, on: date) -> Outcome:
    """A schedule is reviewed on its last day so far, and a crossing on its first."""

    def held(day: date, waited_until: date | None = None) -> Outcome:
        occasion = Occasion(day, waited_until=waited_until)
        return review(terms=terms, facts=facts, sources=sources, occasion=occasion, past=past)

    last = past.last
    if last and on < last.on:
        why = step("out-of-order", last_on=last.on)
        return _refused(replace(held(last.on), occasion=Occasion(on)), Reason.TOO_EARLY, why)
    if terms.trigger is Trigger.REQUEST or (facts.ends_on and on > facts.ends_on):
        return held(on)
    if terms.trigger is Trigger.SCHEDULE:
        due_on = max(runs.scheduled_days(terms, facts, on, last.on if last else None), default=None)
        return _once_out(held, due_on, sources) if due_on else held(on)
    first_on = timing.earliest_on(terms, facts, past)
    assert facts.concluded_on
    for day in runs.publication_days(terms, sources, last.on if last else facts.concluded_on, on):
        if day >= first_on and runs.crosses(found := held(day), past):
            return found
    found = held(on)
    return (
        _refused(found, Reason.FIGURE_TOO_EARLY, step("next-figure")) if found.eligible else found
    )


def _once_out(held: Callable[[date, date | None], Outcome], on: date, sources: Sources) -> Outcome:
    """A scheduled review keeps its day and its months, and waits for their figures."""
    found, seen_on = held(on, None), on
    while found.lacks and all(sources[one.series].holds(one.month) for one in found.lacks):
        out_on = max(sources[one.series].release(one.month)[0] for one in found.lacks)
        if out_on <= seen_on:
            break
        found, seen_on = held(on, out_on), out_on
    if seen_on == on or found.lacks:
        return found
    return replace(found, steps=(step("held-later", on=on, out_on=seen_on), *found.steps))


def _figure(series: str, level: Level) -> Figure | None:
    """A mean or a product stands as one figure."""
    if level.window is None:
        return None
    last = level.figures[-1] if level.figures else Figure(series, level.window.month, Decimal(0))
    return replace(last, period=level.window.month, value=level.shown, id=None)


def _carried(outcome: Outcome) -> Carried | None:
    if not (outcome.eligible and (last := outcome.after.last) and last.end):
        return None
    return Carried(
        reviewed_on=last.on,
        end_month=last.end.month,
        start_month=last.next_start.month if last.next_start else None,
        months=(last.next_start or last.end).length,
        applied=last.applied,
    )


def result_of(outcome: Outcome, sources: Sources) -> FormulaResult:
    terms, on, measurement = outcome.terms, outcome.occasion.on, outcome.measurement
    assert on
    assert outcome.earliest_on
    tested = measurement.tested[0] if measurement else None
    size: Fraction | None = None
    if measurement:
        size = measurement.size if terms.threshold_points is None else measurement.main.change
    doubts = [(replace(one.release, series=one.series), one.awaited) for one in outcome.doubts]
    awaited = next((release for release, is_awaited in doubts if is_awaited), None)
    lacks = tuple(
        Release(one.month, sources[one.series].release(one.month)[0], series=one.series)
        for one in outcome.lacks
    )
    levels = outlook.qualifying_levels(terms, measurement)
    return FormulaResult(
        objections=outcome.objections,
        earliest_on=outcome.earliest_on,
        reviewed_on=on,
        stretch=outcome.stretch,
        measurement=measurement,
        start=_figure(tested.component.series, tested.start) if tested else None,
        end=_figure(tested.component.series, tested.end) if tested else None,
        missing_month=lacks[0].month if lacks else None,
        lacks=lacks,
        undated_lacks=tuple(one for one in lacks if not sources[one.series].release(one.month)[1]),
        measured_percent=None if size is None else arithmetic.reported(terms, size),
        change_percent=outcome.change_percent,
        applied=outcome.applied.get(""),
        rise_level=levels.rise if levels else None,
        fall_level=levels.fall if levels else None,
        applied_by_group=outcome.applied,
        percent_places=arithmetic.percent_places(terms),
        rates=() if outcome.fault else tuple(outcome.rates.values()),
        doubt=awaited or (doubts[0][0] if doubts else None),
        doubts=tuple(release for release, _is_awaited in doubts),
        awaited=awaited,
        fault=outcome.fault,
        carried=_carried(outcome),
        steps=outcome.steps,
        warnings=outcome.warnings,
    )
