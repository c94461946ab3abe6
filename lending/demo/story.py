"""Telling a made-up facility's life through the same services as staff use."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import Any

from stdnum import iban

from contracts.models import Party
from core.dates import DAY, add_months
from core.demonstration import Demo
from lending import services
from lending.models import Agreement, EventStatus, Facility, FacilityEvent, Origin
from lending.rules.codec import load_event, load_terms
from lending.rules.events import Event, Payment
from lending.selectors import inputs_of


class Story:
    """An agreement that was signed some months ago. Its days count from then."""

    def __init__(self, demo: Demo, number: int, customer: str, *, months_ago: int) -> None:
        self.demo = demo
        self.start_on = add_months(demo.today, -months_ago).replace(day=10)
        account = f"99999{number:011}"  # no bank has this code
        self.account = f"LT{iban.calc_check_digits(f'LT00{account}')}{account}"
        party, _ = Party.objects.get_or_create(
            organisation=demo.organisation,
            company_code=f"DEMO-K{number}",
            defaults={"name": f"{customer} (made up)", "email": f"k{number}@example.org"},
        )
        self.agreement: Agreement = services.create_agreement(
            customer=party,
            number=f"DEMO-K-{number}",
            signed_on=self.start_on,
            note="A made-up agreement.",
            by=demo.officer,
        )

    def day(self, months: int, days: int = 0) -> date:
        return add_months(self.start_on, months) + days * DAY

    def open(self, product: str, purpose: str, **terms: Any) -> Facility:
        return services.open_facility(
            agreement=self.agreement,
            terms=load_terms({"product": product, "in_force_on": self.start_on, **terms}),
            purpose=purpose,
            account=self.account,
            by=self.demo.officer,
        )

    def enter(self, facility: Facility, *events: Event, note: str = "") -> FacilityEvent:
        first, *together = events
        return services.enter_event(
            facility=facility, event=first, together=together, note=note, by=self.demo.officer
        )

    def record(self, facility: Facility, *events: Event, note: str = "") -> FacilityEvent:
        """With what fell due before it paid on time."""
        pay_on_time(self.demo, facility, events[0].on - DAY)
        entry = self.enter(facility, *events, note=note)
        return services.approve_event(entry=entry, by=self.demo.approver)


def event(kind: str, on: date, amount: str, **fields: Any) -> Event:
    return load_event({"type": kind, "on": on, "amount": amount, **fields})


def book(demo: Demo, facility: Facility, events: list[Event]) -> None:
    keyed = {f"demo:{facility.pk}:{one.type}:{one.on}": one for one in events}
    services.book_events(facility=facility, events=keyed, by=demo.officer, origin=Origin.STATEMENT)


def pay_on_time(demo: Demo, facility: Facility, through: date) -> None:
    """Each day's dues since the last payment."""
    booked = facility.events.filter(status=EventStatus.BOOKED).order_by("-on")
    paid = (row.on for row in booked if any(isinstance(one, Payment) for one in row.for_replay()))
    paid_on = next(paid, facility.in_force_on - DAY)
    totals: dict[date, Decimal] = defaultdict(Decimal)
    for due in inputs_of(facility).replay(max(through, paid_on), today=paid_on).dues:
        if due.on > paid_on:
            totals[due.on] += due.amount
    book(demo, facility, [Payment(on=on, amount=total) for on, total in totals.items()])
