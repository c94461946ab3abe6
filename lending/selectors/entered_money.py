"""Money that a person recorded and a statement may bring again, in either order."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from core.money import ZERO
from lending.models import EventStatus, Facility, FacilityEvent, Origin, StatementLine, Why
from lending.models.event import ARRIVAL
from lending.rules.terms import Product
from lending.selectors.statement_matches import Candidate, Owed

# Within this, any two amounts may be parts of one transfer.
NEAR = timedelta(days=10)
# Within this, an equal amount is not yet the next month's instalment.
SAME_MONTH = timedelta(days=24)
FAR = timedelta(days=92)

STANDING = (EventStatus.BOOKED, EventStatus.PENDING)
_MOST_SUMMED = 12
_MOST_SEARCHED = 200


def money_of(entry: FacilityEvent, currency: str) -> Decimal:
    """Positive towards the lender. A reversal sends it back, and a transfer passes no account."""
    if entry.reverses:
        return -money_of(entry.reverses, currency)
    if entry.external_key.startswith(ARRIVAL):
        return ZERO
    own = entry.facility.currency
    events = entry.for_replay()
    return sum(
        (one.paid_in for one in events if (getattr(one, "currency", None) or own) == currency),
        ZERO,
    )


def movement_of(entry: FacilityEvent) -> Decimal:
    """What an overdraft's entry stands for on the customer's account. A credit is positive."""
    if entry.reverses_id or entry.facility.product != Product.OVERDRAFT:
        return ZERO
    moved = entry.event.moved_on_overdraft
    return money_of(entry, entry.facility.currency) if moved is None else moved


@dataclass(frozen=True)
class Entered:
    """An entry's money, without its sign, and how much of it no line accounts for yet."""

    entry: FacilityEvent
    amount: Decimal
    open: Decimal


def entered_for(line: StatementLine, entry: FacilityEvent) -> Entered | None:
    """None unless the entry has money left that goes the line's way.

    A transfer shows on the accounts at both its ends, so each end accounts for it once.
    """
    statement, is_movement = line.statement, line.awaits_movement
    if is_movement:
        amount = movement_of(entry) if entry.facility_id == statement.overdraft_id else ZERO
    else:
        amount = money_of(entry, statement.currency)
    if amount * (line.amount if is_movement else line.paid) <= 0:
        return None
    end = (is_movement, statement.is_customers, statement.currency)
    taken = sum(
        link.amount
        for link in entry.line_links.all()
        if (link.is_movement, link.line.statement.is_customers, link.line.statement.currency) == end
    )
    return Entered(entry, abs(amount), abs(amount) - taken) if abs(amount) > taken else None


def typed(first_on: date, last_on: date) -> QuerySet[FacilityEvent]:
    """The standing entries of these days that no statement made."""
    rows = FacilityEvent.objects.filter(status__in=STANDING, on__range=(first_on, last_on))
    rows = rows.exclude(origin=Origin.STATEMENT).select_related("facility", "reverses__facility")
    return rows.prefetch_related("line_links__line__statement").order_by("on", "pk")


def _open(line: StatementLine, entries: Iterable[FacilityEvent]) -> list[Entered]:
    return [found for entry in entries if (found := entered_for(line, entry))]


def entered_near(line: StatementLine, facilities: Iterable[Facility]) -> list[Entered]:
    """On these facilities and their customers' others."""
    customers = {facility.customer_id for facility in facilities}
    return _open(line, typed(line.on - FAR, line.on + FAR).filter(facility__customer__in=customers))


def entered_anywhere(line: StatementLine) -> list[Entered]:
    """Of the line's amount, for a line that names nobody, such as an insurer's."""
    amount = abs(line.amount)
    rows = typed(line.on - NEAR, line.on + NEAR).filter(organisation=line.organisation_id)
    rows = rows.filter(Q(amount=amount) | ~Q(together=[]))
    return [one for one in _open(line, rows[:_MOST_SEARCHED]) if one.open == amount]


def adds_up(amount: Decimal, parts: Sequence[Decimal]) -> bool:
    """Some of the parts, or all of them, make the amount."""
    sums = {ZERO}
    for part in parts[:_MOST_SUMMED]:
        sums |= {total + part for total in sums}
    return amount in {*sums, *parts, sum(parts, ZERO)}


def within(found: Iterable[Entered], on: date, span: timedelta) -> list[Entered]:
    return [one for one in found if abs(one.entry.on - on) <= span]


def may_be_entered(chosen: Candidate) -> Entered | None:
    """What keeps a line from being booked unasked. It is new only if it pays what is still due."""
    line, facility = chosen.line, chosen.facility
    found = entered_near(line, [facility])
    own = [one for one in found if one.entry.facility_id == facility.pk]
    for one in [*within(own, line.on, SAME_MONTH), *within(found, line.on, NEAR)]:
        if line.paid == one.open:
            return one
    near = within(own, line.on, NEAR)
    if not (doubts := near or [one for one in own if one.open == line.paid]):
        return None
    owed = chosen.owed
    is_due = chosen.by_amount and line.paid <= owed.unpaid + owed.coming
    is_counted = all(
        one.entry.status == EventStatus.BOOKED and one.entry.on <= line.on for one in near
    )
    is_sum = adds_up(line.paid, [one.open for one in near])
    return None if is_due and is_counted and not is_sum else doubts[0]


def likely_entered(line: StatementLine, facility: Facility, share: Decimal) -> Entered | None:
    """What a person is asked about before booking this share of a line by hand."""
    own = [one for one in entered_near(line, [facility]) if one.entry.facility_id == facility.pk]
    near = within(own, line.on, NEAR)
    if equal := [one for one in within(own, line.on, SAME_MONTH) if one.open == share]:
        return equal[0]
    if not near or adds_up(share, [one.open for one in near]):
        return next(iter(near), None)
    owed = Owed.of(facility, line.on, line.statement.currency)
    return near[0] if share > owed.unpaid and share not in owed.parts else None


