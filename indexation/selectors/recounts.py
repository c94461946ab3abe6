"""What stays is counted again at signing, since more may have been ordered or accepted by then."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from indexation.models import Recalculation
from indexation.rules.results import Result
from indexation.selectors.history import Ordered
from indexation.selectors.proposals import Proposal, clause_of, propose


@dataclass(frozen=True)
class Recount:
    """`ordered` and `counted_on` are what `propose` took to give the proposal."""

    proposal: Proposal
    ordered: Decimal | None
    counted_on: date | None

    def stays_less(self, request: Recalculation) -> bool:
        was, now = request.calculation, self.proposal.calculation
        if was.result.moved and now.result.moved:
            return now.result.moved.total.stays < was.result.moved.total.stays
        return now.facts.ordered_value < was.facts.ordered_value


def recount(request: Recalculation, through: date) -> Recount | None:
    """None where the records up to that day change nothing in the request."""
    facts, ordered = request.calculation.facts, request.ordered_value
    if facts.scope is None:
        if ordered is not None or facts.contract_value is None:
            return None
        if (ordered := Ordered(request.contract).through(through)) == facts.ordered_value:
            return None
    if (clause := clause_of(request.contract)) is None:
        return None
    counted_on = through if facts.scope else None
    now = propose(
        clause,
        request.requested_on,
        ordered=ordered,
        confirmed=facts.releases,
        is_counted=request.ordered_value is None,
        counted_on=counted_on,
    )
    if facts.scope and _outcome(now.calculation.result) == _outcome(request.result):
        return None
    return Recount(now, ordered, counted_on)


def _outcome(result: Result) -> tuple[object, ...]:
    moved = result.moved and replace(result.moved, counted_on=date.min)
    return result.rates, result.contract_value, result.fault, moved
