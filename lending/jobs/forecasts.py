from datetime import time

from django.utils.translation import gettext_lazy as _

from core.jobs.registry import JOBS, TASKS, Background, Batch, Job
from core.jobs.schedule import Daily
from lending.services import forecasts

_TITLE = _("Work out the expected cash flow")


def _project(batch: Batch) -> None:
    for organisation_id in batch.ids:
        forecasts.keep_forecast(organisation_id, batch.on)


JOBS.add(
    "lending.forecasts",
    Job(
        title=_TITLE,
        schedule=Daily(time(4, 0)),
        subjects=lambda on: forecasts.large_books(),
        work=_project,
        chunk_size=1,
    ),
)
TASKS.add(
    "lending.forecast",
    Background(title=_TITLE, work=forecasts.answer_request, gave_up=forecasts.forget_request),
)
