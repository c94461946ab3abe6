from datetime import date, timedelta

from django.conf import settings
from django.utils.translation import gettext_lazy as _

from core.jobs.registry import JOBS, Batch, Job
from core.jobs.schedule import NIGHTLY, Every
from series.models import Outcome
from series.publishers import CLIENTS
from series.selectors.feeds import routine_feeds
from series.selectors.status import PULL_JOB
from series.services.pulling import pull
from series.services.watch import sync_alerts


def _publishers(on: date) -> list[str]:
    if not settings.RATEBOOK_SCHEDULED_PULLS:
        return []
    return sorted(set(routine_feeds().values_list("publisher", flat=True)))


def _pull(batch: Batch) -> None:
    feeds, asked_for = routine_feeds().filter(publisher__in=batch.ids), batch.options.get("feeds")
    for one in pull(
        feeds.filter(pk__in=asked_for) if asked_for else feeds, scheduled=not asked_for
    ):
        batch.count(new_figures=one.added, revised_figures=one.revised, held_figures=one.held)
        # Being offline is no error of the run: one alert says it.
        if one.outcome == Outcome.FAILED:
            batch.fail(one.error, subject=str(one.feed), organisation_id=one.organisation_id)


JOBS.add(
    PULL_JOB,
    Job(
        title=_("Pull published figures"),
        schedule=Every(timedelta(hours=3)),
        subjects=_publishers,
        # One task asks them all side by side, and leaves a worker's other slots to other work.
        chunk_size=len(CLIENTS),
        work=_pull,
        is_irreversible=True,
    ),
)
JOBS.add(
    "series.watch",
    Job(
        title=_("Look for overdue figures"),
        schedule=NIGHTLY,
        is_check=True,
        work=lambda batch: batch.count(**sync_alerts(batch.on)),
    ),
)
