from datetime import time, timedelta

from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.history import chain
from core.jobs.models import Run
from core.jobs.registry import JOBS, Batch, Job
from core.jobs.schedule import Daily

RUNS_KEPT = timedelta(days=90)


def _forget_old_runs(batch: Batch) -> None:
    """A job's latest slot stays however old it is, or the job would run again."""
    scheduled = Run.objects.exclude(slot_at=None).order_by().values("job")
    latest = scheduled.annotate(latest=Max("pk")).values("latest")
    old = Run.objects.filter(finished_at__lt=timezone.now() - RUNS_KEPT).exclude(pk__in=latest)
    batch.count(forgotten=old.delete()[1].get(Run._meta.label, 0))


JOBS.add(
    "jobs.tidy",
    Job(
        title=_("Delete old records of runs"),
        schedule=Daily(time(4)),
        work=_forget_old_runs,
        is_irreversible=True,
    ),
)
JOBS.add(
    "history.chain",
    Job(
        title=_("Chain waiting log entries"),
        schedule=Daily(time(4)),
        work=lambda batch: chain.extend_all(),
        order=1,
    ),
)
