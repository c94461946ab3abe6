"""Asks the publishers for what is new. They are asked side by side, so none waits for another."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

from django.db.models import Max
from django.utils import timezone

from core.dates import DAY
from series.models import Feed, Outcome, Pull
from series.publishers import CLIENTS, Fault, Offline, PassingFault, Postponed, Query
from series.selectors.feeds import active_feeds, last_period
from series.services import seeking
from series.services.dialogues import Dialogue, answer, side_by_side
from series.services.needs import most_needed_first
from series.services.official import CHECKED_AGAINST
from series.services.planning import Span, advance, plan
from series.services.replies import Intake, require_base
from series.services.watch import sync_alerts

_PULLS_KEPT = 200

Progress = Callable[[Feed, int, int], None]


def _looked_yesterday(feed: Feed, today: date) -> bool:
    before = feed.pulls.filter(outcome=Outcome.DONE).first()
    return before is not None and timezone.localdate(before.started_at) >= today - DAY


def _require_leave(publisher: str) -> None:
    """A publisher that asked for a long wait is not asked by any process until it is over."""
    waits = Pull.objects.filter(feed__publisher=publisher, retry_at__gt=timezone.now())
    if until := waits.aggregate(last=Max("retry_at"))["last"]:
        raise Postponed(until)


def _query_for(feed: Feed) -> Dialogue[Query]:
    """A name is looked up once, and its code takes its place: labels change, and codes do not."""
    query = Query(feed.dataset, feed.selection, feed.series.span_months if feed.series else 0)
    if query.names:
        query = yield from answer(CLIENTS[feed.publisher].with_codes, query)
        same = Feed.objects.filter(pk=feed.pk, dataset=feed.dataset, selection=feed.selection)
        same.update(selection=query.selection)
        feed.selection = query.selection
    return query


@dataclass
class _FeedPull:
    record: Pull
    query: Query
    new_after: date | None
    unmatched: bool = False
    impossible: Fault | None = None

    def take(self, span: Span) -> Dialogue[bool]:
        """Asks for one span and stores it. Says whether the publisher had any figure."""
        record, (first, last) = self.record, span
        page = yield from answer(CLIENTS[record.feed.publisher].fetch, self.query, first, last)
        intake = Intake(record.feed, page, self.new_after)
        intake.store([figure for figure in page.figures if first <= figure.day <= last])
        record.added += sum(len(change.added) for change in intake.changes)
        record.revised += sum(len(change.revisions) for change in intake.changes)
        record.held += intake.held
        self.unmatched |= page.unmatched
        self.impossible = self.impossible or intake.impossible
        return bool(page.figures)

    def check_base(self, spans: Sequence[Span]) -> Dialogue[None]:
        """Before the first pull stores the years that lead up to it."""
        feed = self.record.feed
        for first, last in spans[1:] if feed.base and not feed.asked_through else ():
            if first.year == feed.base:
                page = yield from answer(CLIENTS[feed.publisher].fetch, self.query, first, last)
                require_base(feed, page.figures)

    def take_all(self, spans: Sequence[Span], progress: Progress | None) -> Dialogue[bool]:
        """Empty replies are taken for the start of a history only once it has begun after them."""
        feed, found = self.record.feed, False
        for done, span in enumerate(spans):
            had_figures = yield from self.take(span)
            if had_figures and not found and not feed.asked_through:
                for earlier in reversed(spans[:done]):
                    if not (yield from self.take(earlier)):
                        break
                advance(feed, spans[0][0], span[1])
            elif feed.asked_through:
                advance(feed, *span)
            found |= had_figures
            if progress:
                progress(feed, done + 1, len(spans))
        return found


@dataclass
class _Round:
    """One pull of several feeds."""

    since: date | None
    scheduled: bool
    progress: Progress | None
    records: list[Pull] = field(default_factory=list)
    # The other feeds of a publisher that is down would only wait for the same silence.
    down: dict[str, Fault] = field(default_factory=dict)

    def of_publisher(self, feeds: Sequence[Feed]) -> Dialogue[None]:
        for feed in feeds:
            record = Pull(organisation_id=feed.organisation_id, feed=feed)
            yield from self._recorded(record, self._pull(record))
            self.records.append(record)
        for feed in feeds:
            if sought := seeking.sought_beside(feed):
                yield from self._seek(sought)

    def _recorded(self, record: Pull, dialogue: Dialogue[None]) -> Dialogue[None]:
        publisher = record.feed.publisher
        try:
            if publisher in self.down:
                raise self.down[publisher]
            _require_leave(publisher)
            yield from dialogue
        except Fault as fault:
            if isinstance(fault, Offline) or (isinstance(fault, PassingFault) and fault.is_silence):
                self.down[publisher] = fault
            record.outcome = Outcome.OFFLINE if isinstance(fault, Offline) else Outcome.FAILED
            record.fault_code, record.fault_values = fault.code, fault.values
            record.retry_at = fault.until if isinstance(fault, Postponed) else None
        record.save()
        old = record.feed.pulls.values_list("pk", flat=True)[_PULLS_KEPT:]
        Pull.objects.filter(pk__in=list(old)).delete()

    def _pull(self, record: Pull) -> Dialogue[None]:
        feed = record.feed
        client, last = CLIENTS[feed.publisher], last_period(feed)
        is_dating = client.dates_releases and _looked_yesterday(feed, timezone.localdate())
        if not (spans := plan(feed, self.since, self.scheduled, last)):
            return
        one = _FeedPull(record, (yield from _query_for(feed)), last if is_dating else None)
        yield from one.check_base(spans)
        found = yield from one.take_all(spans, self.progress)
        if one.impossible:
            raise one.impossible
        if one.unmatched and not found:
            raise Fault("unmatched", code=feed.dataset, text=feed.selection)
        if not found:
            yield from answer(client.confirm, one.query)

    def _seek(self, feed: Feed) -> Dialogue[None]:
        """Eurostat has given the figures, so only a dataset that disagrees fails the pull."""
        looked = feed.pulls.filter(started_at__date=timezone.localdate()).exists()
        if (looked and self.scheduled) or not (stored := seeking.overlap_of(feed)):
            return
        record = Pull(feed=feed)

        def seek_and_pull() -> Dialogue[None]:
            yield from seeking.seek(feed, stored)
            yield from self._pull(record)

        yield from self._recorded(record, seek_and_pull())
        if feed.is_active or record.fault_code == Fault("disagrees").code:
            self.records.append(record)


def _with_witnesses(feeds: Sequence[Feed]) -> set[Feed]:
    codes = [CHECKED_AGAINST.get(feed.code) for feed in feeds if feed.organisation_id is None]
    return {*feeds, *active_feeds().filter(organisation=None, series__code__in=set(codes))}


def pull(
    feeds: Iterable[Feed],
    *,
    since: date | None = None,
    scheduled: bool = False,
    progress: Progress | None = None,
) -> list[Pull]:
    """Each reply is stored whole or not at all, and a pull that broke off goes on next time."""
    asked, by_publisher = list(feeds), defaultdict(list)
    for feed in most_needed_first(_with_witnesses(asked)):
        by_publisher[feed.publisher].append(feed)
    this = _Round(since, scheduled, progress)
    side_by_side([this.of_publisher(its_feeds) for its_feeds in by_publisher.values()])
    sync_alerts(timezone.localdate())
    places = {feed: at for at, feed in enumerate(asked)}
    return sorted(this.records, key=lambda record: places.get(record.feed, len(places)))
