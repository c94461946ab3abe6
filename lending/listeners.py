"""A figure that changes after a facility has posted on it is corrected at the next close."""

from collections.abc import Sequence
from datetime import date

from django.db.models import F, Q

from lending.ledger.market import BANK_RATE_PREFIX
from lending.models import Facility, FacilityEvent, PostedFixing
from series.listeners import LISTENERS, Change
from series.models import Kind


def _revised_days(change: Change) -> list[date]:
    periods = (revision.earlier[-1].period for revision in change.revisions)
    return [period for period in periods if isinstance(period, date)]


def _affected(change: Change) -> Q | None:
    series, revised = change.series, _revised_days(change)
    if series.kind == Kind.INTEREST_RATE and revised:
        fixings = PostedFixing.objects.filter(
            series=series.code, figure_on__range=(min(revised), max(revised))
        )
        return Q(pk__in=fixings.values("facility"))
    if series.code.startswith(BANK_RATE_PREFIX) and revised:
        currency = series.code.removeprefix(BANK_RATE_PREFIX).upper()
        events = FacilityEvent.objects.filter(
            organisation=series.organisation_id, currency=currency
        )
        uses_it = Q(currency=currency) | Q(pk__in=events.values("facility"))
        return uses_it & Q(posted_on__gte=min(revised))
    return None


def mark_for_replay(changes: Sequence[Change]) -> None:
    for change in changes:
        if affected := _affected(change):
            owner = change.series.organisation_id
            facilities = Facility.objects.filter(affected, Q(organisation=owner) if owner else Q())
            facilities.update(
                snapshot=None, snapshot_on=None, awaits_replay=True, next_close_on=F("posted_on")
            )


LISTENERS.add("lending", mark_for_replay)
