"""The facilities that a statement line may be paying, and what speaks for each."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property, partial

from django.db.models import F, Q, QuerySet
from django.db.models.functions import Upper

from core.batches import batched
from core.dates import DAY
from core.money import ZERO
from core.tables import folded
from lending.models import EventStatus, Facility, FacilityEvent, FacilityStatus, StatementLine
from lending.rules.events import types_that
from lending.rules.replay import replay
from lending.rules.results import Position
from lending.rules.terms import Product
from lending.selectors import mentions
from lending.selectors.replays import Inputs, inputs_of, leaving_out_refused

_TERMS_A_QUERY = 5000
_LINES_A_QUERY = 100
_MOST_SHOWN = 8
# A payment that staff enter by hand may bear a day or two other than the bank's.
_NEAR = timedelta(days=3)
_YEAR = timedelta(days=366)
# A payer may claim back a debit for eight weeks, and one that they never allowed for 13 months.
RETURNABLE = timedelta(days=400)


def _standing(inputs: Inputs, on: date) -> tuple[Position, Decimal]:
    """At the day's close, and the next payment as it will be if the dues are paid that day."""
    run = partial(replay, inputs.terms, inputs.events, inputs.market)
    eve = run(until=on - DAY)
    paid = run(until=on + _YEAR, assume_paid_from=on, resume=eve.snapshot())
    coming = (row.principal + row.interest + row.fees for row in paid.rows if row.on > on)
    return run(until=on, resume=eve.snapshot()).position, next(coming, ZERO)


@dataclass(frozen=True)
class Owed:
    """In one currency, at the close of a day."""

    unpaid: Decimal
    parts: frozenset[Decimal]  # what a customer would be asked for
    coming: Decimal  # the next payment
    repayable: Decimal  # principal that may come back with no notice (3.4)

    @classmethod
    def of(cls, facility: Facility, on: date, currency: str) -> "Owed":
        (position, following), _refusal = leaving_out_refused(
            inputs_of(facility), partial(_standing, on=on)
        )
        is_own = currency == facility.currency
        by_day: dict[date, Decimal] = defaultdict(Decimal)
        for due in position.unpaid:
            if due.currency == currency:
                by_day[due.on] += due.amount
        dues = sum(by_day.values(), ZERO)
        unpaid = dues + (position.default_interest if is_own else ZERO)
        coming = following if is_own else ZERO
        is_limit = facility.product == Product.CREDIT_LIMIT
        return cls(
            unpaid=unpaid,
            parts=frozenset([*by_day.values(), dues, unpaid, coming, unpaid + coming]),
            coming=max(coming - position.advance.get(currency, ZERO), ZERO),
            repayable=position.outstanding if is_own and is_limit else ZERO,
        )

    @property
    def most(self) -> Decimal:
        return self.unpaid + self.coming + self.repayable


@dataclass
class Candidate:
    line: StatementLine
    facility: Facility
    by_reference: bool = False
    by_number: bool = False
    by_account: bool = False
    # An earlier line, which this one may be taking back, was booked to it.
    by_earlier_line: bool = False

    @cached_property
    def owed(self) -> Owed:
        return Owed.of(self.facility, self.line.on, self.line.statement.currency)

    @property
    def by_amount(self) -> bool:
        return abs(self.line.amount) in self.owed.parts

    @property
    def by_name(self) -> bool:
        return folded(self.line.party_name) == folded(self.facility.customer.name)

    @property
    def signs(self) -> int:
        return self.by_number + self.by_account + self.by_amount


def _facilities(organisation_id: int) -> QuerySet[Facility]:
    rows = Facility.objects.filter(organisation=organisation_id).select_related("customer")
    return rows.defer("snapshot").order_by("pk")


def _by(
    rows: QuerySet[Facility], term: F | Upper, values: Iterable[str]
) -> dict[str, list[Facility]]:
    wanted = sorted(set(values) - {""})
    found: dict[str, list[Facility]] = defaultdict(list)
    for some in batched(wanted, _TERMS_A_QUERY):
        for facility in rows.annotate(term=term).filter(term__in=some):
            found[facility.term].append(facility)
    return found


def _undoes(line: StatementLine, earlier: StatementLine, words: set[str]) -> bool:
    if line.statement.account != earlier.statement.account or line.amount * earlier.amount > 0:
        return False
    is_same_party = line.party_account and line.party_account == earlier.party_account
    is_same_text = line.reference and line.reference == earlier.reference
    is_alike = line.amount == -earlier.amount and (is_same_party or is_same_text or line.is_return)
    is_quoted = earlier.bank_reference.upper() in words
    return bool(is_alike or is_quoted) and earlier.on <= line.on <= earlier.on + RETURNABLE


