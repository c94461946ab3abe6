from datetime import timedelta

from django.utils.translation import gettext_lazy as _

from core.alerts import digest
from core.jobs.registry import JOBS, Job
from core.jobs.schedule import Every

JOBS.add(
    "alerts.digest",
    Job(
        title=_("Send email digests"),
        schedule=Every(timedelta(minutes=30)),
        prepare=digest.notice_news,
        subjects=digest.readers,
        work=digest.send_digests,
        chunk_size=100,
        waits_for_checks=True,
    ),
)
