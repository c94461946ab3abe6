"""What the records say of the deadlines that staff entered: the day on which each was met."""

from collections.abc import Sequence
from datetime import date

from lending.models import (
    Agreement,
    Collateral,
    Deadline,
    DeadlineStatus,
    EventStatus,
    FacilityEvent,
)
from lending.rules.deadlines import Duty
from lending.rules.events import types_that
from lending.rules.results import Flow
from lending.selectors.replays import outlook


def reports_on(collateral: Collateral) -> list[date]:
    return [
        one.received_on
        for one in collateral.valuations.all()
        if one.valuer and one.valuer.is_accepted_on(one.on)
    ]


def _released_on(items: Sequence[Collateral]) -> date | None:
    days = [item.released_on for item in items if item.released_on]
    return max(days) if days and len(days) == len(items) else None


def _paid_on(charge: FacilityEvent, on: date) -> date | None:
    past = outlook(charge.facility, on).past
    keys = {due.key for due in past.dues if due.source == charge.rule_id}
    if any(due.key in keys for due in past.position.unpaid):
        return None
    settled = (one for one in past.movements if one.flow in (Flow.ALLOCATION, Flow.WAIVER))
    days = (one.on for one in settled if any(share.due_key in keys for share in one.shares))
    return max(days, default=None)


def _granted_on(orders: Sequence[Deadline]) -> dict[int, date]:
    """A payout or guarantee of the ordered amount answers the oldest such order."""
    booked = FacilityEvent.objects.filter(
        facility__in={order.facility_id for order in orders},
        type__in=types_that(lambda kind: kind.is_grant),
        status=EventStatus.BOOKED,
        on__gte=min(order.start_on for order in orders),
    )
    waiting, found = sorted(orders, key=lambda order: (order.start_on, order.pk)), {}
    for facility_id, amount, on in booked.order_by("on").values_list("facility", "amount", "on"):
        for order in waiting:
            if (order.facility_id, order.amount) == (facility_id, amount) and order.start_on <= on:
                found[order.pk] = on
                waiting.remove(order)
                break
    return found


def met_on(agreement: Agreement, entered: Sequence[Deadline], on: date) -> dict[int, date | None]:
    """By the deadline's id."""
    items = {item.pk: item for item in agreement.collateral.all()}
    standing = [one for one in entered if one.status != DeadlineStatus.WAIVED]
    orders = [one for one in standing if one.duty == Duty.PAYOUT]
    found: dict[int, date | None] = {**_granted_on(orders)} if orders else {}
    for one in standing:
        item = items.get(one.collateral_id or 0)
        if one.duty == Duty.VALUATION and item:
            found[one.pk] = min((d for d in reports_on(item) if d >= one.start_on), default=None)
        elif one.duty == Duty.RELEASE:
            found[one.pk] = _released_on([item] if item else list(items.values()))
        elif one.duty == Duty.HIGHER_COSTS and one.costs:
            found[one.pk] = _paid_on(one.costs, on)
    return found
