"""What /healthz reports. It needs no login, so it names no organisation and counts no rows."""

from typing import Any

from django.conf import settings
from django.db import Error
from django.utils import timezone

from core.jobs.models import Run
from core.jobs.registry import checks, schedule_of

# How long after its time a sweep may still be unfinished before it counts as overdue.
GRACE_SECONDS = 2 * 3600


def last_sweep_age() -> int | None:
    """Seconds since every scheduled check last ran to its end; None if one never has."""
    ages = []
    for name in filter(schedule_of, checks()):
        whole = Run.objects.filter(job=name, finished_at__isnull=False).exclude(
            options__has_key="only"
        )
        # A run that failed before it visited anything swept nothing.
        last = whole.exclude(errors__gt=0, done=0).values_list("finished_at", flat=True).first()
        if last is None:
            return None
        ages.append(int((timezone.now() - last).total_seconds()))
    return max(ages, default=None)


def is_overdue(age: int | None) -> bool:
    now = timezone.now()
    periods = [
        (schedule.following(now) - schedule.latest(now)).total_seconds()
        for name in checks()
        if (schedule := schedule_of(name))
    ]
    return age is not None and age > max(periods, default=0) + GRACE_SECONDS


def _broker() -> str:
    if not settings.REDIS_URL:
        return "not used"
    from core.jobs.celery_app import broker_answers

    return "ok" if broker_answers() else "down"


def report() -> dict[str, Any]:
    try:
        Run.objects.exists()
        age, database = last_sweep_age(), "ok"
    except Error:
        age, database = None, "down"
    broker = _broker()
    late = "late" if is_overdue(age) else "ok"
    return {
        "status": "down" if "down" in (database, broker) else late,
        "database": database,
        "broker": broker,
        "last_sweep_age_seconds": age,
    }
