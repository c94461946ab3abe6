"""What a request on a stored contract would give."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from django.db.models import OuterRef, QuerySet, Subquery

from contracts.models import Contract
from contracts.selectors import current_value, first_rates, latest_rates, ordered_value
from core.dates import Month
from core.money import ZERO, trimmed
from core.steps import Step
from indexation.models import Clause, Line, Recalculation, Status
from indexation.rules.frozen import Calculation
from indexation.rules.published import Published
from indexation.rules.recalculation import recalculate
from indexation.rules.terms import Facts, Previous, Release
from indexation.selectors.figures import published_figures


@dataclass(frozen=True)
class Proposal:
    calculation: Calculation
    lines: list[Line]  # unsaved, one for each indexed item
    published: Published


def with_previous(clauses: QuerySet[Clause]) -> QuerySet[Clause]:
    """Loads all that `facts_of` needs, in the same query."""
    signed = Recalculation.objects.filter(contract=OuterRef("contract_id"), status=Status.AGREED)
    last = signed.order_by("-amendment_id")[:1]
    columns = {"last_signed_on": "closed_on", "last_end_month": "end_month"}
    return clauses.select_related("contract").annotate(
        **{name: Subquery(last.values(column)) for name, column in columns.items()}
    )


def clause_of(contract: Contract | int) -> Clause | None:
    return with_previous(Clause.objects.filter(contract=contract)).select_related("series").first()


def previous_of(clause: Clause) -> Previous | None:
    """The later of the last recalculation signed here and the one made elsewhere."""
    earlier, signed_on, month = clause.earlier, clause.last_signed_on, clause.last_end_month
    if signed_on is None or (earlier and earlier.signed_on > signed_on):
        return earlier
    return Previous(signed_on, Month.of(month) if month else None)


def facts_of(clause: Clause, on: date) -> Facts:
    """Without rates or values, which a verdict does not need."""
    return Facts(
        starts_on=clause.starts_on,
        requested_on=on,
        ends_on=clause.contract.ends_on,
        previous=previous_of(clause),
        from_current_rates=clause.from_current_rates,
    )


def verdict_on(clause: Clause, on: date) -> Proposal:
    """Loads the rates only where a warning depends on them."""
    published, terms, facts = published_figures(clause.series), clause.terms, facts_of(clause, on)
    result = recalculate(terms, facts, published)
    if result.eligible and clause.starts_from_first_rates:
        return propose(clause, on)
    return Proposal(Calculation(terms, facts, result), [], published)


def propose(
    clause: Clause,
    on: date,
    *,
    ordered: Decimal | None = None,
    confirmed: Release | None = None,
) -> Proposal:
    """`clause` comes from `clause_of`. `ordered` takes the place of the orders up to that day."""
    contract = clause.contract
    rates = latest_rates(contract)
    first = first_rates(contract) if clause.starts_from_first_rates else rates
    agreed = {rate.item_id: rate.amount for rate in first}
    lines = [
        Line(
            organisation_id=contract.organisation_id,
            item=rate.item,
            code=rate.item.code,
            name=rate.item.name,
            unit=rate.item.unit,
            old_rate=trimmed(rate.amount, 2),
            base_rate=trimmed(agreed[rate.item_id], 2),
        )
        for rate in rates
        if rate.item.is_indexed
    ]
    value = current_value(contract) if clause.is_ratio else None
    if value is not None and ordered is None:
        ordered = ordered_value(contract, on)
    facts = replace(
        facts_of(clause, on),
        rates=tuple(line.base_rate for line in lines),
        rates_in_force=tuple(line.old_rate for line in lines),
        contract_value=value,
        ordered_value=ZERO if value is None or ordered is None else min(ordered, value),
        confirmed=confirmed,
    )
    published, terms = published_figures(clause.series), clause.terms
    result = recalculate(terms, facts, published)
    if result.contract_value is not None and len(lines) < len(rates):
        warning = Step("indexation.value-includes-unindexed", {}, "2")
        result = replace(result, warnings=(*result.warnings, warning))
    for line, rate in zip(lines, result.rates, strict=False):
        line.new_rate = rate
    return Proposal(Calculation(terms, facts, result), lines, published)
