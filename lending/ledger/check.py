"""The proof that posted dues, the journal, positions and a fresh replay agree."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from core import display, sentences
from core.money import ZERO
from core.steps import Forbidden
from lending.ledger import changes
from lending.ledger.entries import ON_FALLING_DUE
from lending.ledger.expected import Books, DueLine, Start, expect
from lending.ledger.posting import booked_events, locked, markets, take_position
from lending.models import Account, Facility, labels
from lending.models.facility import OUTDATED
from lending.rules.market import Market
from lending.rules.replay import replay
from lending.rules.results import Kind, Position

_CHUNK = 200
_STORED = ("limit", "outstanding", "unused", "reserved", "unpaid", "unpaid_since_on", "owed_back")
_INCOME_AND_OUTSIDE = {
    *(Account.SETTLEMENT, Account.OPENING, Account.WAIVED, Account.COMPENSATION),
    *(Account.INTEREST_INCOME, Account.FEE_INCOME, Account.PENALTY_INCOME),
    *(Account.COSTS_RECOVERED, Account.ACCRUED),
}

Balances = dict[tuple[str, str], Decimal]


def balances(books: Books) -> Balances:
    """Debits less credits, by account and currency."""
    totals: Balances = defaultdict(Decimal)
    for line, amount in books.entries.items():
        totals[line.debit, line.currency] += amount
        totals[line.credit, line.currency] -= amount
    return totals


def _balances_of(position: Position, currency: str) -> Balances:
    totals: Balances = defaultdict(Decimal)
    totals[Account.LOANS, currency] = position.outstanding
    totals[Account.COVER, currency] = -position.cover
    for due in position.unpaid:
        if due.kind is not Kind.COVER:
            totals[ON_FALLING_DUE[due.kind][0], due.currency] += due.amount
        if due.kind is Kind.PRINCIPAL:
            totals[Account.LOANS, currency] -= due.amount
    for paid_in, amount in position.advance.items():
        totals[Account.ADVANCES, paid_in] = -amount
    return totals


def _differs(what: object, found: object, expected: object) -> str:
    values = {"what": what, "found": found, "expected": expected}
    return _("%(what)s: the book has %(found)s, a fresh replay %(expected)s.") % values


def _row_faults(posted: Books, expected: Books) -> Iterator[str]:
    for due, _change in changes.due_changes(posted, expected):
        what = f"{labels.KINDS[due.kind]}, {display.day(due.on)}"
        yield _differs(what, posted.dues.get(due, ZERO), expected.dues.get(due, ZERO))
    for line, amount in changes.entry_changes(posted, expected):
        text = _("The journal lacks %(amount)s from %(credit)s to %(debit)s on %(on)s.")
        yield text % {**line._asdict(), "amount": amount, "on": display.day(line.on)}
    for on, rate in changes.rate_changes(posted, expected):
        found = posted.rates[on].rate_percent if on in posted.rates else None
        yield _differs(f"{_('Interest rate')}, {display.day(on)}", found, rate.rate_percent)


def _faults(facility: Facility, start: Start, market: Market, posted: Books) -> Iterator[str]:
    """Posting goes on from snapshots. The replay that it is held against uses none."""
    until = facility.posted_on or date.min
    whole = replay(start.terms, start.events, market, until=until)
    expected = expect(start, market, until)
    dues = {DueLine(due.on, due.key, due.kind, due.currency): due.amount for due in whole.dues}
    yield from _row_faults(posted, Books(dues, expected.books.entries, expected.books.rates))

    found, owed = balances(posted), _balances_of(whole.position, facility.currency)
    for account, currency in sorted(found.keys() | owed.keys()):
        key = account, currency
        if account not in _INCOME_AND_OUTSIDE and found[key] != owed[key]:
            yield _differs(f"{Account(account).label}, {currency}", found[key], owed[key])

    fresh = copy(facility)
    take_position(fresh, expected)
    for name in _STORED:
        if getattr(facility, name) != getattr(fresh, name):
            label = getattr(Facility._meta.get_field(name), "verbose_name", name)
            yield _differs(label, getattr(facility, name), getattr(fresh, name))


@transaction.atomic
def _check_chunk(ids: Sequence[int]) -> list[tuple[Facility, str]]:
    facilities = locked(checkable(Facility.objects.filter(pk__in=ids)))
    for facility in facilities:
        facility.snapshot = facility.snapshot_on = None
    events, posted = booked_events(facilities), changes.posted_books(facilities)
    starts = [(facility, Start.of(facility, events[facility.pk])) for facility in facilities]
    market, found = markets(starts), []
    for facility, start in starts:
        try:
            rates = market[facility.organisation_id]
            texts = list(_faults(facility, start, rates, posted[facility.pk]))
        except Forbidden as error:
            texts = [sentences.refusal(error)]
        found += [(facility, text) for text in texts]
    return found


def checkable(facilities: QuerySet[Facility]) -> QuerySet[Facility]:
    """Those that have been posted, and have no corrections waiting for close of day."""
    return facilities.filter(posted_on__isnull=False, awaits_replay=False).exclude(OUTDATED)


def ledger_faults(facilities: QuerySet[Facility]) -> Iterator[tuple[Facility, str]]:
    last = 0
    while ids := list(
        facilities.filter(pk__gt=last).order_by("pk").values_list("pk", flat=True)[:_CHUNK]
    ):
        yield from _check_chunk(ids)
        last = ids[-1]
