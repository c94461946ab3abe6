"""Asks the publishers for what is new. They are asked side by side, so none waits for another."""

from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from datetime import date, timedelta
from functools import partial
from typing import Any

from django.utils import timezone

from core.dates import DAY, Month
from series.models import Feed, Outcome, Pull
from series.publishers import CLIENTS, Client, Fault, Offline, Page, PassingFault, Query
from series.selectors.feeds import gaps, last_period
from series.services.replies import Intake
from series.services.watch import sync_alerts

_REVISION_MONTHS = 13
_REVISION_DAYS = timedelta(days=14)
_PULLS_KEPT = 200

Span = tuple[date, date]
Progress = Callable[[Feed, int, int], None]
# Yields a call to a publisher and is sent its future. Only those calls leave the calling thread.
Dialogue = Generator[Callable[[], Any], "Future[Any]", None]


def _is_monthly(feed: Feed) -> bool:
    return feed.series is not None and feed.series.is_monthly


def _first_day(feed: Feed, day: date) -> date:
    return Month.of(day).first_day if _is_monthly(feed) else day


def _routine_start(feed: Feed, last: date | None) -> date:
    """The whole history the first time; afterwards what is new, and a window for revisions."""
    if feed.asked_through is None:
        return feed.starts_on
    reached = min(feed.asked_through, last or date.max)
    if _is_monthly(feed):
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


def _spans(client: Client, missing: Iterable[date], since: date, until: date) -> Iterator[Span]:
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


def _looked_yesterday(feed: Feed, today: date) -> bool:
    before = feed.pulls.filter(outcome=Outcome.DONE).first()
    return before is not None and timezone.localdate(before.started_at) >= today - DAY


def _advance(feed: Feed, first: date, last: date) -> None:
    reached = feed.asked_through or feed.starts_on - DAY
    if first <= reached + DAY and last > reached:
        feed.asked_through = last
        # An administrator may have pointed the feed elsewhere meanwhile.
        same = Feed.objects.filter(pk=feed.pk, dataset=feed.dataset, selection=feed.selection)
        same.update(asked_through=last)


def _plan(feed: Feed, since: date | None, scheduled: bool, last: date | None) -> list[Span]:
    today = timezone.localdate()
    until = min(today, feed.ends_on or today)
    if since:
        return list(_spans(CLIENTS[feed.publisher], [], _first_day(feed, since), until))
    # Some gaps are the publisher's own, so the schedule asks for them only once a day.
    missing = [] if scheduled and feed.gaps_asked_on == today else gaps(feed)
    Feed.objects.filter(pk=feed.pk).update(gaps_asked_on=today)
    start = until + DAY if _is_complete(feed, last) else _routine_start(feed, last)
    first = start if start > until else _first_day(feed, start)
    return list(_spans(CLIENTS[feed.publisher], missing, first, until))


def _pull_feed(
    record: Pull, since: date | None, scheduled: bool, progress: Progress | None
) -> Dialogue:
    feed, today = record.feed, timezone.localdate()
    client, query = CLIENTS[feed.publisher], Query(feed.dataset, feed.selection)
    last = last_period(feed)
    new_after = last if client.dates_releases and _looked_yesterday(feed, today) else None
    spans = _plan(feed, since, scheduled, last)
    found, unmatched, impossible = False, False, None
    for done, (first, until) in enumerate(spans, 1):
        page: Page = (yield partial(client.fetch, query, first, until)).result()
        intake = Intake(feed, page, new_after)
        intake.store([figure for figure in page.figures if first <= figure.day <= until])
        record.added += sum(len(change.added) for change in intake.changes)
        record.revised += sum(len(change.revisions) for change in intake.changes)
        record.held += intake.held
        found, unmatched = found or bool(page.figures), unmatched or page.unmatched
        impossible = impossible or intake.impossible
        _advance(feed, first, until)
        if progress:
            progress(feed, done, len(spans))
    if impossible:
        raise impossible
    if unmatched and not found:
        raise Fault("unmatched", code=feed.dataset, text=feed.selection)
    if spans and not found:
        (yield partial(client.confirm, query)).result()


def _pull_publisher(
    records: Sequence[Pull], since: date | None, scheduled: bool, progress: Progress | None
) -> Dialogue:
    down: Fault | None = None
    for record in records:
        fault = down
        if not down:
            try:
                yield from _pull_feed(record, since, scheduled, progress)
            except Fault as error:
                fault = error
        # Its other feeds would only wait for the same silence.
        if isinstance(fault, Offline) or (isinstance(fault, PassingFault) and fault.is_silence):
            down = fault
        if fault:
            record.outcome = Outcome.OFFLINE if isinstance(fault, Offline) else Outcome.FAILED
            record.fault_code, record.fault_values = fault.code, fault.values
        record.save()
        old = record.feed.pulls.values_list("pk", flat=True)[_PULLS_KEPT:]
        Pull.objects.filter(pk__in=list(old)).delete()


def _side_by_side(dialogues: Iterable[Dialogue]) -> None:
    with ThreadPoolExecutor(len(CLIENTS)) as pool:
        waiting: dict[Future[Any], Dialogue] = {}

        def resume(dialogue: Dialogue, answer: "Future[Any] | None") -> None:
            try:
                call = dialogue.send(answer) if answer else next(dialogue)
            except StopIteration:
                return
            waiting[pool.submit(call)] = dialogue

        for dialogue in dialogues:
            resume(dialogue, None)
        while waiting:
            for answer in wait(waiting, return_when=FIRST_COMPLETED).done:
                resume(waiting.pop(answer), answer)


def pull(
    feeds: Iterable[Feed],
    *,
    since: date | None = None,
    scheduled: bool = False,
    progress: Progress | None = None,
) -> list[Pull]:
    """Each reply is stored whole or not at all, and a pull that broke off goes on next time."""
    records = [Pull(organisation_id=feed.organisation_id, feed=feed) for feed in feeds]
    by_publisher = defaultdict(list)
    for record in records:
        by_publisher[record.feed.publisher].append(record)
    _side_by_side(
        _pull_publisher(its_records, since, scheduled, progress)
        for its_records in by_publisher.values()
    )
    sync_alerts(timezone.localdate())
    return records
