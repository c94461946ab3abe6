"""Choosing where a series is pulled from, and asking for a pull."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import TypedDict, Unpack

from django.core.cache import cache
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import events, races
from core.approvals.descriptions import Description, edits
from core.dates import Month
from core.jobs import runs
from core.models import Role, User
from core.tables import folded
from series.models import Feed, Frequency, Kind, Publisher, Series
from series.models.series import SPAN_MONTHS
from series.publishers import CLIENTS, Dataset, Fault, Page, Query
from series.selectors.status import PULL_JOB
from series.services.approval import by_two, changes_figures
from series.services.own import SeriesFields
from series.services.permissions import require_writer
from series.services.planning import spans_from

# The publishers of which an administrator can add any series.
OPEN_PUBLISHERS = (Publisher.EUROSTAT, Publisher.OSP)
PULLED_KINDS = (Kind.INDEX, Kind.INFLATION, Kind.PRICE)

_SOURCE = ("publisher", "dataset", "selection", "base", "starts_on", "ends_on")
_PREVIEW_MONTHS = 12
_CATALOGUE_SECONDS = 3600
# Until somebody sets the publisher's own. A month's figure has the model's default.
_RELEASE_DAYS = {Frequency.QUARTERLY.value: 60, Frequency.YEARLY.value: 90}


class FeedFields(TypedDict, total=False):
    publisher: str
    dataset: str
    selection: str
    base: int | None
    starts_on: date
    ends_on: date | None
    is_active: bool


def request_pull(*, feeds: Iterable[Feed], by: User) -> None:
    """A pull stores only what the publisher says, so any officer may ask for one."""
    by.require(Role.OFFICER)
    chosen = [feed for feed in feeds if feed.organisation_id in (None, by.organisation_id)]
    if not chosen:
        raise ValidationError(_("No publisher is asked for this series. Import it from a file."))
    publishers = sorted({feed.publisher for feed in chosen})
    runs.start(PULL_JOB, only=publishers, feeds=sorted(feed.pk for feed in chosen))


def search_catalogue(*, publisher: str, words: str, by: User) -> list[Dataset]:
    """The datasets whose code or title holds every word, whatever its accents. Raises `Fault`."""
    by.require(Role.ADMINISTRATOR)
    key = f"series.catalogue.{publisher}"
    if (catalogue := cache.get(key)) is None:
        cache.set(key, catalogue := CLIENTS[publisher].catalogue(), _CATALOGUE_SECONDS)
    wanted = folded(words).split()
    texts = ((dataset, folded(f"{dataset.code} {dataset.title}")) for dataset in catalogue)
    return [dataset for dataset, text in texts if all(word in text for word in wanted)]


def preview(*, feed: Feed, by: User, frequency: str = Frequency.MONTHLY) -> Page:
    """The last figures, straight from the publisher. Stores nothing. Raises `Fault`."""
    by.require(Role.ADMINISTRATOR)
    feed.clean_fields(exclude=["series", "asked_through", "gaps_asked_on"])
    feed.clean()
    client, span = CLIENTS[feed.publisher], SPAN_MONTHS.get(frequency, 1)
    query = client.with_codes(Query(feed.dataset, feed.selection, span))
    until = min(timezone.localdate(), feed.ends_on or timezone.localdate())
    # A quarter or a year comes out long after it began.
    since = (Month.of(until) - _PREVIEW_MONTHS - 2 * (span - 1)).first_day
    pages = [client.fetch(query, first, last) for first, last in spans_from(client, since, until)]
    figures = {figure.day: figure for page in pages for figure in page.figures}
    if not figures:
        if any(page.unmatched for page in pages):
            raise Fault("unmatched", code=feed.dataset, text=feed.selection)
        client.confirm(query)
        raise Fault("nothing_recent", code=feed.dataset)
    return replace(pages[-1], figures=[figures[day] for day in sorted(figures)])


def _describe_source(*, series: Series, feed: Feed, by: User) -> Description:
    old = series.feeds.filter(base=feed.base, is_active=True).last()
    new = {name: getattr(feed, name) for name in _SOURCE}
    return Description(series, edits(old or feed, new, is_new=not old))


@by_two("series.set-feed", gettext_lazy("Change where a series is pulled from"), _describe_source)
@transaction.atomic
def set_feed(*, series: Series, feed: Feed, by: User) -> Feed:
    """Takes the place of the series' feed on the same base, and starts the first pull."""
    require_writer(by, series.organisation_id, Role.ADMINISTRATOR)
    changes_figures(series, by)
    return _attach(series, feed, by)


def can_be_pulled(series: Series) -> bool:
    return not (series.is_daily or series.is_made_up or series.kind == Kind.RELATIVE)


def _attach(series: Series, feed: Feed, by: User) -> Feed:
    if not can_be_pulled(series):
        raise ValidationError(_("These publishers have no series of this kind and frequency."))
    if bool(feed.base) != (series.kind == Kind.INDEX):
        text = _("Only an index has a base year.") if feed.base else _("Say which year equals 100.")
        raise ValidationError({"base": text})
    feed.series, feed.organisation = series, series.organisation
    feed.full_clean(exclude=["asked_through", "gaps_asked_on"])
    series.feeds.filter(base=feed.base).update(is_active=False, is_sought=False)
    feed.save()
    if feed.base and feed.base > (series.base or 0):
        series.base = feed.base
        series.save(update_fields=["base"])
    if not series.is_official:
        events.record(series, "core.added", by=by, name=str(feed))
    request_pull(feeds=[feed], by=by)
    return feed


@transaction.atomic
def add_pulled_series(
    *, feed: Feed, by: User, shared: bool = False, **fields: Unpack[SeriesFields]
) -> Series:
    """A `shared` series is official: every organisation sees it."""
    series = Series(organisation=None if shared else by.organisation, **fields)
    require_writer(by, series.organisation_id, Role.ADMINISTRATOR)
    return add_with_feed(series, feed, by)


def add_with_feed(series: Series, feed: Feed, by: User) -> Series:
    """For services, which open the transaction and check the role."""
    series.release_day = series.release_day or _RELEASE_DAYS.get(series.frequency)
    races.save_checked(series, series.full_clean)
    _attach(series, feed, by)
    return series


def _describe_edit(*, feed: Feed, by: User, **fields: Unpack[FeedFields]) -> Description:
    return Description(feed.series, edits(feed, fields))


@by_two("series.change-feed", gettext_lazy("Change where a series is pulled from"), _describe_edit)
@transaction.atomic
def change_feed(*, feed: Feed, by: User, **fields: Unpack[FeedFields]) -> Feed:
    require_writer(by, feed.organisation_id, Role.ADMINISTRATOR)
    feed = Feed.objects.select_for_update().get(pk=feed.pk)
    changed = {name: value for name, value in fields.items() if getattr(feed, name) != value}
    for name, value in changed.items():
        setattr(feed, name, value)
    feed.full_clean(exclude=["series", "asked_through", "gaps_asked_on"])
    feed.save()
    if {"dataset", "selection", "starts_on"}.intersection(changed):
        start_anew(feed)
    if changed and feed.series and feed.organisation_id:
        changes_figures(feed.series, by)
        events.record_change(feed, feed, changed, by=by)
    return feed


def start_anew(feed: Feed) -> None:
    """After an edit of what a feed points at, its history and its earlier pulls say nothing."""
    Feed.objects.filter(pk=feed.pk).update(asked_through=None)
    feed.pulls.all().delete()
