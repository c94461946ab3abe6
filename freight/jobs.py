from django.utils.translation import gettext_lazy as _

from core.jobs.registry import JOBS, TASKS, Background, Batch, Job
from core.jobs.schedule import NIGHTLY
from freight.models import Scheme
from freight.services import refreshing


def _work(batch: Batch) -> None:
    for scheme_id in batch.ids:
        batch.count(**refreshing.bring_up_to_date(scheme_id=scheme_id, on=batch.on))


JOBS.add(
    "freight.factors",
    Job(
        title=_("Work out freight factors"),
        schedule=NIGHTLY,
        is_check=True,
        subjects=lambda on: Scheme.objects.all(),
        chunk_size=20,
        work=_work,
    ),
)
TASKS.add(
    refreshing.TASK, Background(title=_("Price waiting orders"), work=refreshing.bring_up_to_date)
)
