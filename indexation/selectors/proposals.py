"""What a request on a stored contract would give."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from django.db.models import Count, OuterRef, Prefetch, QuerySet, Subquery

from contracts.models import Contract, Rate
from contracts.selectors import current_value, latest_rates
from core.dates import DAY
from core.money import ZERO, cents, trimmed
from core.steps import Step
from indexation.models import Clause, RecalculatedRate, Recalculation, Status
from indexation.rules.frozen import Calculation
from indexation.rules.published import Published
from indexation.rules.recalculation import recalculate
from indexation.rules.repricing import LEAST_PLACES, own_places
from indexation.rules.rounds import AgreedRate, base_rate, unexplained_change
from indexation.rules.terms import Facts, IndexedItem, Previous, Release
from indexation.selectors.figures import figures_of
from indexation.selectors.history import Ordered, agreed_rates, round_of, typed_amendments
from indexation.selectors.scope import has_lines, has_scope, scope_of

CHANGED_BY_HAND = "indexation.rate-changed-by-hand"
BELOW_RECORDS = "indexation.ordered-below-records"

Confirmed = Release | tuple[Release, ...] | None  # given for one request, the latest last


@dataclass(frozen=True)
class Proposal:
    calculation: Calculation
    lines: list[RecalculatedRate]  # unsaved, one for each indexed item
    published: Published


def with_previous(clauses: QuerySet[Clause]) -> QuerySet[Clause]:
    """Loads all that `facts_of` needs, in two queries."""
    signed = Recalculation.objects.filter(contract=OuterRef("contract_id"), status=Status.AGREED)
    last = signed.order_by("-amendment_id")[:1]
    columns = {
        "last_signed_on": "closed_on",
        "last_end_month": "end_month",
        "last_amendment_id": "amendment_id",
        "last_carried": "carried",
    }
    counted = signed.order_by().values("contract").annotate(count=Count("pk")).values("count")
    found = {name: last.values(column) for name, column in columns.items()}
    found["signed_count"] = counted
    typed = Prefetch("contract__amendments", typed_amendments(), to_attr="typed_amendments")
    return (
        clauses.select_related("contract")
        .prefetch_related(typed)
        .annotate(**{name: Subquery(rows) for name, rows in found.items()})
    )


def clause_of(contract: Contract | int) -> Clause | None:
    return with_previous(Clause.objects.filter(contract=contract)).select_related("series").first()


def previous_of(clause: Clause) -> Previous | None:
    """The last recalculation: signed here, made elsewhere, or settled by a typed amendment."""
    return round_of(clause).previous


def facts_of(clause: Clause, on: date, before: int | None = None) -> Facts:
    """Without rates or values, which a verdict does not need. `before` is as in `round_of`."""
    now, contract = round_of(clause, before), clause.contract
    return Facts(
        starts_on=clause.starts_on,
        requested_on=on,
        tender_on=contract.tender_on,
        concluded_on=contract.concluded_on,
        in_force_on=contract.in_force_on,
        ends_on=contract.ends_on,
        due_on=contract.due_on,
        recalculations=now.count,
        carried=now.carried,
        previous=now.previous,
        unanswered=now.unanswered,
        from_current_rates=clause.from_current_rates,
    )


def verdict_on(clause: Clause, on: date) -> Proposal:
    """Without the contract's value. Loads the rates only where a warning depends on them."""
    published, terms, facts = figures_of(clause), clause.terms, facts_of(clause, on)
    result = recalculate(terms, facts, published)
    if not result.eligible:
        return Proposal(Calculation(terms, facts, result), [], published)
    rates = latest_rates(clause.contract)
    if has_lines(rates):
        counted_on = _last_counted_on(clause, facts, published)
        facts = replace(facts, scope=scope_of(clause, rates, on, counted_on))
    return _priced(clause, facts, published, rates)


def _last_counted_on(clause: Clause, facts: Facts, published: Published) -> date:
    """The request's day, or the eve of new rates that count from before the signing."""
    terms, on = clause.terms, facts.requested_on
    result = recalculate(terms, facts, published)
    if not result.eligible:
        return on
    return min(on, clause.rule.effective_on(terms, facts, result, on + DAY) - DAY)