def _paid_earlier(lines: Sequence[StatementLine]) -> dict[StatementLine, list[Facility]]:
    """For money that goes back: where the lines that it may undo were booked or linked."""
    back = [line for line in lines if line.paid < 0]
    found: dict[StatementLine, list[Facility]] = defaultdict(list)
    for batch in batched(back, _LINES_A_QUERY):
        some = {
            line: mentions.references(line.reference, line.details)
            | ({line.bank_reference.upper()} - {""})
            for line in batch
        }
        rows = StatementLine.objects.annotate(term=Upper("bank_reference")).filter(
            Q(amount__in={-line.amount for line in some}) | Q(term__in=set().union(*some.values())),
            Q(payments__isnull=False) | Q(links__is_movement=False),
            statement__organisation=back[0].organisation_id,
            statement__account__in={line.statement.account for line in some},
            statement__last_on__gte=min(line.on for line in some) - RETURNABLE,
        )
        rows = rows.select_related("statement").distinct()
        for earlier in rows.prefetch_related("payments__facility", "links__entry__facility"):
            paid = [*earlier.payments.all(), *(link.entry for link in earlier.links.all())]
            for line, words in some.items():
                if _undoes(line, earlier, words):
                    found[line] += [entry.facility for entry in paid]
    return found


def candidates_of(lines: Sequence[StatementLine]) -> Iterator[list[Candidate]]:
    """For each of an organisation's lines, in a few queries for them all."""
    if not lines:
        return
    rows = _facilities(lines[0].organisation_id)
    running = rows.exclude(status=FacilityStatus.FINISHED)
    quoted = [mentions.references(line.reference, line.details) for line in lines]
    by_reference = _by(rows, F("payment_reference"), set().union(*quoted))
    # Numbers are looked for only where no reference settles it, since no index serves them.
    named = [
        set() if references & by_reference.keys() else mentions.words(line.reference, line.details)
        for line, references in zip(lines, quoted, strict=True)
    ]
    by_number = _by(running, Upper("number"), set().union(*named))
    by_agreement = _by(running, Upper("agreement__number"), set().union(*named))
    by_account = _by(running, F("account"), (line.party_account for line in lines))
    earlier = _paid_earlier(lines)
    for line, references, words in zip(lines, quoted, named, strict=True):
        found: dict[int, Candidate] = {}
        for sign, index, terms in (
            ("by_reference", by_reference, references),
            ("by_number", by_number if words & by_number.keys() else by_agreement, words),
            ("by_account", by_account, {line.party_account}),
        ):
            for facility in (one for term in sorted(terms) for one in index.get(term, ())):
                setattr(found.setdefault(facility.pk, Candidate(line, facility)), sign, True)
        for facility in earlier.get(line, ()):
            found.setdefault(facility.pk, Candidate(line, facility)).by_earlier_line = True
        yield list(found.values())


def suggestions(line: StatementLine) -> list[Candidate]:
    """For a person, the likeliest first. With no other lead, the name or the amount will do."""
    (found,) = candidates_of([line])
    if not found:
        rows, amount = _facilities(line.organisation_id), abs(line.amount)
        rows = rows.exclude(status=FacilityStatus.FINISHED)
        leads = [
            Q(customer__name__iexact=line.party_name),
            Q(currency=line.statement.currency) & (Q(unpaid=amount) | Q(next_payment=amount)),
        ]
        likely = dict.fromkeys(one for lead in leads for one in rows.filter(lead)[:_MOST_SHOWN])
        found = [Candidate(line, facility) for facility in likely]
    return sorted(found[:_MOST_SHOWN], key=lambda one: (-one.by_reference, -one.signs))


def payments_like(line: StatementLine, facility: Facility) -> QuerySet[FacilityEvent]:
    """The facility's standing payments of the line's amount, from its day or near it."""
    return facility.events.filter(
        type__in=types_that(lambda kind: kind.pays_dues or kind.repays_principal),
        status__in=[EventStatus.BOOKED, EventStatus.PENDING],
        amount=abs(line.amount),
        currency=line.statement.currency,
        on__range=(line.on - _NEAR, line.on + _NEAR),
    )
