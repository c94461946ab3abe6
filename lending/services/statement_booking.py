"""Booking a statement's lines where the match is beyond doubt. The caller holds the locks."""

from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from itertools import groupby

from django.core.exceptions import ValidationError
from django.db import transaction

from core.errors import REFUSALS, message
from core.models import User
from core.steps import Forbidden, as_json
from lending.models import (
    EventStatus,
    Facility,
    FacilityEvent,
    LineLink,
    LineState,
    Origin,
    StatementLine,
    Why,
)
from lending.rules.events import AccountMovement, Channel, Event, Payment, Repayment
from lending.selectors import returns
from lending.selectors.entered_money import may_be_entered, moved_by_hand
from lending.selectors.statement_matches import Candidate, Owed
from lending.services.booking import book_events

# Between two banks a transfer may take until after a long weekend.
_IN_TRANSIT = timedelta(days=5)


def mark(line: StatementLine, state: LineState, why: Why, **values: object) -> None:
    line.state, line.why, line.why_values = state, why, as_json(values)
    line.save(
        update_fields=["state", "why", "why_values", "movement", "is_moved_by_hand", "attempt"]
    )


def _mark_refused(line: StatementLine, error: Forbidden | ValidationError) -> None:
    """A rule's refusal is kept as its step, to be worded in each reader's language."""
    if isinstance(error, Forbidden):
        mark(line, LineState.WAITING, Why.REFUSED, step=error.step)
    else:
        mark(line, LineState.WAITING, Why.REFUSED, text=message(error))


def link(
    line: StatementLine, entry: FacilityEvent, amount: Decimal, *, is_movement: bool = False
) -> None:
    LineLink.objects.create(
        organisation_id=line.organisation_id,
        line=line,
        entry=entry,
        amount=amount,
        is_movement=is_movement,
    )


def _key(line: StatementLine, facility: Facility, kind: str) -> str:
    return f"line:{line.pk}:{line.attempt}:{facility.pk}:{kind}"


def pay(line: StatementLine, facility: Facility, amount: Decimal, owed: Owed, by: User) -> None:
    """On a credit limit, what is neither due nor the coming payment repays the limit (3.4)."""
    statement, on = line.statement, line.on
    repaid = Decimal(0) if amount in owed.parts else min(amount - owed.unpaid, owed.repayable)
    events: list[Event] = [Repayment(on=on, amount=repaid)] if repaid > 0 else []
    if rest := amount - max(repaid, Decimal(0)):
        channel = Channel.SUBSTITUTE_ACCOUNT if statement.is_substitute else Channel.ACCOUNT
        currency = None if statement.currency == facility.currency else statement.currency
        events.append(Payment(on=on, amount=rest, currency=currency, channel=channel))
    booked = book_events(
        facility=facility,
        events={_key(line, facility, event.type): event for event in events},
        by=by,
        origin=Origin.STATEMENT,
        note=" · ".join(filter(None, [line.party_name, line.details]))[:500],
    )
    line.payments.add(*(entry for entry, _is_new in booked.values()))


def _choose(found: Sequence[Candidate]) -> Candidate | Why:
    """A payment reference is enough. Without one it takes two of number, account and amount."""
    if quoted := [one for one in found if one.by_reference]:
        owners = {one.facility.customer_id for one in found if one.by_account}
        if owners and quoted[0].facility.customer_id not in owners:
            return Why.OTHER_PAYER
        return quoted[0] if len(quoted) == 1 else Why.SEVERAL
    named = [one for one in found if one.by_number]
    owners = {one.facility.customer_id for one in found if one.by_account}
    sure = [one for one in named or found if one.signs >= 2]
    if len(sure) == 1 and (not owners or sure[0].facility.customer_id in owners):
        return sure[0]
    return Why.UNSURE if found else Why.UNKNOWN


def _other_side(line: StatementLine, facility: Facility) -> StatementLine | None:
    """The same transfer, on the statement of the account at its other end. Its own day's first."""
    sides = StatementLine.objects.filter(
        payments__facility=facility,
        payments__on__range=(line.on - _IN_TRANSIT, line.on + _IN_TRANSIT),
        payments__status=EventStatus.BOOKED,
        amount=-line.amount,
        statement__currency=line.statement.currency,
    )
    paired = StatementLine.objects.filter(payments__facility=facility, why=Why.OTHER_SIDE)
    taken = FacilityEvent.objects.filter(statement_lines__in=paired)
    free = sides.exclude(payments__in=taken)
    return min(free, key=lambda side: abs(side.on - line.on), default=None)


