"""What the bank debits from its customers' accounts on a day (7.2, 7.3)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from core import display
from core.dates import DAY
from core.money import ZERO
from lending.ledger.expected import Start
from lending.ledger.posting import booked_events, markets
from lending.models import Facility
from lending.rules.events import EventForbidden
from lending.rules.market import Market
from lending.rules.replay import replay
from lending.rules.results import Kind

_AHEAD = timedelta(days=31)
_CHUNK = 500


@dataclass(frozen=True)
class Debit:
    facility: Facility
    currency: str
    due: Decimal  # falls due on the day itself
    arrears: Decimal  # with the default interest run up on them
    is_provisional: bool  # a rate is not published yet, or the facility's posting is held

    @property
    def amount(self) -> Decimal:
        return self.due + self.arrears


def check_debit_day(on: date, today: date) -> None:
    """A past day's list would ask again for what has been paid since."""
    if not today <= on <= today + _AHEAD:
        text = _("Choose a day from today to %(last)s.")
        raise ValidationError({"on": text % {"last": display.day(today + _AHEAD)}})


def maybe_owing(organisation_id: int, on: date) -> QuerySet[Facility]:
    owing = Q(next_close_on__lte=on) | Q(unpaid_since_on__isnull=False)
    rows = Facility.objects.filter(owing, organisation=organisation_id)
    return rows.select_related("customer").order_by("pk")


def _debits(facility: Facility, start: Start, market: Market, on: date, today: date) -> list[Debit]:
    state, doubts = start.snapshot["rules"] if start.snapshot else None, []
    terms, events = start.terms, start.events
    if on > today:
        # Earlier days' lists ask for the rest.
        eve = replay(terms, events, market, until=on - DAY, assume_paid_from=today, resume=state)
        state, doubts = eve.snapshot(), eve.doubts
    outcome = replay(terms, events, market, until=on, resume=state)
    # The customer transfers a limit's principal (7.2.2) and cover (2.7.2) themselves.
    left_out = (Kind.COVER, Kind.PRINCIPAL) if terms.revolves else (Kind.COVER,)
    due: dict[str, Decimal] = defaultdict(lambda: ZERO)
    late = defaultdict(lambda: ZERO, {terms.currency: outcome.position.default_interest})
    for unpaid in outcome.position.unpaid:
        if unpaid.kind not in left_out:
            (due if unpaid.on == on else late)[unpaid.currency] += unpaid.amount
    is_provisional = bool(doubts or outcome.doubts)
    return [
        Debit(facility, currency, due[currency], late[currency], is_provisional)
        for currency in sorted(due.keys() | late.keys())
    ]


def debits_of(facilities: Sequence[Facility], on: date, today: date) -> Iterator[Debit]:
    events = booked_events(facilities)
    starts = [(facility, Start.of(facility, events[facility.pk])) for facility in facilities]
    market = markets(starts)
    for facility, start in starts:
        try:
            found = _debits(facility, start, market[facility.organisation_id], on, today)
        except EventForbidden:
            posted = facility.unpaid if on == today else ZERO
            found = [Debit(facility, facility.currency, ZERO, posted, is_provisional=True)]
        yield from (debit for debit in found if debit.amount)


def debit_rows(organisation_id: int, on: date, today: date) -> Iterator[list[object]]:
    """A header, then a row for each facility and currency."""
    yield [
        *(_("Date"), _("Customer's account (IBAN)"), _("Customer"), _("Facility number")),
        *(_("Payment reference"), _("Amount"), _("Currency"), _("Due that day"), _("Arrears")),
        _("Note"),
    ]
    rows, last = maybe_owing(organisation_id, on), 0
    while chunk := list(rows.filter(pk__gt=last)[:_CHUNK]):
        last = chunk[-1].pk
        for debit in debits_of(chunk, on, today):
            facility = debit.facility
            yield [
                *(on, facility.account, facility.customer.name, facility.number),
                *(facility.payment_reference, debit.amount, debit.currency, debit.due),
                *(debit.arrears, _("Provisional") if debit.is_provisional else ""),
            ]
