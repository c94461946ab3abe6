"""The lines that wait: matching them, and a person's decision on those that stay doubtful."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import display, events
from core.alerts.raising import Finding, sync
from core.approvals.descriptions import Change, Description
from core.approvals.guard import approved, second_person
from core.batches import batched
from core.models import Organisation, Role, User
from lending.ledger.posting import locked
from lending.models import EventStatus, Facility, LineLink, LineState, StatementLine, Why
from lending.rules.terms import EURO
from lending.selectors.entered_money import likely_entered
from lending.selectors.statement_matches import Owed, candidates_of
from lending.services import proposals
from lending.services.checks import require, required_text
from lending.services.statement_booking import feed, hold_entered, mark, match, pay

WAITING_LINES = "lending.waiting_lines"
RETURNED_LINE = "lending.returned_line"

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
    returned = _waiting(organisation_id).filter(why__in=[Why.RETURNED, Why.REVERSING])
    findings = [
        Finding(
            kind=RETURNED_LINE,
            organisation_id=organisation_id,
            subject_id=organisation_id,
            subject_name=line.party_name or line.statement.account,
            cause=f"{line.pk}:{line.attempt}",
            values={"on": line.on},
            link=line.get_absolute_url(),
            amount=abs(line.amount),
            currency=line.statement.currency,
        )
        for line in returned
    ]
    sync(Organisation, [organisation_id], kinds=[RETURNED_LINE], findings=findings)


def sync_all_alerts() -> None:
    """For lines that came to wait with no service's help, as in an upgrade."""
    waiting = StatementLine.objects.filter(state=LineState.WAITING).order_by()
    for organisation_id in waiting.values_list("organisation", flat=True).distinct():
        sync_alert(organisation_id)


def lock_all(ids: Iterable[int]) -> dict[int, Facility]:
    """All at once and in order, as close of day does, or the two could deadlock."""
    return {
        facility.pk: facility
        for some in batched(sorted(set(ids)), _LOCKS_A_QUERY)
        for facility in locked(Facility.objects.filter(pk__in=some))
    }


def settle(
    lines: Sequence[StatementLine],
    by: User,
    *,
    other_money: Collection[StatementLine] = (),
    overdraft_ids: Collection[int] = (),
) -> None:
    """Book what can be booked of these waiting lines, and of their overdrafts' refused ones."""
    overdrafts = {line.statement.overdraft_id for line in lines if line.awaits_movement}
    overdrafts.update(overdraft_ids)
    held = _waiting(by.organisation_id).filter(why=Why.REFUSED, movement=None)
    others = [line for line in held if line.statement.overdraft_id in overdrafts]
    lines = sorted({*lines} | {*others}, key=lambda line: (line.on, line.pk))
    found = list(candidates_of(lines))
    facilities = lock_all(
        [*filter(None, overdrafts), *(c.facility.pk for its in found for c in its)]
    )
    moving = defaultdict(list)
    for line in lines:
        if line.statement.overdraft_id and line.awaits_movement:
            moving[line.statement.overdraft_id].append(line)
    for pk, its_lines in moving.items():
        asked = [line for line in its_lines if line not in other_money]
        new = {*other_money, *(hold_entered(facilities[pk], asked) if asked else ())}
        feed(facilities[pk], [line for line in its_lines if line in new], by)
    for line, candidates in zip(lines, found, strict=True):
        if not line.awaits_movement:
            match(line, candidates, by, is_other_money=line in other_money)


def in_turn(line: StatementLine, by: User, *, waiting: bool = True) -> StatementLine:
    require(by, Role.OFFICER, line)
    take_turn(line.organisation_id)
    line = StatementLine.objects.select_related("statement").get(pk=line.pk)
    if waiting and line.state != LineState.WAITING:
        raise ValidationError(_("This line has been decided already."))
    if waiting and line.why == Why.REVERSING:
        raise ValidationError(_("A reversal for this line awaits approval. Decide on that first."))
    return line


def done(line: StatementLine, by: User) -> StatementLine:
    line.refresh_from_db()
    events.record(line, f"lending.line.{line.why}", by=by, **line.why_values)
    sync_alert(line.organisation_id)
    return line


def _require_new(line: StatementLine, facility: Facility, share: Decimal) -> None:
    was_asked = line.why == Why.ENTERED and line.why_values.get("number") == facility.number
    if not was_asked and (found := likely_entered(line, facility, share)):
        text = _(
            "%(number)s has “%(event)s”, which may be this money. Link the line to it, or "
            "confirm that this is other money."
        )
        values = {"number": facility.number, "event": found.entry}
        raise ValidationError({"is_other_money": text % values})


