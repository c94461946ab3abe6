"""Where a contract under a price formula stands: by its schedule, its crossing or its payments."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from core import codec
from core.dates import DAY, Month
from core.money import ZERO
from core.steps import Forbidden, Step
from indexation.rules.formula import outlook, requests, runs, timing
from indexation.rules.formula.codes import PREFIX, step
from indexation.rules.formula.facts import NO_PAST, Item, Occasion, Past
from indexation.rules.formula.figures import Sources
from indexation.rules.formula.payments import total_cap
from indexation.rules.formula.rates import rate_bounds
from indexation.rules.formula.result import FormulaResult
from indexation.rules.formula.review import review
from indexation.rules.formula.terms import FormulaTerms, Reference, Trigger
from indexation.rules.published import Published
from indexation.rules.recalculation import recalculate
from indexation.rules.results import Objection, Reason, Result
from indexation.rules.terms import Facts
from indexation.rules.watching import (
    CLOSE_SHARE,
    NO_RECORD,
    Agenda,
    Priced,
    Record,
    Standing,
    Taken,
    Watch,
    free_rate,
    is_undecided,
)

# A review that fell within the contract is still taken up so long after its last day.
GRACE = timedelta(days=90)

PROBABLY_OUT = f"{PREFIX}probably-out"
_OF_THE_DAY = (PROBABLY_OUT, f"{PREFIX}day-estimated")
_OF_AN_AMOUNT = (f"{PREFIX}adjustment", f"{PREFIX}adjustment-within")
_ORDER = list(Reason)


def _calculated(terms: FormulaTerms, facts: Facts, published: Published) -> FormulaResult:
    result = recalculate(terms, facts, published)
    assert isinstance(result, FormulaResult)
    return result


def _objecting(result: FormulaResult, reason: Reason, why: Step) -> FormulaResult:
    others = [one for one in result.objections if one.reason is not reason]
    ordered = sorted([Objection(reason, why), *others], key=lambda one: _ORDER.index(one.reason))
    return replace(
        result, objections=tuple(ordered), applied=None, applied_by_group={}, rates=(), carried=None
    )


@lru_cache(maxsize=1024)
def _untimed(terms: FormulaTerms) -> FormulaTerms:
    """To see how far the figures have come, on a day that is no review day."""
    latest = Reference(latest=True, average_months=terms.end.average_months)
    return replace(terms, trigger=Trigger.REQUEST, wait_months=0, interval_months=0, end=latest)


def _next_figure_on(terms: FormulaTerms, sources: Sources, on: date) -> date:
    def first_after(published: Published) -> date:
        month = Month.of(on) - 2 * published.history.span_months - 2
        while (day := published.release(month)[0]) <= on:
            month += 1
        return day

    return min(first_after(sources[code]) for code in terms.series_codes)


def _holds_until(terms: FormulaTerms, facts: Facts, sources: Sources, *days: date | None) -> date:
    own, on = requests.formula_facts(terms, facts), facts.requested_on
    ahead = [day for day in days if day and day > on]
    return min([outlook.next_change_on(terms, own, sources, on), *ahead]) - DAY


def _between_reviews(terms: FormulaTerms, facts: Facts, published: Published) -> FormulaResult:
    own, past = requests.formula_facts(terms, facts), requests.formula_past(terms, facts)
    after = max(facts.requested_on, past.last.on) if past.last else facts.requested_on
    next_on = timing.next_scheduled_on(terms, own, after)
    found = _calculated(_untimed(terms), facts, published)
    found = replace(
        found,
        earliest_on=next_on,
        doubt=None,
        doubts=(),
        awaited=None,
        warnings=tuple(one for one in found.warnings if one.code not in _OF_THE_DAY),
    )
    if {Reason.NOT_IN_FORCE, Reason.NO_REVIEWS_LEFT}.intersection(found.reasons):
        return found
    return _objecting(found, Reason.TOO_EARLY, step("not-review-day"))


def _one_for_stand_ins(warnings: Sequence[Step]) -> tuple[Step, ...]:
    late = [one for one in warnings if one.code == f"{PREFIX}provisional"]
    if not late:
        return tuple(warnings)
    together = step("some-provisional", series=[one.values["series"] for one in late])
    return (together, *(one for one in warnings if one not in late))


def _for_a_payment(
    terms: FormulaTerms, facts: Facts, sources: Sources, record: Record
) -> FormulaResult:
    """What a certificate dated that day would get. `applied` is set where it would get any."""
    on, past = facts.requested_on, NO_PAST
    if record.payments:
        unread = {"open_payments": [], "ledger": codec.dump(NO_PAST.ledger)}
        past = codec.restore(Past, {**record.payments, **unread})
    own = replace(requests.formula_facts(terms, facts), items=(), contract_value=record.first_value)
    if past.last and on < past.last.on:
        past = replace(past, last=None, basis=None)
    try:
        found = review(
            terms=terms, facts=own, sources=sources, occasion=Occasion(on, ZERO), past=past
        )
    except Forbidden as error:
        return requests.lacking_fact(error, facts)
    result = requests.result_of(found, sources)
    # A certificate waits for a figure that is not due yet, so nothing is amiss.
    is_overdue = any(one.on <= on for one in result.lacks)
    objections = [
        one for one in result.objections if is_overdue or one.reason is not Reason.FIGURE_MISSING
    ]
    result = replace(
        result,
        objections=(Objection(Reason.BY_CERTIFICATE, step("each-certificate")), *objections),
        steps=tuple(one for one in result.steps if one.code not in _OF_AN_AMOUNT),
        warnings=_one_for_stand_ins(result.warnings),
        carried=None,
    )
    if facts.ends_on and on > facts.ends_on:
        why = Step("indexation.ended", {"ends_on": facts.ends_on})
        return _objecting(result, Reason.NOT_IN_FORCE, why)
    cap, is_fall = total_cap(terms, own), (result.applied or 0) < 0
    if cap is not None and (-past.paid if is_fall else past.paid) >= cap:
        firm = tuple(one for one in result.warnings if one.code != f"{PREFIX}some-provisional")
        why = step("cap-used", cap=cap, paid=past.paid)
        return _objecting(replace(result, warnings=firm), Reason.CAP_USED, why)
    return result


class FormulaWatch(Watch[FormulaTerms]):
    def keeps_record(self, terms: FormulaTerms) -> bool:
        return terms.on_payments or self.is_scheduled(terms)

    def reads_rates(self, terms: FormulaTerms, facts: Facts) -> bool:
        """After a review made elsewhere, only they tell how far prices have moved."""
        was_elsewhere = facts.carried is not None and not facts.carried.applied
        return was_elsewhere and not terms.chained and bool(terms.reverts or terms.when_late)

    def is_scheduled(self, terms: FormulaTerms) -> bool:
        return terms.trigger is Trigger.SCHEDULE

    def standing(
        self, terms: FormulaTerms, facts: Facts, published: Published, record: Record
    ) -> Standing:
        if self.is_scheduled(terms):
            return self._by_schedule(terms, facts, published, record)
        sources, review_on = published.others, None
        if terms.on_payments:
            result = _for_a_payment(terms, facts, sources, record)
        else:
            result = _calculated(terms, facts, published)
        if terms.trigger is Trigger.CROSSING and result.eligible:
            review_on = result.reviewed_on
        elif Reason.FIGURE_TOO_EARLY in result.reasons:
            next_on = _next_figure_on(terms, sources, facts.requested_on)
            result = replace(result, earliest_on=next_on)
        until = _holds_until(terms, facts, sources, result.earliest_on)
        return Standing(facts, result, until, review_on)

    def on_day(self, terms: FormulaTerms, facts: Facts, published: Published) -> Standing:
        on, sources = facts.requested_on, published.others
        if terms.trigger is Trigger.REQUEST:
            return self.standing(terms, facts, published, NO_RECORD)
        if terms.trigger is Trigger.CROSSING:
            result = _calculated(replace(terms, trigger=Trigger.REQUEST), facts, published)
            if result.eligible and not runs.publication_days(terms, sources, on - DAY, on):
                result = _objecting(result, Reason.FIGURE_TOO_EARLY, step("next-figure"))
        elif on in self._scheduled(terms, facts):
            result = _calculated(terms, facts, published)
            return Standing(facts, result, on, on)
        else:
            result = _between_reviews(terms, facts, published)
        return Standing(facts, result, _holds_until(terms, facts, sources, result.earliest_on))

    def _scheduled(self, terms: FormulaTerms, facts: Facts) -> list[date]:
        """The review days since the last review, through the day asked about."""
        own, past = requests.formula_facts(terms, facts), requests.formula_past(terms, facts)
        on, ends_on = facts.requested_on, facts.ends_on
        if timing.reviews_left(terms, past) == 0 or (ends_on and on > ends_on + GRACE):
            return []
        after = past.last.on if past.last else None
        return list(runs.scheduled_days(terms, own, min(on, ends_on or on), after))

    def agenda(self, terms: FormulaTerms, facts: Facts, record: Record) -> Agenda:
        """Reviews are taken in turn, except that a schedule first seen late begins at its last."""
        days = self._scheduled(terms, facts) if self.is_scheduled(terms) else []
        if known := [day for day in days if day in record.reviews]:
            is_done = record.reviews[known[-1]] is Taken.DONE
            return Agenda(due=days[days.index(known[-1]) + is_done :])
        last_on = facts.carried.reviewed_on if facts.carried else date.min
        if any(day <= last_on for day in record.reviews):
            return Agenda(due=days)
        return Agenda(days[:-1], days[-1:])

    def _by_schedule(
        self, terms: FormulaTerms, facts: Facts, published: Published, record: Record
    ) -> Standing:
        """The first review that is due and has not failed, or else the change so far."""
        own, past = requests.formula_facts(terms, facts), requests.formula_past(terms, facts)
        on, ends_on, agenda = facts.requested_on, facts.ends_on, self.agenda(terms, facts, record)
        coming_on = timing.next_scheduled_on(terms, own, max(on, past.last.on) if past.last else on)
        comes = timing.reviews_left(terms, past) != 0 and coming_on <= (ends_on or coming_on)
        unrecorded = (day for day in (*agenda.past, *agenda.due) if day not in record.reviews)
        next_on = next(unrecorded, coming_on if comes else None)
        until = _holds_until(
            terms, facts, published.others, coming_on, ends_on and ends_on + GRACE + DAY
        )
        for day in agenda.due:
            then = replace(facts, requested_on=day)
            result = _calculated(terms, then, published)
            if result.eligible or is_undecided(result):
                if record.reviews.get(day) is Taken.FAILED:
                    next_on = day
                return Standing(then, replace(result, earliest_on=day), until, day, next_on)
        return Standing(facts, _between_reviews(terms, facts, published), until, None, next_on)

    def is_close(self, terms: FormulaTerms, result: Result) -> bool:
        assert isinstance(result, FormulaResult)
        if result.measurement is None or terms.threshold is None:
            return False
        return abs(result.measurement.size) >= Fraction(terms.threshold * CLOSE_SHARE)

    def moves_alike(self, terms: FormulaTerms) -> bool:
        return not terms.groups and terms.total_cap_percent is None

    def within_cap(self, terms: FormulaTerms, first: Decimal, rate: Decimal) -> Decimal:
        least, most = rate_bounds(terms, Item("", first)) or (rate, rate)
        return max(least, min(most, rate))

    def with_rates(self, terms: FormulaTerms, result: Result, rates: Sequence[Priced]) -> Result:
        assert isinstance(result, FormulaResult)
        groups = (one.item.group for one in rates if terms.groups)
        if name := next((group for group in groups if group not in terms.formulas), None):
            return _objecting(result, Reason.FACT_MISSING, step("no-such-group", name=name))
        is_held = any(free_rate(terms, result, one) != one.last for one in rates) and all(
            self.likely_rate(terms, result, one) == one.last for one in rates
        )
        if not is_held:
            return result
        why = step("rates-at-cap", cap_percent=terms.total_cap_percent)
        return _objecting(result, Reason.CAP_USED, why)
