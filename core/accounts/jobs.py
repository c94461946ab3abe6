from datetime import timedelta

from django.utils.translation import gettext_lazy as _

from core.accounts import outbox
from core.jobs.registry import JOBS, Job
from core.jobs.schedule import Every

JOBS.add(
    outbox.JOB,
    Job(
        title=_("Send emails about accounts"),
        schedule=Every(timedelta(minutes=10)),
        work=outbox.send_waiting,
        order=1,
    ),
)
