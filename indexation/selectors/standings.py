"""Where many contracts stand on a day, in a fixed number of queries for each series."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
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
    Recalculation,
    ScheduledReview,
    Status,
)
from indexation.models.scheduled import Prepared
from indexation.rules.frozen import Calculation
from indexation.rules.published import Published
from indexation.rules.repricing import repriced
from indexation.rules.results import reported
from indexation.rules.rounds import AgreedRate, base_rate
from indexation.rules.terms import AnyTerms, Facts, IndexedItem
from indexation.rules.watching import NO_RECORD, Priced, Record, Standing, Taken, watch_of
from indexation.selectors.certificates import standing_statements
from indexation.selectors.figures import Figures
from indexation.selectors.history import agreed_rates, round_of
from indexation.selectors.proposals import Proposal, facts_of, verdict_on
from series.models import Series

_NOTIONAL = Decimal("100000000.00")  # so large that no rounding shows in a percentage


@dataclass(slots=True)
class Stand:
    clause: Clause
    terms: AnyTerms
    published: Published
    standing: Standing
    move_percent: Decimal | None  # of the rates in force, or of a certificate
    prepared: Prepared | None = None  # for `standing.review_on`
    is_priced: bool = False  # its rates were read, and may have decided the verdict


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


def priced_item(rates: Sequence[AgreedRate], from_first: bool, kept: Sequence[int]) -> Priced:
    item = IndexedItem(base_rate(rates, from_first=True), rates[0].group)
    is_first = from_first or len(rates) == 1
    base = item.first_rate if is_first else base_rate(rates, from_first, kept)
    return Priced(item, base, rates[-1].amount, rates[0].quantity or Decimal(1))


def priced_items(clause: Clause, items: Mapping[int, list[AgreedRate]]) -> dict[int, Priced]:
    from_first, kept = clause.starts_from_first_rates, round_of(clause).kept
    return {pk: priced_item(rates, from_first, kept) for pk, rates in items.items()}


def watched_facts(clauses: Sequence[Clause], on: date) -> list[Facts]:
    """Each clause's, with its rates only where the verdict reads them."""
    found = {clause.contract_id: facts_of(clause, on) for clause in clauses}
    reading = {
        one.contract_id: one
        for one in clauses
        if one.own_terms and watch_of(one.kind).reads_rates(one.terms, found[one.contract_id])
    }
    for pk, items in agreed_rates(reading).items():
        priced = priced_items(reading[pk], items).values()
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
    records, found, uneven = Records(clauses), [], {}
    for clause, facts in zip(clauses, watched_facts(clauses, on), strict=True):
        terms, published = clause.terms, figures.of(clause)
        watch, pk = watch_of(clause.kind), clause.contract_id
        standing = watch.standing(terms, facts, published, records.of(clause))
        prepared = records.prepared.get((pk, standing.review_on))
        found.append(
            Stand(clause, terms, published, standing, standing.result.applied_percent, prepared)
        )
        keeps_start = facts.previous and facts.previous.keeps_start
        if standing.result.eligible and (
            clause.starts_from_first_rates or keeps_start or not watch.moves_alike(terms)
        ):
            uneven[pk] = found[-1]
    for pk, items in agreed_rates(uneven).items():
        stand = uneven.pop(pk)
        has_moved = any(rates[0].amount != rates[-1].amount for rates in items.values())
        if has_moved or not watch_of(stand.clause.kind).moves_alike(stand.terms):
            _compare(stand, list(priced_items(stand.clause, items).values()))
    for pk, price in _fixed_prices(uneven).items():
        _compare(uneven[pk], [price])
    return found


def _fixed_prices(without_rates: Mapping[int, Stand]) -> dict[int, Priced]:
    """A price with no rate table is taken as one rate, moved by each signed percentage."""
    levels = dict.fromkeys(without_rates, _NOTIONAL)
    signed = Recalculation.objects.filter(contract__in=list(levels), status=Status.AGREED)
    for pk, percent in signed.order_by("amendment_id").values_list("contract", "applied_percent"):
        clause = without_rates[pk].clause
        base = _NOTIONAL if clause.starts_from_first_rates else levels[pk]
        free = repriced(base, Fraction(percent or 0), 2)
        levels[pk] = watch_of(clause.kind).within_cap(clause.terms, _NOTIONAL, free)
    first = IndexedItem(_NOTIONAL)
    return {
        pk: Priced(first, _NOTIONAL if one.clause.starts_from_first_rates else level, level)
        for (pk, level), one in zip(levels.items(), without_rates.values(), strict=True)
    }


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
        new = sum(watch.likely_rate(terms, result, one) * one.quantity for one in priced)
        stand.move_percent = reported(Fraction(new) / Fraction(last) * 100 - 100)
