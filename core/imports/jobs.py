from django.utils.translation import gettext_lazy as _

from core.imports import processing, services
from core.jobs.registry import JOBS, TASKS, Background, Job
from core.jobs.schedule import NIGHTLY

TASKS.add(
    "imports.work",
    Background(
        title=_("Import a file"), work=processing.work_in_background, gave_up=processing.give_up
    ),
)
JOBS.add(
    "imports.tidy",
    Job(
        title=_("Delete abandoned uploads"),
        schedule=NIGHTLY,
        is_irreversible=True,
        work=lambda batch: services.discard_abandoned(on=batch.on),
    ),
)
