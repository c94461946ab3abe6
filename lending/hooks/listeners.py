"""A figure that changes after a facility has posted on it is corrected at the next close."""

from collections.abc import Sequence
from datetime import date

from django.db.models import F, Q

from lending.ledger.market import BANK_RATE_PREFIX
from lending.models import Facility, FacilityEvent, PostedFixing
from series.models import Kind
from series.services.listeners import LISTENERS, Change


def _changed_days(change: Change) -> list[date]:
    """An added figure counts too: it may stand in for one that was posted on and withdrawn."""
    figures = [*change.added, *(revision.earlier[-1] for revision in change.revisions)]
    return [figure.period for figure in figures if isinstance(figure.period, date)]


def _affected(change: Change) -> Q | None:
    series, days = change.series, _changed_days(change)
    if series.kind == Kind.INTEREST_RATE and days:
        fixings = PostedFixing.objects.filter(
            series=series.code, figure_on__range=(min(days), max(days))
        )
        return Q(pk__in=fixings.values("facility"))
    if series.code.startswith(BANK_RATE_PREFIX) and days:
        currency = series.code.removeprefix(BANK_RATE_PREFIX).upper()
        events = FacilityEvent.objects.filter(
            organisation=series.organisation_id, currency=currency
        )
        uses_it = Q(currency=currency) | Q(pk__in=events.values("facility"))
        return uses_it & Q(posted_on__gte=min(days))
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
