"""Reads the append-only entries back as the plain figures that the rules take."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from core.figures import Figure, MonthlyHistory
from series.models import NO_BASE, Entry, Kind, Series, StoredFigure
from series.models.figure import as_published
from series.rules.monthly import each_month, monthly_means

Key = tuple[date, int]  # period and base, as stored

_COLUMNS = (
    "period",
    "base",
    "entry",
    "value",
    "places",
    "published_on",
    "published_known",
    "source",
    "pk",
)


def entries(
    series: Series, since: date | None = None, until: date | None = None
) -> QuerySet[StoredFigure]:
    rows = StoredFigure.objects.filter(series=series)
    rows = rows.filter(period__gte=since) if since else rows
    rows = rows.filter(period__lte=until) if until else rows
    return rows.order_by("period", "base", "number")


def standing_entries() -> QuerySet[StoredFigure]:
    """The entries that no withdrawal has cancelled."""
    withdrawals = StoredFigure.objects.filter(
        series=OuterRef("series"),
        period=OuterRef("period"),
        base=OuterRef("base"),
        number__gte=OuterRef("number"),
        entry=Entry.WITHDRAWAL,
    )
    return StoredFigure.objects.filter(~Exists(withdrawals))


def versions(
    series: Series, since: date | None = None, until: date | None = None
) -> dict[Key, list[Figure]]:
    """Each figure's versions, oldest first. An entry that only dates a version is folded in."""
    found: dict[Key, list[Figure]] = {}
    rows = entries(series, since, until).values_list(*_COLUMNS)
    for period, base, entry, value, places, published_on, known, source, pk in rows:
        if entry == Entry.WITHDRAWAL:
            found.pop((period, base), None)
            continue
        history = found.setdefault((period, base), [])
        if entry == Entry.DATING:
            at = max(index for index, figure in enumerate(history) if figure.value == value)
            history[at] = replace(history[at], published_on=published_on, published_known=True)
            continue
        history.append(
            Figure(
                series=series.code,
                period=series.period_of(period),
                value=as_published(value, places),
                base=base or None,
                published_on=published_on,
                published_known=known,
                source=source,
                id=pk,
            )
        )
    return found


def monthly_history(series: Series) -> MonthlyHistory:
    """Any series, by month. Held figures and flash estimates are never in the store."""
    found = versions(series)
    if series.is_daily:
        prices = {day: history for (day, _), history in found.items()}
        means = monthly_means(prices, series.calendar, timezone.localdate())
        return MonthlyHistory(
            series.code, tuple(means), series.release_working_day, release_day=1, is_mean=True
        )
    return MonthlyHistory(
        series.code,
        tuple(each_month(figure for history in found.values() for figure in history)),
        series.release_working_day,
        series.release_day,
        series.span_months,
        is_relative=series.kind == Kind.RELATIVE,
    )


def current_figures(
    series: Series, since: date | None = None, until: date | None = None
) -> list[Figure]:
    """The latest version of each figure, by period and then base. Both ends are included."""
    return [history[-1] for history in versions(series, since, until).values()]


def daily_values(
    series: Series, since: date | None = None, until: date | None = None
) -> dict[date, Decimal]:
    """The latest value of each day, in order. A monthly series is keyed by first days."""
    return {day: history[-1].value for (day, _), history in versions(series, since, until).items()}


def last_figure(series: Series, until: date | None = None) -> Figure | None:
    """The figure of the latest period, on the newest base that has it."""
    rows = standing_entries().filter(series=series, period__lte=until or date.max)
    period = rows.order_by("-period").values_list("period", flat=True).first()
    return current_figures(series, period, period)[-1] if period else None


def stored_bases(series: Series) -> list[int]:
    rows = standing_entries().filter(series=series).exclude(base=NO_BASE)
    return list(rows.order_by("base").values_list("base", flat=True).distinct())
