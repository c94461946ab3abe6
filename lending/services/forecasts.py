"""A small book is projected when asked. A large one is projected in the background, and kept."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Count
from django.utils import timezone

from core import codec
from core.jobs.queue import enqueue
from core.models import Role, User
from lending.models import Facility, FacilityStatus, Forecast
from lending.selectors.positions import running
from lending.selectors.projection import Projection, project

MOST_PROJECTED_AT_ONCE = 30
USUAL_SHIFT_PERCENT = Decimal(1)
LARGEST_SHIFT_PERCENT = Decimal(20)


@dataclass(frozen=True)
class Found:
    projection: Projection | None
    is_kept: bool = False
    is_coming: bool = False


def _is_large(organisation_id: int) -> bool:
    return running(organisation_id).order_by()[MOST_PROJECTED_AT_ONCE:].exists()


def forecast(
    organisation_id: int, *, today: date, shift_percent: Decimal = USUAL_SHIFT_PERCENT
) -> Found:
    if not _is_large(organisation_id):
        return Found(project(organisation_id, on=today, shift_percent=shift_percent))
    rows = Forecast.objects.filter(organisation=organisation_id, shift_percent=shift_percent)
    kept = rows.first() or Forecast()
    projection = codec.restore(Projection, kept.result) if kept.result else None
    return Found(projection, is_kept=True, is_coming=kept.requested_at is not None)


@transaction.atomic
def request_forecast(*, by: User, shift_percent: Decimal = USUAL_SHIFT_PERCENT) -> None:
    """Asking again while one is on its way adds no work."""
    by.require(Role.OFFICER)
    if _is_large(by.organisation_id):
        row, _new = Forecast.objects.get_or_create(
            organisation_id=by.organisation_id, shift_percent=shift_percent
        )
        idle = Forecast.objects.filter(pk=row.pk, requested_at=None)
        if idle.update(requested_at=timezone.now()):
            enqueue("lending.forecast", forecast_id=row.pk)


def keep_forecast(
    organisation_id: int, on: date, shift_percent: Decimal = USUAL_SHIFT_PERCENT
) -> None:
    result = codec.dump(project(organisation_id, on=on, shift_percent=shift_percent))
    Forecast.objects.update_or_create(
        organisation_id=organisation_id,
        shift_percent=shift_percent,
        defaults={"result": result, "requested_at": None},
    )


def answer_request(*, forecast_id: int) -> None:
    row = Forecast.objects.get(pk=forecast_id)
    keep_forecast(row.organisation_id, timezone.localdate(), row.shift_percent)


def forget_request(*, forecast_id: int) -> None:
    Forecast.objects.filter(pk=forecast_id).update(requested_at=None)


def large_books() -> list[int]:
    books = Facility.objects.exclude(status=FacilityStatus.FINISHED).values("organisation")
    large = books.annotate(size=Count("*")).filter(size__gt=MOST_PROJECTED_AT_ONCE)
    return list(large.order_by("organisation").values_list("organisation", flat=True))
