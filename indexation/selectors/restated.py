"""Figures that requests rest on, and that the store now gives otherwise."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache

from django.db.models import QuerySet

from core import codec
from core.dates import Month
from core.figures import Figure
from core.money import round_half_up
from indexation.models import OPEN, Recalculation, Status
from indexation.rules.formula.terms import MOST_PLACES
from indexation.rules.published import ENTERED, Published
from indexation.selectors.figures import published_figures
from series.selectors import find_series


@dataclass(frozen=True)
class Restated:
    used: Figure
    now: Figure | None  # None: it was withdrawn


def restated_by_value(requests: QuerySet[Recalculation]) -> dict[int, list[Restated]]:
    """By request, for those whose figures are not two stored rows: many, means or entered ones.

    Of an open request only the entered ones count. Any other is read as it stood on its day.
    """

    @cache
    def published(code: str, organisation_id: int) -> Published | None:
        series = find_series(code, organisation_id)
        return published_figures(series) if series else None

    def changes(figures: list[Figure], organisation_id: int) -> Iterator[Restated]:
        for used in figures:
            if source := published(used.series, organisation_id):
                now = source.figure(Month.of(used.period), used.base, date.max)
                if _value(now) != used.value and (now or used.source != ENTERED):
                    yield Restated(used, now)

    rows = requests.filter(status__in=[*OPEN, Status.AGREED], end_figure=None).order_by()
    columns = ("pk", "organisation", "status", "cited", "frozen__result__end")
    found = {}
    for pk, organisation_id, status, cited, end in rows.values_list(*columns).iterator():
        figures = [codec.restore(Figure, one) for one in cited or filter(None, [end])]
        watched = [one for one in figures if status == Status.AGREED or one.source == ENTERED]
        if changed := list(changes(watched, organisation_id)):
            found[pk] = changed
    return found


def _value(figure: Figure | None) -> Decimal | None:
    """A mean of dated prices is cited to so many places."""
    return round_half_up(figure.value, MOST_PLACES) if figure else None
