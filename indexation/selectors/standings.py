"""Where many contracts stand on a day, in a fixed number of queries for each series."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.db.models import Max

from indexation.models import (
    OPEN,
    AdjustmentStatement,
    Clause,
    Handling,
    ScheduledReview,
)
from indexation.models.scheduled import Prepared
from indexation.rules.frozen import Calculation
from indexation.rules.published import Published
from indexation.rules.results import reported
from indexation.rules.scope import ALL_LEFT, Left
from indexation.rules.terms import AnyTerms, Facts
from indexation.rules.watching import NO_RECORD, Priced, Record, Standing, Taken, watch_of
from indexation.selectors.certificates import standing_statements
from indexation.selectors.figures import Figures
from indexation.selectors.history import agreed_rates
from indexation.selectors.proposals import Proposal, facts_of, verdict_on
from indexation.selectors.remainders import priced_items, remainders
from series.models import Series


@dataclass(slots=True)
class Stand:
    clause: Clause
    terms: AnyTerms
    published: Published
    standing: Standing
    move_percent: Decimal | None  # of the rates in force, or of a certificate
    prepared: Prepared | None = None  # for `standing.review_on`
    is_priced: bool = False  # its rates were read, and may have decided the verdict
    left: Left = ALL_LEFT


def _payments(contract_ids: Collection[int]) -> dict[int, dict[str, Any]]:
    standing = standing_statements().filter(contract__in=contract_ids)
    last = standing.order_by().values("contract").annotate(last=Max("pk")).values("last")
    rows = AdjustmentStatement.objects.filter(pk__in=last).values_list("contract", "frozen__after")
    return dict(rows)


class Records:
    """Of those among the clauses whose kind keeps one."""

    def __init__(self, clauses: Sequence[Clause]) -> None:
        kept = [one for one in clauses if one.own_terms and _keeps_record(one)]
        self._ids = {one.contract_id for one in kept}
        self._reviews: dict[int, dict[date, Taken]] = defaultdict(dict)
        self.prepared: dict[tuple[int, date | None], Prepared] = {}
        self._payments = _payments(self._ids)
        rows = ScheduledReview.objects.filter(contract__in=self._ids).order_by()
        columns = (
            "contract",
            "due_on",
            "handling",
            "request",
            "request__number",
            "request__status",
        )
        for pk, day, handling, request_id, number, status in rows.values_list(*columns):
            taken = Taken.FAILED if handling == Handling.NOT_QUALIFIED else Taken.DONE
            self._reviews[pk][day] = Taken.OPEN if status in OPEN else taken
            if request_id:
                self.prepared[pk, day] = Prepared(request_id, number, status)

    def of(self, clause: Clause) -> Record:
        if (pk := clause.contract_id) not in self._ids:
            return NO_RECORD
        return Record(
            reviews=self._reviews[pk],
            payments=self._payments.get(pk),
            first_value=clause.contract.value,
        )


def _keeps_record(clause: Clause) -> bool:
    return watch_of(clause.kind).keeps_record(clause.terms)


def watched_facts(clauses: Sequence[Clause], on: date) -> list[Facts]:
    """Each clause's, with its rates only where the verdict reads them."""
    found = {clause.contract_id: facts_of(clause, on) for clause in clauses}
    reading = {
        one.contract_id: one
        for one in clauses
        if one.own_terms and watch_of(one.kind).reads_rates(one.terms, found[one.contract_id])
    }
    rests, rates = remainders(list(reading.values()), on), agreed_rates(reading)
    for pk, clause in reading.items():
        items = rates[pk]
        priced = rests[pk].priced(items) if pk in rests else [*priced_items(clause, items).values()]
        found[pk] = replace(
            found[pk],
            items=tuple(one.item for one in priced),
            rates=tuple(one.base for one in priced),
            rates_in_force=tuple(one.last for one in priced),
        )
    return list(found.values())


def stands(clauses: Sequence[Clause], on: date) -> list[Stand]:
    """`clauses` come from `with_previous`."""
    figures = Figures(Series.objects.filter(pk__in={clause.series_id for clause in clauses}))
    records, found = Records(clauses), []
    for clause, facts in zip(clauses, watched_facts(clauses, on), strict=True):
        terms, published = clause.terms, figures.of(clause)
        watch, pk = watch_of(clause.kind), clause.contract_id
        standing = watch.standing(terms, facts, published, records.of(clause))
        prepared = records.prepared.get((pk, standing.review_on))
        found.append(
            Stand(clause, terms, published, standing, standing.result.applied_percent, prepared)
        )
    eligible = [one for one in found if one.standing.result.eligible]
    rests = remainders([one.clause for one in eligible], on)
    uneven = [one for one in eligible if one.clause.contract_id in rests or _is_uneven(one)]
    rates = agreed_rates([one.clause.contract_id for one in uneven])
    for stand in uneven:
        items = rates[stand.clause.contract_id]
        has_moved = any(one[0].amount != one[-1].amount for one in items.values())
        if rest := rests.get(stand.clause.contract_id):
            priced = rest.priced(items)
            stand.left = rest.left(items, priced)
            _compare(stand, priced)
        elif has_moved or not watch_of(stand.clause.kind).moves_alike(stand.terms):
            _compare(stand, list(priced_items(stand.clause, items).values()))
    return found


def _is_uneven(stand: Stand) -> bool:
    """Whether the rates may move by something other than the percentage applied."""
    clause, previous = stand.clause, stand.standing.facts.previous
    from_earlier = clause.starts_from_first_rates or bool(previous and previous.keeps_start)
    return from_earlier or not watch_of(clause.kind).moves_alike(stand.terms)


def with_warnings(
    stand: Stand, work_out: Callable[[Clause, date], Proposal] = verdict_on
) -> Calculation:
    """One contract's standing, with the warnings and steps that depend on its rates."""
    facts, result = stand.standing.facts, stand.standing.result
    if not result.eligible:
        return Calculation(stand.terms, facts, result)
    found = work_out(stand.clause, facts.requested_on).calculation
    return replace(found, result=replace(found.result, earliest_on=result.earliest_on))


def _compare(stand: Stand, priced: Sequence[Priced]) -> None:
    """From earlier rates, by group or under a total cap, the move is not the percentage applied."""
    terms, watch = stand.terms, watch_of(stand.clause.kind)
    stand.is_priced = True
    result = watch.with_rates(terms, stand.standing.result, priced)
    if not result.eligible:
        stand.standing, stand.move_percent = stand.standing._replace(result=result), None
    elif last := sum(one.last * one.quantity for one in priced):
        facts, new = stand.standing.facts, Decimal(0)
        is_late = stand.clause.rule.bars_rise(terms, facts, result)
        in_force = stand.clause.rule.percents_in_force(terms, facts) if is_late else {}
        for one in priced:
            rate, group = watch.likely_rate(terms, result, one), one.item.group
            if result.applied_to(group) == in_force.get(group, in_force.get("")):
                rate = one.last
            new += (min(rate, one.last) if is_late or one.is_late else rate) * one.quantity
        stand.move_percent = reported(Fraction(new) / Fraction(last) * 100 - 100)