def _lines(
    clause: Clause, rates: list[Rate], agreed: Mapping[int, list[AgreedRate]]
) -> Iterator[RecalculatedRate]:
    kept, from_first = round_of(clause).kept, clause.starts_from_first_rates
    has_own_places = clause.terms.rate_decimals is None
    for rate in rates:
        if history := agreed.get(rate.item_id):
            base = base_rate(history, from_first, kept)
            yield RecalculatedRate(
                organisation_id=clause.organisation_id,
                item=rate.item,
                code=rate.item.code,
                name=rate.item.name,
                unit=rate.item.unit,
                group=rate.item.group,
                old_rate=trimmed(rate.amount, own_places(base)),
                base_rate=base,
                places=own_places(base) if has_own_places else LEAST_PLACES,
            )


def _item(line: RecalculatedRate, history: list[AgreedRate]) -> IndexedItem:
    assert line.item
    return IndexedItem(base_rate(history, from_first=True), line.item.group, history[0].starts_on)


def _priced(
    clause: Clause, facts: Facts, published: Published, rates: list[Rate], recorded: Decimal = ZERO
) -> Proposal:
    """`recorded` is what the records give as ordered."""
    terms = clause.terms
    agreed = agreed_rates([clause.contract_id])[clause.contract_id]
    lines = list(_lines(clause, rates, agreed))
    items = [_item(line, agreed[line.item_id or 0]) for line in lines]
    in_force = [line.old_rate for line in lines]
    for lump in facts.scope.lines if facts.scope else ():
        if lump.quantity is None and lump.place is not None:
            line, in_force[lump.place] = lines[lump.place], lump.left
            line.accepted, line.base_rate = lump.stays, lump.rises.base(lump.left)
            items[lump.place] = replace(items[lump.place], first_rate=lump.rises.first(lump.left))
    facts = replace(
        facts,
        rates=tuple(line.base_rate for line in lines),
        rates_in_force=tuple(in_force),
        items=tuple(items),
    )
    result = recalculate(terms, facts, published)
    if result.contract_value is not None and not facts.scope and len(lines) < len(rates):
        warning = Step("indexation.value-includes-unindexed", {}, "2")
        result = replace(result, warnings=(warning, *result.warnings))
    if (
        result.contract_value is not None
        and facts.ordered_stated
        and facts.ordered_value < recorded
    ):
        values = {"ordered": cents(facts.ordered_value), "recorded": cents(recorded)}
        result = replace(result, warnings=(*result.warnings, Step(BELOW_RECORDS, values, "2")))
    elsewhere = facts.previous is not None and facts.previous == clause.earlier
    if result.eligible and (day := unexplained_change(agreed.values(), facts.previous, elsewhere)):
        warning = Step(CHANGED_BY_HAND, {"on": day})
        result = replace(result, warnings=(*result.warnings, warning))
    for line, rate in zip(lines, result.rates, strict=False):
        line.new_rate = rate
    return Proposal(Calculation(terms, facts, result), lines, published)


def propose(
    clause: Clause,
    on: date,
    *,
    ordered: Decimal | None = None,
    confirmed: Confirmed = None,
    is_counted: bool = False,
    counted_on: date | None = None,
) -> Proposal:
    """`clause` comes from `clause_of`. `ordered` takes the place of the orders up to that day.

    `is_counted` says that it too comes from the records, and that nobody stated it.
    `counted_on` is the last day whose records count, once it is known when the new rates begin.
    """
    facts, recorded = facts_of(clause, on), ZERO
    if given := (confirmed,) if isinstance(confirmed, Release) else confirmed:
        facts = replace(facts, confirmed=given[-1], confirmed_before=given[:-1])
    published, rates, through = figures_of(clause), latest_rates(clause.contract), on
    if has_scope(clause, rates):
        through = counted_on or _last_counted_on(clause, facts, published)
        facts = replace(facts, scope=scope_of(clause, rates, on, through))
    if clause.rule.recalculates_value and (value := current_value(clause.contract)) is not None:
        orders = Ordered(clause.contract)
        before = min(orders.at_last_recalculation, value)
        recorded = min(orders.through(through), value)
        if ordered is not None:
            ordered += orders.through(through) - orders.through(on)
        facts = replace(
            facts,
            contract_value=value,
            ordered_value=min(max(recorded if ordered is None else ordered, before), value),
            ordered_stated=ordered is not None and not is_counted,
            previous_ordered_value=before,
            kept_values=orders.kept_values(round_of(clause).kept),
        )
    return _priced(clause, facts, published, rates, recorded)
