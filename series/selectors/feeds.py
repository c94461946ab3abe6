"""Which feeds to pull, and what each still lacks."""

from collections.abc import Iterable
from datetime import date

from django.conf import settings
from django.db.models import Q, QuerySet

from core.dates import Month, months_through
from core.models import Organisation
from series.models import NO_BASE, Feed, Publisher, Series, StoredFigure, nbp
from series.selectors.figures import standing_entries
from series.selectors.series import family_series


def active_feeds() -> QuerySet[Feed]:
    return Feed.objects.filter(is_active=True).select_related("series")


def unlicensed_publishers() -> list[str]:
    return [] if settings.RATEBOOK_EMMI_LICENCE else [Publisher.BUNDESBANK]


def routine_feeds() -> QuerySet[Feed]:
    """What is pulled unless the operator names a series on the command line."""
    return active_feeds().exclude(publisher__in=unlicensed_publishers())


def feeds_for(code: str, organisation: Organisation | int | None = None) -> QuerySet[Feed]:
    """One NBP currency comes with its whole table."""
    family = nbp.family_of(code)
    wanted = Q(family=family) if family else Q(series__code=code)
    return active_feeds().filter(wanted, Q(organisation=None) | Q(organisation=organisation))


def series_of(feed: Feed) -> list[Series]:
    if feed.series:
        return [feed.series]
    return list(family_series(feed.family))


def leading_series(feed: Feed) -> Series:
    """The euro stands for a whole NBP table."""
    return feed.series or family_series(feed.family).get(currency="EUR")


def _entries(feed: Feed, series: Iterable[Series]) -> QuerySet[StoredFigure]:
    return standing_entries().filter(series__in=series, base=feed.base or NO_BASE)


def last_period(feed: Feed) -> date | None:
    periods = _entries(feed, [leading_series(feed)]).order_by("-period")
    return periods.values_list("period", flat=True).first()


def missing_between(series: Series, stored: Iterable[date]) -> list[date]:
    """The periods between the first and the last stored that should have a figure and do not."""
    have = set(stored)
    if not have:
        return []
    first, last = min(have), max(have)
    if series.is_daily:
        expected = series.calendar.working_days(first, last) if series.calendar else []
    else:
        months = list(months_through(Month.of(first), Month.of(last)))
        expected = [month.first_day for month in months[:: series.span_months]]
    return [period for period in expected if period not in have]


def gaps(feed: Feed) -> list[date]:
    found: set[date] = set()
    for series in series_of(feed):
        periods = _entries(feed, [series]).values_list("period", flat=True)
        found.update(missing_between(series, periods))
    return sorted(period for period in found if period >= feed.starts_on)