def _lines_of(entry: FacilityEvent, lines: Sequence[StatementLine]) -> list[StatementLine]:
    """Those of an overdraft's lines that may be this entry: equal to it, or parts of it."""
    near = [line for line in lines if abs(line.on - entry.on) <= NEAR]
    fitting = [(line, found) for line in near if (found := entered_for(line, entry))]
    if not fitting:
        return []
    if equal := [line for line, found in fitting if abs(line.amount) == found.open]:
        return [line for line in equal if line.on == entry.on] or equal
    left = fitting[0][1].open
    smaller = [line for line, _found in fitting if abs(line.amount) < left]
    nearest = sorted(smaller, key=lambda line: abs(line.on - entry.on))[:_MOST_SUMMED]
    parts = [
        line
        for line in nearest
        if adds_up(left - abs(line.amount), [abs(one.amount) for one in nearest if one != line])
    ]
    return parts or [line for line in near if line.on == entry.on]


def moved_by_hand(overdraft: Facility, lines: Sequence[StatementLine]) -> set[StatementLine]:
    """Of an overdraft's new lines, in the order of their days, those that may be entered."""
    rows = typed(lines[0].on - NEAR, lines[-1].on + NEAR).filter(facility=overdraft)
    entries = [entry for entry in rows if movement_of(entry)]
    found = {line for entry in entries for line in _lines_of(entry, lines)}
    for line in lines if len(entries) > 1 else ():
        parts = [one.open for one in within(_open(line, entries), line.on, NEAR)]
        if abs(line.amount) not in parts and adds_up(abs(line.amount), parts):
            found.add(line)
    return found


def _booked_payments(entry: FacilityEvent) -> dict[StatementLine, list[Decimal]]:
    """The lines near an entry, each with the amounts that it booked to the entry's facility."""
    rows = StatementLine.payments.through.objects.filter(
        facilityevent__facility=entry.facility_id,
        facilityevent__status=EventStatus.BOOKED,
        facilityevent__on__range=(entry.on - SAME_MONTH, entry.on + SAME_MONTH),
    ).exclude(statementline__why=Why.OTHER_SIDE)
    found = defaultdict(list)
    for row in rows.select_related("statementline__statement", "facilityevent").order_by("pk"):
        found[row.statementline].append(row.facilityevent.amount or ZERO)
    return found


def _is_part(entry: FacilityEvent, line: StatementLine, amount: Decimal) -> bool:
    """It has the line's day, or makes up the line with other entries."""
    if entry.on == line.on:
        return True
    others = typed(line.on - NEAR, line.on + NEAR).filter(facility=entry.facility_id)
    return adds_up(
        line.paid - amount, [one.open for one in _open(line, others.exclude(pk=entry.pk or 0))]
    )


def _paid_alike(entry: FacilityEvent, loosely: bool) -> Iterator[StatementLine]:
    booked = _booked_payments(entry)
    for currency in {line.statement.currency for line in booked}:
        if (amount := money_of(entry, currency)) <= 0:
            continue
        its = {line: parts for line, parts in booked.items() if line.statement.currency == currency}
        near = {line: sum(its[line], ZERO) for line in its if abs(line.on - entry.on) <= NEAR}
        if equal := [line for line in its if amount in (line.paid, sum(its[line]), *its[line])]:
            yield from equal
        elif adds_up(amount, list(near.values())):
            yield from near
        elif entry.traits.pays_dues and (larger := [one for one in near if near[one] > amount]):
            last_on = max(entry.on, *(line.on for line in larger))
            if amount > Owed.of(entry.facility, last_on, currency).unpaid:
                yield from (one for one in larger if loosely or _is_part(entry, one, amount))


def _moved_alike(entry: FacilityEvent) -> list[StatementLine]:
    if not (amount := movement_of(entry)):
        return []
    rows = StatementLine.objects.filter(
        movement__facility=entry.facility_id,
        movement__status=EventStatus.BOOKED,
        movement__on__range=(entry.on - NEAR, entry.on + NEAR),
    )
    lines = list(rows.select_related("statement").order_by("on", "pk"))
    same_day = [line for line in lines if line.on == entry.on]
    summed = same_day if adds_up(amount, [line.amount for line in same_day]) else []
    return [line for line in lines if line.amount == amount] or summed


def booked_alike(entry: FacilityEvent, *, loosely: bool = False) -> list[StatementLine]:
    """The lines that may have booked a draft's or a pending entry's money already.

    `loosely` adds any larger line near a payment that is more than is owed.
    """
    if entry.reverses_id:
        return []
    return list(dict.fromkeys([*_paid_alike(entry, loosely), *_moved_alike(entry)]))


def repeat_cautions(entry: FacilityEvent) -> Iterator[str]:
    """For whoever previews or approves an entry."""
    if lines := booked_alike(entry, loosely=True):
        text = _("Check that this is other money than what a bank statement booked: %(lines)s.")
        yield text % {"lines": "; ".join(map(str, lines[:5]))}
    twins = typed(entry.on, entry.on).filter(
        facility=entry.facility_id, type=entry.type, amount=entry.amount, currency=entry.currency
    )
    for twin in twins.exclude(pk=entry.pk or 0) if entry.amount else ():
        if all(twin.data.get(name) == entry.data.get(name) for name in ("reference", "kind")):
            yield _("Check that this is no repeat: “%(event)s” is entered already.") % {
                "event": twin
            }
            break
