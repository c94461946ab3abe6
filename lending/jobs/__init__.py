from datetime import time

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.jobs.registry import JOBS, Batch, Job
from core.jobs.schedule import NIGHTLY, Daily
from lending.jobs import forecasts  # noqa: F401
from lending.services.closing import close_facilities, to_close
from lending.services.statement_queue import sync_all_alerts
from lending.services.watching import watch, watched

CLOSE_DAY = "lending.close_day"
CHECK_DEADLINES = "lending.deadlines"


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
        is_irreversible=True,
        # A chunk's facilities are locked together, so staff wait for no more than one chunk.
        chunk_size=250,
    ),
)
JOBS.add(
    CHECK_DEADLINES,
    Job(
        title=_("Check collateral and deadlines"),
        schedule=NIGHTLY,
        is_check=True,
        prepare=lambda batch: sync_all_alerts(),
        subjects=watched,
        work=lambda batch: batch.count(**watch(ids=batch.ids, on=batch.on)),
        chunk_size=250,
    ),
)
