from datetime import time

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.jobs.registry import JOBS, Batch, Job
from core.jobs.schedule import Daily
from lending.services.closing import close_facilities, to_close

CLOSE_DAY = "lending.close_day"


def _close(batch: Batch) -> None:
    batch.count(**close_facilities(ids=batch.ids, on=min(batch.on, timezone.localdate())))


JOBS.add(
    CLOSE_DAY,
    Job(
        title=_("Close of day"),
        # Interest runs on each day's closing balance, so the day is closed at its end.
        schedule=Daily(time(23, 30)),
        subjects=to_close,
        work=_close,
        # A chunk's facilities are locked together, so staff wait for no more than one chunk.
        chunk_size=250,
    ),
)
