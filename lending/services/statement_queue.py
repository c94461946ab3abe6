"""The lines that wait: matching them, and a person's decision on those that stay doubtful."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from core import display, events
from core.alerts.raising import Finding, sync
from core.models import Organisation, Role, User
from lending.ledger.posting import locked
from lending.models import EventStatus, Facility, LineState, StatementLine, Why
from lending.rules.terms import EURO
from lending.selectors.statement_matches import Owed, candidates_of
from lending.services.checks import require, required_text
from lending.services.statement_booking import feed, mark, match, pay

WAITING_LINES = "lending.waiting_lines"

_LOCKS_A_QUERY = 1000


def take_turn(organisation_id: int) -> None:
    """Imports hold the same lock, so a decision never meets half a statement."""
    Organisation.objects.select_for_update(no_key=True).get(pk=organisation_id)


def _waiting(organisation_id: int) -> QuerySet[StatementLine]:
    rows = StatementLine.objects.filter(organisation=organisation_id, state=LineState.WAITING)
    return rows.select_related("statement")


def sync_alert(organisation_id: int) -> None:
    count = _waiting(organisation_id).count()
    finding = Finding(
        kind=WAITING_LINES,
        organisation_id=organisation_id,
        subject_id=organisation_id,
        subject_name=Organisation.objects.get(pk=organisation_id).name,
        values={"count": count},
        link=reverse("admin:lending_statementline_changelist", query={"state__exact": "waiting"}),
    )
    sync(Organisation, [organisation_id], kinds=[WAITING_LINES], findings=[finding] * bool(count))


def _lock(ids: Iterable[int]) -> dict[int, Facility]:
    """All at once and in order, as close of day does, or the two could deadlock."""
    ordered = sorted(set(ids))
    return {
        facility.pk: facility
        for start in range(0, len(ordered), _LOCKS_A_QUERY)
        for facility in locked(
            Facility.objects.filter(pk__in=ordered[start : start + _LOCKS_A_QUERY])
        )
    }


def settle(lines: Sequence[StatementLine], by: User) -> None:
    """Book what can be booked of these waiting lines, and of their overdrafts' refused ones."""
    overdrafts = {line.statement.overdraft_id for line in lines if line.awaits_movement}
    held = _waiting(by.organisation_id).filter(why=Why.REFUSED, movement=None)
    others = [line for line in held if line.statement.overdraft_id in overdrafts]
    lines = sorted({*lines} | {*others}, key=lambda line: (line.on, line.pk))
    found = list(candidates_of(lines))
    facilities = _lock([*filter(None, overdrafts), *(c.facility.pk for its in found for c in its)])
    moving = defaultdict(list)
    for line in lines:
        if line.statement.overdraft_id and line.awaits_movement:
            moving[line.statement.overdraft_id].append(line)
    for pk, its_lines in moving.items():
        feed(facilities[pk], its_lines, by)
    for line, candidates in zip(lines, found, strict=True):
        if not line.awaits_movement:
            match(line, candidates, by)


def _in_turn(line: StatementLine, by: User, *, waiting: bool = True) -> StatementLine:
    require(by, Role.OFFICER, line)
    take_turn(line.organisation_id)
    line = StatementLine.objects.select_related("statement").get(pk=line.pk)
    if waiting and line.state != LineState.WAITING:
        raise ValidationError(_("This line has been decided already."))
    return line


def _done(line: StatementLine, by: User) -> StatementLine:
    line.refresh_from_db()
    events.record(line, f"lending.line.{line.why}", by=by, **line.why_values)
    sync_alert(line.organisation_id)
    return line


@transaction.atomic
def book_line(
    *, line: StatementLine, shares: Mapping[Facility, Decimal], by: User
) -> StatementLine:
    """Book a line as payments of one or more facilities, whose shares make up its amount."""
    line = _in_turn(line, by)
    currency = line.statement.currency
    if not line.may_be_payment:
        raise ValidationError(_("This line cannot be booked as a payment."))
    if sum(shares.values()) != line.paid or min(shares.values()) <= 0:
        text = _("The shares must each be above zero, and add up to %(amount)s.")
        raise ValidationError(text % {"amount": display.money(line.paid, currency)})
    for facility in shares:
        require(by, Role.OFFICER, facility)
        if currency not in (facility.currency, EURO):
            text = _("%(number)s has no dues in %(currency)s.")
            raise ValidationError(text % {"number": facility.number, "currency": currency})
    for facility in _lock(facility.pk for facility in shares).values():
        pay(line, facility, shares[facility], Owed.of(facility, line.on, currency), by)
    mark(line, LineState.BOOKED, Why.BY_HAND, number=[facility.number for facility in shares])
    return _done(line, by)


@transaction.atomic
def match_again(*, line: StatementLine, by: User) -> StatementLine:
    """After its cause is mended, or to say that a line is no repeat of an earlier one."""
    line = _in_turn(line, by)
    settle([line], by)
    return _done(line, by)


@transaction.atomic
def set_aside(*, line: StatementLine, reason: str, by: User) -> StatementLine:
    line = _in_turn(line, by)
    mark(line, LineState.SET_ASIDE, Why.DISMISSED, reason=required_text(reason, "reason"))
    return _done(line, by)


def may_reopen(line: StatementLine) -> bool:
    """It was set aside, or what it booked has been reversed."""
    if line.state == LineState.WAITING or line.payments.filter(status=EventStatus.BOOKED).exists():
        return False
    return line.state == LineState.SET_ASIDE or any(
        entry.status == EventStatus.REVERSED for entry in line.entries
    )


@transaction.atomic
def reopen_line(*, line: StatementLine, by: User) -> StatementLine:
    line = _in_turn(line, by, waiting=False)
    if not may_reopen(line):
        raise ValidationError(_("Only a line that was set aside or reversed can be reopened."))
    if line.movement and line.movement.status == EventStatus.REVERSED:
        line.movement = None
    line.attempt += 1
    mark(line, LineState.WAITING, Why.REOPENED)
    return _done(line, by)
