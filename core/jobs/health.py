"""What /healthz reports. It needs no login, so it names no organisation and counts no rows."""

import errno
import shutil
import tempfile
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import Error, connection
from django.utils import timezone

from core.jobs import clock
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
    from core.jobs.broker import broker_answers

    return "ok" if broker_answers() else "down"


def _room_in(folder: Path) -> str:
    # The folder of uploads is made by the first upload.
    folder = next(place for place in (folder, *folder.parents) if place.exists())
    try:
        if shutil.disk_usage(folder).free < settings.RATEBOOK_LEAST_FREE_MB * 2**20:
            return "full"
        # Free bytes tell nothing of a quota, spent inodes or a disk that has turned read-only.
        with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
            probe.write(b"?")
    except OSError as error:
        return "full" if error.errno in (errno.ENOSPC, errno.EDQUOT) else "unwritable"
    return "ok"


def _disk() -> str:
    """The worst of the places that this machine writes to."""
    try:
        temporary = settings.FILE_UPLOAD_TEMP_DIR or tempfile.gettempdir()
    except OSError:
        return "unwritable"
    folders: list[Any] = [settings.RATEBOOK_HOME, settings.MEDIA_ROOT, temporary]
    if connection.vendor == "sqlite" and Path(file := connection.settings_dict["NAME"]).is_file():
        folders.append(Path(file).parent)
    states = (_room_in(Path(folder).absolute()) for folder in folders)
    return next((state for state in states if state != "ok"), "ok")


def report() -> dict[str, Any]:
    try:
        Run.objects.exists()
        age, database = last_sweep_age(), "ok"
        is_held_up = bool(clock.doubted(timezone.localdate()))
    except Error:
        age, database, is_held_up = None, "down", False
    broker, disk = _broker(), _disk()
    late = "late" if is_held_up or is_overdue(age) else "ok"
    return {
        "status": "down" if "down" in (database, broker) or disk != "ok" else late,
        "database": database,
        "broker": broker,
        "disk": disk,
        "last_sweep_age_seconds": age,
    }
