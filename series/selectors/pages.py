"""A long series a page at a time."""

from collections.abc import Sequence
from datetime import date

from django.db.models import QuerySet

from core.figures import Figure
from series.models import Series, StoredFigure
from series.selectors.figures import entries, standing_entries, versions


def periods(series: Series) -> QuerySet[StoredFigure, date]:
    """Those that have a figure, the newest first."""
    rows = standing_entries().filter(series=series).order_by("-period")
    return rows.values_list("period", flat=True).distinct()


def histories(series: Series, days: Sequence[date]) -> list[list[Figure]]:
    """The versions of each figure of a run of periods, the newest period and base first."""
    return list(versions(series, min(days), max(days)).values())[::-1] if days else []


def entries_of(entry: StoredFigure) -> QuerySet[StoredFigure]:
    """Everything that was ever recorded about the same figure."""
    rows = entries(entry.series, entry.period, entry.period).filter(base=entry.base)
    return rows.select_related("by")
