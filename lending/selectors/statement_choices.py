"""What a person is offered for a waiting line."""

from dataclasses import dataclass, field
from decimal import Decimal

from lending.models import FacilityEvent, LineState, StatementLine, Why
from lending.selectors import returns
from lending.selectors.entered_money import (
    SAME_MONTH,
    entered_anywhere,
    entered_for,
    entered_near,
    within,
)
from lending.selectors.statement_matches import Candidate, suggestions

Offered = list[tuple[FacilityEvent, Decimal]]


@dataclass(frozen=True)
class Choices:
    facilities: list[Candidate] = field(default_factory=list)
    entered: Offered = field(default_factory=list)  # each with what no line accounts for yet
    returnable: Offered = field(default_factory=list)


def choices(line: StatementLine) -> Choices:
    if line.state != LineState.WAITING or line.why == Why.REVERSING:
        return Choices()
    overdraft = line.statement.overdraft if line.awaits_movement else None
    found = [] if overdraft else suggestions(line)
    facilities = [overdraft] if overdraft else [one.facility for one in found]
    goes_back = line.paid < 0 and not overdraft
    every = entered_near(line, facilities)
    entered = [one for one in every if one.open == abs(line.amount)]
    entered += within(every, line.on, SAME_MONTH) + entered_anywhere(line)
    if goes_back:
        reversals = returns.reversals_for(line, facilities)
        entered += filter(None, (entered_for(line, entry) for entry in reversals))
    return Choices(
        facilities=found,
        entered=list({one.entry: one.open for one in entered}.items()),
        returnable=returns.returnable(line, facilities) if goes_back else [],
    )
