"""How fresh each series is. A retired dataset keeps answering, so only the calendar can tell."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import Count, IntegerField, Max, OuterRef, Q, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce, Concat

from core.dates import DAY
from core.jobs.models import Run
from core.periods import last_day
from series.models import (
    NO_BASE,
    Entry,
    Feed,
    HeldFigure,
    Outcome,
    Publisher,
    Pull,
    Series,
    StoredFigure,
    nbp,
)
from series.selectors.feeds import active_feeds, routine_feeds, unlicensed_publishers
from series.selectors.figures import standing_entries
from series.selectors.series import with_last_figure

PULL_JOB = "series.pull"

# After a week a request treats a month's figure as missing. A daily one may be a weekend late.
_MONTHLY_GRACE = timedelta(days=7)
_DAILY_GRACE = timedelta(days=4)
# Eurostat carries a month's figure 8 to 15 days after the agency whose day a series gives.
_EUROSTAT_LATER = timedelta(days=15)
# One bad pull mends itself more often than not.
FAILURES_BEFORE_ALERT = 2


def next_expected_on(series: Series, last: date | None, ends_on: date | None = None) -> date | None:
    """None for a series that is empty, has ended, or keeps to no calendar."""
    if last is None:
        return None
    if not series.is_daily:
        following = last_day(series.period_of(last)) + DAY
    elif series.calendar:
        following = series.calendar.add_working_days(last, 1)
    else:
        return None
    ended = following > min(series.ended_on or date.max, ends_on or date.max)
    return None if ended else series.usual_release_on(following)


def is_overdue(series: Series, expected_on: date | None, on: date) -> bool:
    grace = _DAILY_GRACE if series.is_daily else _MONTHLY_GRACE
    return expected_on is not None and on > expected_on + grace and not series.is_made_up


@dataclass(frozen=True)
class Status:
    """Of one feed, or of a series that is only typed or imported."""

    series: Series
    last: StoredFigure | None
    on: date
    feed: Feed | None = None
    pull: Pull | None = None
    waits_for_eurostat: bool = False
    awaits_first_pull: bool = False

    @property
    def expected_on(self) -> date | None:
        ends_on = self.feed.ends_on if self.feed else None
        day = next_expected_on(self.series, self.last.period if self.last else None, ends_on)
        is_later = self.waits_for_eurostat and not self.series.release_day
        return day + _EUROSTAT_LATER if day and is_later else day

    @property
    def is_overdue(self) -> bool:
        # History arrives oldest first, so midway the last pulled figure says nothing.
        is_arriving = self.awaits_first_pull and self.last and self.last.evidence_id
        return not is_arriving and is_overdue(self.series, self.expected_on, self.on)

    @property
    def has_failed(self) -> bool:
        return self.pull is not None and self.pull.outcome != Outcome.DONE

    @property
    def needs_licence(self) -> bool:
        return self.feed is not None and self.feed.publisher in unlicensed_publishers()


def _entries(ids: Iterable[int | None]) -> dict[int, StoredFigure]:
    return StoredFigure.objects.select_related("series").in_bulk([pk for pk in ids if pk])


def _before_first_pull() -> set[int | str]:
    """The series, by id, and the NBP tables, by name, of which a first pull is not over."""
    rows = routine_feeds().annotate(
        tries=Count("pulls"), done=Count("pulls", filter=Q(pulls__outcome=Outcome.DONE))
    )
    unfinished = rows.filter(done=0, tries__lt=FAILURES_BEFORE_ALERT)
    return {series or family for series, family in unfinished.values_list("series", "family")}


def _only_from_eurostat() -> set[int]:
    growing = active_feeds().filter(ends_on=None)
    others = growing.exclude(publisher=Publisher.EUROSTAT).exclude(series=None).values("series")
    rows = growing.filter(publisher=Publisher.EUROSTAT).exclude(series__in=others)
    return set(rows.values_list("series", flat=True))


def feed_statuses(feeds: QuerySet[Feed], on: date) -> list[Status]:
    """In five queries, however many feeds. The euro stands for a whole NBP table."""
    euro = Series.objects.filter(organisation=None, code=Concat(OuterRef("family"), Value("-eur")))
    last = standing_entries().filter(series=OuterRef("leading"), base=OuterRef("stored_base"))
    last = last.exclude(entry=Entry.DATING).order_by("-period", "-number")
    rows = list(
        feeds.select_related("series").annotate(
            leading=Coalesce("series", Subquery(euro.values("pk")), output_field=IntegerField()),
            stored_base=Coalesce("base", NO_BASE, output_field=IntegerField()),
            last_entry=Subquery(last.values("pk")[:1]),
            last_pull=Subquery(Pull.objects.filter(feed=OuterRef("pk")).values("pk")[:1]),
        )
    )
    series = Series.objects.in_bulk([feed.leading for feed in rows])
    entries = _entries(feed.last_entry for feed in rows)
    pulls = Pull.objects.in_bulk([feed.last_pull for feed in rows if feed.last_pull])
    unfinished = _before_first_pull()
    return [
        Status(
            series[row.leading],
            entries.get(row.last_entry),
            on,
            row,
            pulls.get(row.last_pull),
            waits_for_eurostat=row.publisher == Publisher.EUROSTAT,
            awaits_first_pull=(row.series_id or row.family) in unfinished,
        )
        for row in rows
    ]


def series_statuses(rows: QuerySet[Series], on: date) -> list[Status]:
    ids = {series: vars(series)["last_id"] for series in with_last_figure(rows, "id")}
    entries = _entries(ids.values())
    later, unfinished = _only_from_eurostat(), _before_first_pull()
    return [
        Status(
            series,
            entries.get(pk),
            on,
            waits_for_eurostat=series.pk in later,
            awaits_first_pull=(nbp.family_of(series.code) or series.pk) in unfinished,
        )
        for series, pk in ids.items()
    ]


def last_search() -> Pull | None:
    """The last look for the agency's own harmonised index, while it has not been found."""
    return Pull.objects.filter(feed__is_sought=True, feed__is_active=False).first()


def is_offline() -> bool:
    """No publisher could be reached when it was last tried."""
    latest = Pull.objects.filter(feed__in=routine_feeds()).values("feed__publisher")
    rows = Pull.objects.filter(pk__in=latest.annotate(last=Max("pk")).values("last"))
    return set(rows.values_list("outcome", flat=True)) == {Outcome.OFFLINE}


def is_pulling() -> bool:
    return Run.objects.filter(job=PULL_JOB, finished_at=None).exists()


def waiting_figures() -> QuerySet[HeldFigure]:
    return HeldFigure.objects.filter(state=HeldFigure.State.WAITING)


def held_counts() -> dict[int, int]:
    """How many figures of each series wait for an administrator."""
    return dict(waiting_figures().order_by().values_list("series").annotate(count=Count("pk")))
