"""Where many contracts stand on a day, in a fixed number of queries for each series."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db.models import Max

from core import codec
from indexation.models import OPEN, AdjustmentStatement, Clause, Handling, ScheduledReview
from indexation.models.scheduled import Prepared
from indexation.rules.formula.facts import NO_PAST, Past
from indexation.rules.frozen import Calculation
from indexation.rules.published import Published
from indexation.rules.results import reported
from indexation.rules.rounds import AgreedRate, base_rate
from indexation.rules.terms import AnyTerms, IndexedItem
from indexation.rules.watching import NO_RECORD, Priced, Record, Standing, Taken, watch_of
from indexation.selectors.certificates import standing_statements
from indexation.selectors.figures import Figures
from indexation.selectors.history import agreed_rates, round_of
from indexation.selectors.proposals import facts_of, verdict_on
from series.models import Series


@dataclass(slots=True)
class Stand:
    clause: Clause
    terms: AnyTerms
    published: Published
    standing: Standing
    move_percent: Decimal | None  # of the rates in force, or of a certificate
    prepared: Prepared | None = None  # for `standing.review_on`


def _payments(contract_ids: Collection[int]) -> dict[int, Past]:
    standing = standing_statements().filter(contract__in=contract_ids)
    last = standing.order_by().values("contract").annotate(last=Max("pk")).values("last")
    rows = AdjustmentStatement.objects.filter(pk__in=last).values_list("contract", "frozen__after")
    return {pk: codec.restore(Past, after) for pk, after in rows}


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
            payments=self._payments.get(pk, NO_PAST),
            first_value=clause.contract.value,
        )


def _keeps_record(clause: Clause) -> bool:
    return watch_of(clause.kind).keeps_record(clause.terms)


def priced_item(rates: Sequence[AgreedRate], from_first: bool, kept: Sequence[int]) -> Priced:
    item = IndexedItem(base_rate(rates, from_first=True), rates[0].group)
    is_first = from_first or len(rates) == 1
    base = item.first_rate if is_first else base_rate(rates, from_first, kept)
    return Priced(item, base, rates[-1].amount)


def priced_items(clause: Clause, items: Mapping[int, list[AgreedRate]]) -> dict[int, Priced]:
    from_first, kept = clause.starts_from_first_rates, round_of(clause).kept
    return {pk: priced_item(rates, from_first, kept) for pk, rates in items.items()}


def stands(clauses: Sequence[Clause], on: date) -> list[Stand]:
    """`clauses` come from `with_previous`."""
    figures = Figures(Series.objects.filter(pk__in={clause.series_id for clause in clauses}))
    records, found, uneven = Records(clauses), [], {}
    for clause in clauses:
        terms, facts, published = clause.terms, facts_of(clause, on), figures.of(clause)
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
        _compare_with_rates_in_force(uneven[pk], items)
    return found


def with_warnings(stand: Stand) -> Calculation:
    """One contract's standing, with the warnings and steps that depend on its rates."""
    facts, result = stand.standing.facts, stand.standing.result
    if not result.eligible:
        return Calculation(stand.terms, facts, result)
    found = verdict_on(stand.clause, facts.requested_on).calculation
    return replace(found, result=replace(found.result, earliest_on=result.earliest_on))


def _compare_with_rates_in_force(stand: Stand, items: Mapping[int, list[AgreedRate]]) -> None:
    """From earlier rates, by group or under a total cap, the move is not the percentage applied."""
    terms, watch = stand.terms, watch_of(stand.clause.kind)
    is_unmoved = all(rates[0].amount == rates[-1].amount for rates in items.values())
    if is_unmoved and watch.moves_alike(terms):
        return
    priced = list(priced_items(stand.clause, items).values())
    result = watch.with_rates(terms, stand.standing.result, priced)
    if not result.eligible:
        stand.standing, stand.move_percent = stand.standing._replace(result=result), None
    elif last := sum(one.last for one in priced):
        new = sum(watch.likely_rate(terms, result, one) for one in priced)
        stand.move_percent = reported(Fraction(new) / Fraction(last) * 100 - 100)
