"""For commands that run jobs or start long-lived processes."""

import time
from collections.abc import Iterable
from datetime import date
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.utils.translation import gettext as _

from core import display
from core.jobs.execution import run_now
from core.jobs.models import Run
from core.jobs.registry import JOBS
from core.jobs.schedule import parse
from core.management.base import require_migrated

_SECONDS_BETWEEN_REPORTS = 2


def run_jobs(
    command: BaseCommand, names: Iterable[str], /, *, on: date | None = None, **options: Any
) -> None:
    """Run each job here, with progress, then counts and errors. Exits 1 if any had an error."""
    reported_at = time.monotonic()

    def progress(run: Run) -> None:
        nonlocal reported_at
        if run.total and time.monotonic() - reported_at > _SECONDS_BETWEEN_REPORTS:
            reported_at = time.monotonic()
            values = {"done": display.number(run.done), "total": display.number(run.total)}
            command.stderr.write(f"{run}: " + _("%(done)s of %(total)s") % values, str)

    failed = 0
    for name in names:
        run = run_now(name, on=on, progress=progress, **options)
        counts = [(_("looked at"), run.done)] if JOBS[name].subjects else []
        counts += [*run.labelled_counts, (_("errors"), run.errors)]
        listed = ", ".join(f"{label} {display.number(count)}" for label, count in counts)
        command.stdout.write(f"{run}: {listed}")
        for failure in run.failures.all()[:50]:
            command.stderr.write(f"  {failure}")
        failed += run.errors
    if failed:
        raise CommandError(_("Some of the work failed. The rest was done."))


def require_ready() -> None:
    """Refuse to start on an outdated database or a schedule that cannot be read."""
    require_migrated()
    for name, text in settings.RATEBOOK_SCHEDULE.items():
        if name != "*" and name not in JOBS:
            raise CommandError(
                _("RATEBOOK_SCHEDULE names “%(name)s”, but the jobs are: %(jobs)s.")
                % {"name": name, "jobs": ", ".join(sorted(JOBS))}
            )
        try:
            parse(text)
        except ValueError:
            raise CommandError(
                _("RATEBOOK_SCHEDULE: give “%(name)s” a number of seconds, a time or “off”.")
                % {"name": name}
            ) from None


def require_redis() -> None:
    if not settings.REDIS_URL:
        raise CommandError(
            _("Set REDIS_URL first. Without it, the serve command runs the jobs by itself.")
        )
