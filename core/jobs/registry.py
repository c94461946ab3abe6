"""What apps run in the background. Each app fills these registries in its `jobs` module.

    JOBS.add("indexation.check", Job(
        title=_("Check price clauses"),
        schedule=NIGHTLY,
        is_check=True,
        subjects=lambda on: Contract.objects.filter(ends_on__gte=on),
        work=check_contracts,           # (batch: Batch) -> None
    ))
    TASKS.add("imports.load", Background(title=_("Load a file"), work=load))

All work may run twice, or be killed midway and run again, so it must be idempotent. It runs outside
any transaction and opens its own. `core.jobs.runs` starts jobs; `core.jobs.queue` queues tasks.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.conf import settings
from django_stubs_ext import StrOrPromise

from core.jobs.schedule import Schedule, parse
from core.registry import Registry


@dataclass(frozen=True)
class Problem:
    text: str
    subject: str = ""
    organisation_id: int | None = None


@dataclass
class Batch:
    """One chunk of a run: what to work on, and where to report."""

    ids: list[Any]
    on: date
    options: Mapping[str, Any] = field(default_factory=dict)
    counts: Counter[str] = field(default_factory=Counter)
    problems: list[Problem] = field(default_factory=list)

    def count(self, **counts: int) -> None:
        """Add to the run's counts. The sentence `count.<name>`, if there is one, labels each."""
        self.counts.update(counts)

    def fail(self, text: str, *, subject: str = "", organisation_id: int | None = None) -> None:
        """Record an error and go on. That organisation and the site's administrator see it."""
        self.problems.append(Problem(text, subject, organisation_id))


@dataclass(frozen=True, kw_only=True)
class Job:
    """Scheduled work.

    `subjects` gives a queryset, whose primary keys are fanned out in chunks of `chunk_size`, or a
    few plain keys (with `chunk_size=1`, each is a task of its own). Without it, `work` is called
    once with no ids. When `work` raises, the chunk is halved and tried again until the items at
    fault stand alone; those are recorded and the rest get done.

    `batch.on` is the day on which the run began. After downtime a job runs once, not once for each
    missed day, so work that goes day by day must go through to `batch.on` by itself.
    """

    title: StrOrPromise
    work: Callable[[Batch], object]
    schedule: Schedule | None = None
    subjects: Callable[[date], Iterable[Any]] | None = None
    chunk_size: int = 1000
    # Called once, before the fan-out: the place to close alerts of subjects that left the sweep.
    prepare: Callable[[Batch], object] | None = None
    # A check also runs after `figures_arrived()` and in the run_checks command.
    is_check: bool = False
    waits_for_checks: bool = False
    # What it does on a wrong date stays done, so it is refused after a jump of the clock.
    is_irreversible: bool = False
    # Lists go by this and then by title. A later job takes a higher one, so none moves.
    order: int = 0


@dataclass(frozen=True, kw_only=True)
class Background:
    """One-off work. `work` takes the ids given to `enqueue`, as keywords.

    So does `gave_up`, which is called when `work` raised or its process died too many times.
    """

    title: StrOrPromise
    work: Callable[..., object]
    gave_up: Callable[..., object] | None = None


JOBS: Registry[Job] = Registry("jobs")
TASKS: Registry[Background] = Registry("jobs")


def checks() -> list[str]:
    return [name for name, job in JOBS.items() if job.is_check]


def schedule_of(name: str) -> Schedule | None:
    """The job's own schedule, unless RATEBOOK_SCHEDULE names the job or `*`."""
    text = settings.RATEBOOK_SCHEDULE.get(name) or settings.RATEBOOK_SCHEDULE.get("*")
    return parse(text) if text else JOBS[name].schedule