def pay_shares(line: StatementLine, shares: Mapping[Facility, Decimal], by: User) -> None:
    currency = line.statement.currency
    if not line.may_be_payment:
        raise ValidationError(_("This line cannot be booked as a payment."))
    for facility in shares:
        require(by, Role.OFFICER, facility)
        if currency not in (facility.currency, EURO):
            text = _("%(number)s has no dues in %(currency)s.")
            raise ValidationError(text % {"number": facility.number, "currency": currency})
    for facility in lock_all(facility.pk for facility in shares).values():
        pay(line, facility, shares[facility], Owed.of(facility, line.on, currency), by)


@second_person(
    "lending.book-line", gettext_lazy("Book a statement line"), describe=proposals.booked_line
)
@transaction.atomic
def book_line(
    *,
    line: StatementLine,
    shares: Mapping[Facility, Decimal],
    by: User,
    is_other_money: bool = False,
) -> StatementLine:
    """Book a line as payments of one or more facilities, whose shares make up its amount."""
    line = in_turn(line, by)
    currency = line.statement.currency
    if not line.may_be_payment:
        raise ValidationError(_("This line cannot be booked as a payment."))
    if sum(shares.values()) != line.paid or min(shares.values()) <= 0:
        text = _("The shares must each be above zero, and add up to %(amount)s.")
        raise ValidationError(text % {"amount": display.money(line.paid, currency)})
    for facility, share in shares.items():
        require(by, Role.OFFICER, facility)
        if not is_other_money:
            _require_new(line, facility, share)
    pay_shares(line, shares, by)
    mark(line, LineState.BOOKED, Why.BY_HAND, number=[facility.number for facility in shares])
    return done(line, by)


def _matched(*, line: StatementLine, by: User, is_other_money: bool) -> Description:
    """The second person approves what the matching comes to."""
    with transaction.atomic(), approved():
        matched = match_again(line=line, by=by, is_other_money=is_other_money)
        transaction.set_rollback(True)
    outcome = Change(gettext_lazy("Status"), proposals.why(line), proposals.why(matched))
    return proposals.of_line(line, outcome)


@second_person(
    "lending.match-line", gettext_lazy("Match a statement line again"), describe=_matched
)
@transaction.atomic
def match_again(*, line: StatementLine, by: User, is_other_money: bool = False) -> StatementLine:
    """After its cause is mended, or to say that a line is no repeat of an earlier one.

    `is_other_money` says that it is not what a person entered, or another account brought, either.
    """
    line = in_turn(line, by)
    settle([line], by, other_money=[line] if is_other_money else [])
    return done(line, by)


@second_person(
    "lending.set-line-aside",
    gettext_lazy("Set a statement line aside"),
    describe=proposals.dismissed_line,
)
@transaction.atomic
def set_aside(*, line: StatementLine, reason: str, by: User) -> StatementLine:
    line = in_turn(line, by)
    mark(line, LineState.SET_ASIDE, Why.DISMISSED, reason=required_text(reason, "reason"))
    return done(line, by)


def may_reopen(line: StatementLine) -> bool:
    """It was set aside or only linked, or what it booked has been reversed and not sent back."""
    if line.state == LineState.WAITING or line.payments.filter(status=EventStatus.BOOKED).exists():
        return False
    entries = line.entries
    if line.why == Why.REVERSED or LineLink.objects.filter(entry__reverses__in=entries).exists():
        return False
    is_undone = any(entry.status == EventStatus.REVERSED for entry in entries)
    return line.state == LineState.SET_ASIDE or is_undone or line.links.exists()


@second_person(
    "lending.reopen-line", gettext_lazy("Reopen a statement line"), describe=proposals.reopened_line
)
@transaction.atomic
def reopen_line(*, line: StatementLine, by: User) -> StatementLine:
    line = in_turn(line, by, waiting=False)
    if not may_reopen(line):
        raise ValidationError(
            _("Only a line that was linked, set aside or reversed can be reopened.")
        )
    if line.movement and line.movement.status == EventStatus.REVERSED:
        line.movement = None
    line.links.all().delete()
    line.is_moved_by_hand = False
    line.attempt += 1
    mark(line, LineState.WAITING, Why.REOPENED)
    return done(line, by)
