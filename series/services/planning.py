"""Which spans of days a pull asks for."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from django.utils import timezone

from core.dates import DAY, Month
from core.periods import first_day
from series.models import Feed
from series.publishers import CLIENTS, Client
from series.selectors.feeds import gaps

_REVISION_MONTHS = 13
_REVISION_DAYS = timedelta(days=14)

Span = tuple[date, date]


def _first_day(feed: Feed, day: date) -> date:
    return first_day(feed.series.period_of(day)) if feed.series else day


def _routine_start(feed: Feed, last: date | None) -> date:
    """The whole history the first time; afterwards what is new, and a window for revisions."""
    if feed.asked_through is None:
        return feed.starts_on
    reached = min(feed.asked_through, last or date.max)
    if feed.series and not feed.series.is_daily:
        return max(feed.starts_on, (Month.of(reached) - _REVISION_MONTHS).first_day)
    return max(feed.starts_on, reached - _REVISION_DAYS)


def _is_complete(feed: Feed, last: date | None) -> bool:
    """A retired dataset whose last figure is stored has nothing more to give."""
    ends_on = feed.ends_on
    return bool(
        ends_on
        and last
        and last >= _first_day(feed, ends_on)
        and (feed.asked_through or date.min) >= ends_on
    )


def spans_from(
    client: Client, since: date, until: date, missing: Iterable[date] = ()
) -> Iterator[Span]:
    """As few requests as cover the missing periods and then everything from `since`."""
    since, until = client.available(since, until)
    covered = date.min
    for day in missing:
        if covered < day < since and day <= until:
            covered = min(client.reach(day), until)
            yield day, covered
    while (first := max(since, covered + DAY)) <= until:
        covered = min(client.reach(first), until)
        yield first, covered


def plan(feed: Feed, since: date | None, scheduled: bool, last: date | None) -> list[Span]:
    client, today = CLIENTS[feed.publisher], timezone.localdate()
    until = min(today, feed.ends_on or today)
    if since:
        return list(spans_from(client, _first_day(feed, since), until))
    # Some gaps are the publisher's own, so the schedule asks for them only once a day.
    missing = [] if scheduled and feed.gaps_asked_on == today else gaps(feed)
    Feed.objects.filter(pk=feed.pk).update(gaps_asked_on=today)
    start = until + DAY if _is_complete(feed, last) else _routine_start(feed, last)
    first = start if start > until else _first_day(feed, start)
    return list(spans_from(client, first, until, missing))


def advance(feed: Feed, first: date, last: date) -> None:
    """Notes how far the history has been asked for without a break."""
    reached = feed.asked_through or feed.starts_on - DAY
    if first <= reached + DAY and last > reached:
        feed.asked_through = last
        # An administrator may have pointed the feed elsewhere meanwhile.
        same = Feed.objects.filter(pk=feed.pk, dataset=feed.dataset, selection=feed.selection)
        same.update(asked_through=last)
