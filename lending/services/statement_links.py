"""Tying a line to what a person entered, so that the same money counts once."""

from collections.abc import Sequence
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import display
from core.approvals.guard import second_person
from core.models import Role, User
from lending.models import (
    EventStatus,
    Facility,
    FacilityEvent,
    LineState,
    Origin,
    StatementLine,
    Why,
)
from lending.selectors.entered_money import entered_for, money_of
from lending.services import proposals
from lending.services.checks import require
from lending.services.entering import enter_reversal
from lending.services.statement_booking import link, mark
from lending.services.statement_queue import done, in_turn, lock_all, pay_shares, settle


def _locked(entries: Sequence[FacilityEvent], by: User, *more: Facility) -> list[FacilityEvent]:
    """As they stand once their facilities are locked, the oldest first."""
    if not entries:
        raise ValidationError({"entries": _("Choose at least one.")})
    for row in (*entries, *more):
        require(by, Role.OFFICER, row)
    lock_all([*(entry.facility_id for entry in entries), *(facility.pk for facility in more)])
    rows = FacilityEvent.objects.filter(pk__in=[entry.pk for entry in entries])
    return list(rows.select_related("facility").order_by("on", "pk"))


def _numbers(entries: Sequence[FacilityEvent]) -> list[str]:
    return list(dict.fromkeys(entry.facility.number for entry in entries))


def _refuse(text: str, entry: FacilityEvent) -> ValidationError:
    return ValidationError({"entries": text % {"event": entry}})


def _link_all(line: StatementLine, entries: Sequence[FacilityEvent]) -> Decimal:
    """Each entry takes what it has open, while the line lasts. Gives what is left of the line."""
    left = abs(line.amount)
    for entry in entries:
        if entry.status == EventStatus.PENDING:
            raise _refuse(_("“%(event)s” awaits approval. Link the line after that."), entry)
        stands = entry.status == EventStatus.BOOKED and entry.origin != Origin.STATEMENT
        if not (found := entered_for(line, entry) if stands else None):
            raise _refuse(_("“%(event)s” has no money left that this line could be."), entry)
        if not left:
            raise _refuse(_("The line is used up before “%(event)s”."), entry)
        link(line, entry, part := min(found.open, left), is_movement=line.awaits_movement)
        left -= part
    return left


@second_person(
    "lending.link-line", gettext_lazy("Link a statement line"), describe=proposals.linked_line
)
@transaction.atomic
def link_line(
    *,
    line: StatementLine,
    entries: Sequence[FacilityEvent],
    by: User,
    rest_to: Facility | None = None,
) -> StatementLine:
    """Say that a line is these entries' money, or part of it. More than that goes to `rest_to`."""
    line = in_turn(line, by)
    entries = _locked(entries, by, *filter(None, [rest_to]))
    numbers, currency = _numbers(entries), line.statement.currency
    if left := _link_all(line, entries):
        if not (rest_to and line.may_be_payment):
            text = _("The line is %(amount)s more than what was entered.")
            field = "rest_to" if line.may_be_payment else "entries"
            raise ValidationError({field: text % {"amount": display.money(left, currency)}})
        pay_shares(line, {rest_to: left}, by)
    if line.awaits_movement:
        line.is_moved_by_hand = True
        if not any(money_of(entry, currency) for entry in entries):
            # The entries moved the account and paid nothing, but the line may be a payment too.
            settle([line], by)
            if line.why != Why.MOVEMENT:
                return done(line, by)
        elif line.paid > 0:
            _link_all(line, entries)
    mark(line, LineState.BOOKED, Why.LINKED, number=numbers)
    return done(line, by)


@transaction.atomic
def return_line(
    *, line: StatementLine, entries: Sequence[FacilityEvent], by: User
) -> StatementLine:
    """Enter the reversal of the payments that a line takes back. It waits for the approval."""
    line = in_turn(line, by)
    if line.paid > 0 or line.awaits_movement:
        raise ValidationError(_("This line takes no payment back."))
    entries = _locked(entries, by)
    for entry in entries:
        if (amount := money_of(entry, line.statement.currency)) <= 0:
            raise _refuse(_("“%(event)s” has no money left that this line could be."), entry)
        reason = _("Returned by the bank: %(line)s") % {"line": line}
        reversal = entry.reversals.filter(status=EventStatus.PENDING).first()
        link(line, reversal or enter_reversal(entry=entry, reason=reason, by=by), amount)
    mark(line, LineState.WAITING, Why.REVERSING, number=_numbers(entries))
    return done(line, by)


def follow_decision(entry: FacilityEvent, by: User) -> None:
    """A line that waited for this reversal is done with it, or needs a new decision."""
    if not entry.reverses_id:
        return
    for line in StatementLine.objects.filter(links__entry=entry, why=Why.REVERSING):
        statuses = {one.entry.status for one in line.links.select_related("entry")}
        if EventStatus.REJECTED in statuses:
            line.links.filter(is_movement=False).delete()
            mark(line, LineState.WAITING, Why.RETURNED)
        elif statuses == {EventStatus.BOOKED}:
            mark(line, LineState.BOOKED, Why.REVERSED, **line.why_values)
        else:
            continue
        done(line, by)
