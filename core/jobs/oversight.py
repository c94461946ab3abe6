"""What administrators see of the jobs, and starting one by hand.

A run covers every organisation, so its counts are for the site's administrator alone.
"""

from dataclasses import dataclass
from datetime import date, datetime

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from core.jobs import clock, runs
from core.jobs.models import Failure, Run
from core.jobs.registry import JOBS, schedule_of
from core.models import Role, User


@dataclass(frozen=True)
class JobStatus:
    name: str
    title: str
    last: Run | None
    next_at: datetime | None


def require_site_administrator(user: User) -> None:
    if not user.is_superuser:
        raise PermissionDenied(_("Only the site's administrator may do this."))


def statuses(*, by: User) -> list[JobStatus]:
    by.require(Role.ADMINISTRATOR)
    now = timezone.now()
    found = [
        JobStatus(
            name,
            str(job.title),
            Run.objects.filter(job=name).exclude(options__has_key="only").first(),
            schedule.following(now) if (schedule := schedule_of(name)) else None,
        )
        for name, job in JOBS.items()
    ]
    return sorted(found, key=lambda status: (JOBS[status.name].order, status.title))


def failures(*, by: User) -> QuerySet[Failure]:
    """Newest first."""
    by.require(Role.ADMINISTRATOR)
    rows = Failure.objects.select_related("run").order_by("-pk")
    return rows if by.is_superuser else rows.filter(concerns=by.organisation_id)


def start_job(*, name: str, by: User) -> Run:
    require_site_administrator(by)
    if name not in JOBS:
        raise ValidationError({"job": _("There is no such job.")})
    return runs.start(name)


@transaction.atomic
def confirm_date(*, today: date, by: User) -> None:
    """After a long outage. The work that waited for this starts."""
    require_site_administrator(by)
    clock.confirm(today=today, by=by)
    for name, job in JOBS.items():
        if job.is_irreversible and schedule_of(name):
            runs.start(name)
