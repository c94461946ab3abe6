"""Money that goes from the lender to a customer: a returned payment, a refund or a payout."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from lending.models import EventStatus, Facility, FacilityEvent, StatementLine
from lending.rules.events import types_that
from lending.selectors.entered_money import (
    FAR,
    NEAR,
    STANDING,
    entered_for,
    entered_near,
    money_of,
    typed,
    within,
)
from lending.selectors.statement_matches import RETURNABLE, Candidate, payments_like

_MOST_SHOWN = 12


def returnable(
    line: StatementLine, facilities: Iterable[Facility]
) -> list[tuple[FacilityEvent, Decimal]]:
    """The booked payments that a line may take back: those of its amount first, then the latest."""
    rows = FacilityEvent.objects.filter(
        facility__in=list(facilities),
        status=EventStatus.BOOKED,
        reverses=None,
        on__range=(line.on - RETURNABLE, line.on + NEAR),
    )
    rows = rows.select_related("facility").order_by("-on", "-pk")
    paid = [(entry, money_of(entry, line.statement.currency)) for entry in rows]
    paid = [(entry, amount) for entry, amount in paid if amount > 0]
    return sorted(paid, key=lambda pair: pair[1] != -line.paid)[:_MOST_SHOWN]


def reversals_for(line: StatementLine, facilities: Iterable[Facility]) -> list[FacilityEvent]:
    """Those that were entered before the line came. A reversal bears its payment's day."""
    rows = typed(line.on - RETURNABLE, line.on + NEAR).filter(facility__in=list(facilities))
    return [entry for entry in rows.exclude(reverses=None) if entered_for(line, entry)]


def refund_of(line: StatementLine, found: Sequence[Candidate]) -> FacilityEvent | None:
    """A recorded refund of the line's amount, to a customer whom the line names."""
    if line.paid > 0 or line.is_return or not found:
        return None
    near = within(entered_near(line, [one.facility for one in found]), line.on, NEAR)
    refunds = (one.entry for one in near if one.open == -line.paid and not one.entry.reverses_id)
    return min(refunds, key=lambda entry: abs(entry.on - line.on), default=None)


def _is_payout(line: StatementLine, facility: Facility) -> bool:
    return facility.events.filter(
        type__in=types_that(lambda kind: kind.pays_out),
        status__in=STANDING,
        amount=-line.paid,
        currency=line.statement.currency,
        on__range=(line.on - FAR, line.on + NEAR),
    ).exists()


def _may_undo(line: StatementLine, one: Candidate) -> bool:
    if one.by_earlier_line or payments_like(line, one.facility).exists():
        return True
    if any(amount == -line.paid for _entry, amount in returnable(line, [one.facility])):
        return True
    # A bank may add its charges to a return, or the payment's own line may be still to come.
    return one.by_reference and not _is_payout(line, one.facility)


def comes_back(line: StatementLine, found: Sequence[Candidate]) -> bool:
    """It is marked as a return, or goes the wrong way and points to a payment."""
    if line.is_return:
        return bool(found) or not line.statement.is_customers
    return line.paid < 0 and any(_may_undo(line, one) for one in found)
