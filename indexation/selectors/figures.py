from django.db.models import QuerySet

from core.models import Organisation
from indexation.models.clause import SERIES_KINDS
from indexation.rules.published import Published
from indexation.rules.terms import Kind
from series.models import Frequency, Series
from series.selectors import monthly_history, visible_series


def published_figures(series: Series) -> Published:
    return Published(monthly_history(series), series.base)


def suitable_series(organisation: Organisation | int | None, *kinds: str) -> QuerySet[Series]:
    """The series that a clause of one of these kinds, or of any kind, can follow."""
    wanted = [series_kind for kind in kinds or Kind for series_kind in SERIES_KINDS[kind]]
    return visible_series(organisation).filter(kind__in=wanted, frequency=Frequency.MONTHLY)
