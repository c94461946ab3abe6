"""Posting: the one way in which dues, fixings, the journal and a facility's position change."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from core.alerts import raising
from core.alerts.raising import Finding
from core.dates import DAY
from core.jobs import clock
from core.money import ZERO
from lending.ledger import findings, widths
from lending.ledger.changes import NewRows, after_snapshots, posted_books
from lending.ledger.expected import Expected, Start, expect
from lending.ledger.market import Needs, load_market
from lending.models import REVERSAL, EventStatus, Facility, FacilityEvent, FacilityStatus
from lending.rules.events import Event, EventForbidden
from lending.rules.market import Market
from lending.rules.replay import RULES_VERSION

_POSITION = (
    *("status", "posted_on", "next_close_on", "maturity_on", "limit", "outstanding", "unused"),
    *("reserved", "unpaid", "unpaid_since_on", "rate_percent", "next_payment_on", "next_payment"),
    *("snapshot", "snapshot_on", "awaits_replay", "owed_back", "rules_version"),
)


def locked(facilities: QuerySet[Facility]) -> list[Facility]:
    """Writers of a facility take turns. Locking in one order keeps two of them from deadlock."""
    rows = facilities.select_for_update(no_key=True, of=["self"]).select_related("customer")
    return list(rows.order_by("pk"))


def lock(facility: Facility) -> Facility:
    return locked(Facility.objects.filter(pk=facility.pk))[0]


def booked_events(facilities: Sequence[Facility]) -> dict[int, list[Event]]:
    """What stands after each facility's snapshot."""
    events: dict[int, list[Event]] = {facility.pk: [] for facility in facilities}
    rows = FacilityEvent.objects.filter(status=EventStatus.BOOKED)
    for row in after_snapshots(rows, facilities):
        events[row.facility_id] += row.for_replay()
    return events


def markets(starts: Iterable[tuple[Facility, Start]]) -> dict[int, Market]:
    """One for each organisation."""
    needs: dict[int, Needs] = defaultdict(Needs)
    for facility, start in starts:
        needs[facility.organisation_id].merge(start.needs)
    return {pk: load_market(pk, wanted) for pk, wanted in needs.items()}


def take_position(facility: Facility, expected: Expected) -> None:
    position = expected.position
    facility.status = FacilityStatus.FINISHED if position.is_finished else FacilityStatus.ACTIVE
    facility.posted_on, facility.next_close_on = position.on, expected.next_close_on
    facility.maturity_on = expected.terms.maturity_on
    facility.limit, facility.outstanding = position.limit, position.outstanding
    facility.unused, facility.reserved = position.unused, position.reserved
    facility.unpaid = sum(
        (due.amount for due in position.unpaid if due.currency == facility.currency), ZERO
    )
    facility.unpaid_since_on = min((due.on for due in position.unpaid), default=None)
    facility.rate_percent = position.rate_percent
    facility.next_payment_on, facility.next_payment = expected.next_payment or (None, ZERO)
    facility.snapshot, facility.snapshot_on = expected.snapshot, expected.snapshot_on
    facility.awaits_replay, facility.rules_version = False, RULES_VERSION
    facility.owed_back = position.owed_back.get(facility.currency, ZERO)


@dataclass
class Posting:
    """The work on some locked facilities, which `save` writes together."""

    rows: NewRows = field(default_factory=lambda: NewRows(timezone.localdate()))
    facilities: list[Facility] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def post(
        self, facilities: Sequence[Facility], through: date, causes: Collection[FacilityEvent] = ()
    ) -> None:
        """With `causes`, the events being booked, what the rules forbid raises `EventForbidden`."""
        events = booked_events(facilities)
        starts = [(facility, Start.of(facility, events[facility.pk])) for facility in facilities]
        market, posted = markets(starts), posted_books(facilities)
        for facility, start in starts:
            until = max(through, facility.posted_on or start.first_on)
            expected, hold = _as_far_as_possible(
                facility, start, market[facility.organisation_id], until, strict=bool(causes)
            )
            if expected and not widths.fits(expected):
                _refuse_growth(facility, causes)
                rates = market[facility.organisation_id]
                expected, hold = _as_far_as_it_fits(facility, start, rates, expected.position.on)
            if expected:
                self.rows.add(facility, posted[facility.pk], expected.books, causes)
                take_position(facility, expected)
                self.findings += findings.of_position(facility, expected.position)
            if hold:
                facility.status, facility.next_close_on = FacilityStatus.HELD, hold.due_on
                facility.awaits_replay = expected is None and facility.posted_on is not None
                self.findings.append(hold)
            self.findings += findings.of_arrears(facility)
            self.facilities.append(facility)

    def save(self) -> dict[str, int]:
        self.rows.dues = list(widths.in_parts(self.rows.dues))
        self.rows.entries = list(widths.in_parts(self.rows.entries))
        self.rows.save()
        Facility.objects.bulk_create(
            self.facilities, update_conflicts=True, unique_fields=["id"], update_fields=_POSITION
        )
        ids = [facility.pk for facility in self.facilities]
        return {
            "dues": len(self.rows.dues),
            "fixings": len(self.rows.fixings),
            "held": sum(facility.status == FacilityStatus.HELD for facility in self.facilities),
            **raising.sync(Facility, ids, kinds=findings.KINDS, findings=self.findings),
        }


def _as_far_as_possible(
    facility: Facility, start: Start, market: Market, until: date, *, strict: bool
) -> tuple[Expected | None, Finding | None]:
    """Stops short of a figure that is not stored, and of an event that can no longer happen.

    Where that lies in days posted already, nothing is posted: taking them back would help nobody.
    """
    hold = None
    while until >= (facility.posted_on or start.first_on):
        try:
            expected = expect(start, market, until)
        except EventForbidden as refusal:
            if strict:
                raise
            hold, stop_on = findings.of_refusal(facility, refusal), refusal.event.on
        else:
            if not expected.doubt:
                return expected, hold
            hold, stop_on = findings.of_doubt(facility, expected.doubt), expected.doubt.on
        until = min(until, stop_on) - DAY
    return None, hold


def _refuse_growth(facility: Facility, causes: Collection[FacilityEvent]) -> None:
    """Money that moved is always recorded, and so is whatever may mend a held facility."""
    are_facts = all(
        one.type == REVERSAL or (one.is_fact and not one.traits.adds_a_due) for one in causes
    )
    if facility.status != FacilityStatus.HELD and not are_facts:
        raise ValidationError(
            _("With this, the facility's amounts would be larger than Ratebook can keep.")
        )


def _as_far_as_it_fits(
    facility: Facility, start: Start, market: Market, until: date
) -> tuple[Expected | None, Finding]:
    first_on = facility.posted_on or start.first_on
    days = [first_on + count * DAY for count in range((until - first_on).days)]
    fitting = bisect_left(days, True, key=lambda on: not widths.fits(expect(start, market, on)))
    expected = expect(start, market, days[fitting - 1]) if fitting else None
    return expected, findings.too_large(facility, first_on + fitting * DAY)


def post_events(facility: Facility, causes: Collection[FacilityEvent]) -> None:
    """Post a locked facility through the events just booked. A coming one waits for its day."""
    today = timezone.localdate()
    days = [event.on for event in causes]
    if facility.snapshot_on and min(days) <= facility.snapshot_on:
        facility.snapshot = facility.snapshot_on = None
    reached = [day for day in (*days, facility.posted_on) if day and day <= today]
    if reached:
        clock.require_undoubted(today)  # the booking day of every entry, whatever its value date
        posting = Posting()
        posting.post([facility], max(reached), causes)
        posting.save()
