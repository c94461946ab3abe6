import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core.jobs.models import Run
from core.jobs.registry import JOBS, TASKS


def _jobs() -> list[tuple[str, str]]:
    titles = [(name, str(job.title)) for name, job in JOBS.items()]
    titles += [(name, str(task.title)) for name, task in TASKS.items()]
    return sorted(titles, key=lambda choice: choice[1])


class RunFilter(django_filters.FilterSet):
    job = django_filters.ChoiceFilter(label=_("Job"), choices=_jobs)
    failed = django_filters.BooleanFilter(label=_("With errors"), method="_failed")

    class Meta:
        model = Run
        fields = ["job", "trigger"]

    def _failed(self, runs: QuerySet[Run], name: str, failed: bool) -> QuerySet[Run]:
        return runs.exclude(errors=0) if failed else runs.filter(errors=0)
