"""The statement: each due and each movement of a period, with running balances."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core import display
from core.documents.content import Block, Document, Facts, Grid, Heading
from core.money import ZERO
from lending.documents import parts
from lending.models import Facility, labels
from lending.rules.replay import Outcome
from lending.rules.results import Flow, Kind, Movement, Position
from lending.selectors import outlook

_ON_PRINCIPAL = {Flow.OPENING: 1, Flow.PAYOUT: 1, Flow.REPAYMENT: -1}


class Entry(NamedTuple):
    on: date
    text: str
    amount: Decimal
    currency: str
    # What it adds to the principal outstanding, and to what is due and unpaid.
    principal: Decimal
    unpaid: Decimal


def _of_movement(move: Movement) -> Iterator[Entry]:
    name = str(labels.POSTINGS[move.flow])
    if move.flow is Flow.EXTENSION:
        yield Entry(move.on, name, move.amount, move.currency, ZERO, -move.amount)
        return
    if move.flow not in (Flow.ALLOCATION, Flow.WAIVER):
        principal = move.amount * _ON_PRINCIPAL.get(move.flow, 0)
        yield Entry(move.on, name, move.amount, move.currency, principal, ZERO)
        return
    for _key, kind, amount in move.shares:
        principal = -amount if kind is Kind.PRINCIPAL else ZERO
        text = f"{name}: {labels.KINDS[kind]}"
        yield Entry(move.on, text, amount, move.currency, principal, -amount)


def entries(outcome: Outcome) -> list[Entry]:
    """By day, with a day's dues before the money that pays them."""
    fell_due = labels.POSTINGS[labels.DUE]
    found = [
        Entry(on, f"{fell_due}: {labels.KINDS[kind]}", amount, currency, ZERO, amount)
        for _key, on, kind, amount, currency, *_rest in outcome.dues
    ]
    found += [entry for move in outcome.movements for entry in _of_movement(move)]
    return sorted(found, key=lambda entry: entry.on)


def _table(own: Sequence[Entry], since: date, until: date) -> Grid:
    earlier = [entry for entry in own if entry.on < since]
    principal = sum((entry.principal for entry in earlier), ZERO)
    unpaid = sum((entry.unpaid for entry in earlier), ZERO)

    def line(on: date, text: str, amount: str = "") -> list[str]:
        return [display.day(on), text, amount, display.money(principal), display.money(unpaid)]

    rows = [line(since, _("Brought forward"))]
    for entry in own[len(earlier) :]:
        principal, unpaid = principal + entry.principal, unpaid + entry.unpaid
        rows.append(line(entry.on, entry.text, display.money(entry.amount)))
    header = [_("Date"), _("Entry"), _("Amount"), _("Outstanding"), _("Unpaid")]
    return Grid(header, rows, numeric=[2, 3, 4], wide=1, total=line(until, _("Closing balance")))


def _closing(position: Position, currency: str) -> Facts:
    unpaid: dict[str, Decimal] = {}
    for due in position.unpaid:
        unpaid[due.currency] = unpaid.get(due.currency, ZERO) + due.amount
    rows = [
        (_("Principal outstanding"), display.money(position.outstanding, currency)),
        (_("Due and unpaid"), parts.sums(unpaid, currency)),
        (_("Unused credit"), display.money(position.unused, currency)),
        (_("Interest rate"), parts.rate(position.rate_percent)),
    ]
    for label, amounts in (
        (_("Default interest run up besides"), {currency: position.default_interest}),
        (_("Reserved by guarantees"), {currency: position.reserved}),
        (_("Paid in advance"), position.waiting),
        (_("Owed to you by the bank"), position.owed_back),
        (_("Overrun, due at once"), {currency: position.overrun}),
    ):
        if any(amounts.values()):
            rows.append((label, parts.sums(amounts, currency)))
    return Facts(rows)


def statement(
    facility: Facility, *, today: date, since: date | None = None, until: date | None = None
) -> Document:
    """By default from the start of the year through today."""
    until = until or today
    since = since or max(until.replace(month=1, day=1), min(facility.in_force_on, until))
    if until > today:
        raise ValidationError({"until": _("A statement ends today at the latest.")})
    if since > until:
        raise ValidationError({"since": _("The first day must not be after the last.")})
    past = outlook(facility, until).past
    parts.refuse_gaps(past.doubts)
    days = {"since": display.day(since), "until": display.day(until)}
    blocks: list[Block] = [
        Heading(_("At the close of %(until)s") % days),
        _closing(past.position, facility.currency),
    ]
    if past.doubts:
        blocks.append(parts.estimate_note())
    found = entries(past)
    for currency in dict.fromkeys([facility.currency, *(entry.currency for entry in found)]):
        heading = _("From %(since)s to %(until)s, %(currency)s") % (days | {"currency": currency})
        own = [entry for entry in found if entry.currency == currency]
        blocks += [Heading(heading), _table(own, since, until)]
    return parts.letter(facility, _("Credit statement"), blocks, today=today)