def _book_to(chosen: Candidate, by: User, is_other_money: bool) -> None:
    line, facility = chosen.line, chosen.facility
    currency, number = line.statement.currency, facility.number
    other = None if is_other_money else _other_side(line, facility)
    if other and other.on == line.on:
        line.payments.add(*other.payments.filter(status=EventStatus.BOOKED))
        mark(line, LineState.BOOKED, Why.OTHER_SIDE, number=number)
    elif other:
        mark(line, LineState.WAITING, Why.OTHER_ACCOUNT, number=number, on=other.on)
    elif not is_other_money and (entered := may_be_entered(chosen)):
        mark(line, LineState.WAITING, Why.ENTERED, number=entered.entry.facility.number)
    elif currency != facility.currency and not chosen.owed.most:
        mark(line, LineState.WAITING, Why.CURRENCY, number=number, currency=currency)
    elif line.paid > chosen.owed.most:
        values = {"number": number, "most": chosen.owed.most, "currency": currency}
        mark(line, LineState.WAITING, Why.TOO_MUCH, **values)
    else:
        pay(line, facility, line.paid, chosen.owed, by)
        why = Why.REFERENCE if chosen.by_reference else Why.TWO_SIGNS
        mark(line, LineState.BOOKED, why, number=number)


def _is_refund(line: StatementLine, found: Sequence[Candidate]) -> bool:
    """Links the line to the recorded refund that it pays, or has it wait for one's approval."""
    if not (refund := returns.refund_of(line, found)):
        return False
    if refund.status == EventStatus.BOOKED:
        link(line, refund, -line.paid)
        mark(line, LineState.BOOKED, Why.REFUND, number=refund.facility.number)
    else:
        mark(line, LineState.WAITING, Why.ENTERED, number=refund.facility.number)
    return True


def match(
    line: StatementLine, found: Sequence[Candidate], by: User, *, is_other_money: bool = False
) -> None:
    """With `is_other_money`, a person has said that nothing recorded so far is this line."""
    if not is_other_money and _is_refund(line, found):
        return
    if line.statement.is_customers:
        # The rest of a customer's account is their own business.
        found = [one for one in found if one.by_reference or one.by_earlier_line]
    if returns.comes_back(line, found):
        mark(line, LineState.WAITING, Why.RETURNED)
    elif line.paid < 0 or (line.statement.is_customers and not found):
        if line.has_moved:
            mark(line, LineState.BOOKED, Why.CARRIED if line.is_carried else Why.MOVEMENT)
        else:
            why = Why.TOO_EARLY if line.statement.overdraft_id else Why.NO_PAYMENT
            mark(line, LineState.SET_ASIDE, why)
    else:
        try:
            if isinstance(chosen := _choose(found), Why):
                mark(line, LineState.WAITING, chosen)
            else:
                with transaction.atomic():
                    _book_to(chosen, by, is_other_money)
        except REFUSALS as error:
            _mark_refused(line, error)


def _move(overdraft: Facility, lines: Sequence[StatementLine], by: User) -> None:
    keys = [_key(line, overdraft, AccountMovement.type) for line in lines]
    events = {
        key: AccountMovement(on=line.on, amount=line.amount)
        for key, line in zip(keys, lines, strict=True)
    }
    booked = book_events(facility=overdraft, events=events, by=by, origin=Origin.STATEMENT)
    for key, line in zip(keys, lines, strict=True):
        line.movement = booked[key][0]


def hold_entered(overdraft: Facility, lines: Sequence[StatementLine]) -> list[StatementLine]:
    """Movements that a person may have entered wait. Gives the other lines."""
    entered = moved_by_hand(overdraft, lines) - {line for line in lines if line.is_carried}
    for line in entered:
        mark(line, LineState.WAITING, Why.ENTERED, number=overdraft.number)
    return [line for line in lines if line not in entered]


def feed(overdraft: Facility, lines: Sequence[StatementLine], by: User) -> None:
    """Book lines, given in the order of their days, as the overdraft's account movements.

    From a day that the rules refuse, the rest wait too: they would be booked on a wrong balance.
    """
    try:
        _move(overdraft, lines, by)
    except REFUSALS:
        try:
            for _on, same_day in groupby(lines, key=lambda line: line.on):
                _move(overdraft, list(same_day), by)
        except REFUSALS as error:
            for line in lines:
                if line.awaits_movement:
                    _mark_refused(line, error)
