"""Finding a publisher's sub-index by its name, and following it."""

from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import date
from itertools import count

from django.core.cache import cache
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils import timezone, translation
from django.utils.text import slugify
from django.utils.translation import gettext as _

from core.dates import Month
from core.models import Role, User
from core.tables import folded
from series.models import Feed, Series
from series.publishers import CLIENTS, Fault, Member, Query
from series.selectors import find_series, visible_series
from series.selectors.feeds import active_feeds
from series.services.feeds import add_with_feed
from series.services.tables import TABLES, PublishedTable

_KEPT_SECONDS = 24 * 3600
_MONTHS_LOOKED_BACK = 3
_HISTORY_FROM = date(2015, 1, 1)
_ENDING = 2  # letters, which Lithuanian and Polish change with the case


@dataclass(frozen=True, slots=True)
class SubIndex:
    table: PublishedTable
    member: Member
    series: Series | None = None  # the one that follows it already

    @property
    def name(self) -> str:
        """In the reader's language where the publisher gives it."""
        names = self.member.names
        return names.get((translation.get_language() or "en")[:2]) or names["en"]


@dataclass(frozen=True, slots=True)
class Unsearched:
    table: PublishedTable
    fault: Fault


@dataclass(frozen=True, slots=True)
class Found:
    held: Sequence[Series]
    sub_indices: Sequence[SubIndex]
    unsearched: Sequence[Unsearched]


def _members(table: PublishedTable, today: date) -> list[Member]:
    key = f"series.members.{table.key}"
    members: list[Member] | None = cache.get(key)
    if not members:
        query = Query(table.dataset, table.selection, table.span_months)
        since = (Month.of(today) - _MONTHS_LOOKED_BACK * table.span_months).first_day
        members = CLIENTS[table.publisher].members(query, since, today)
        cache.set(key, members, _KEPT_SECONDS)
    return members


def _holds(words: Sequence[str], texts: Iterable[object]) -> bool:
    text = folded(" ".join(map(str, texts)))
    return all(word in text for word in words)


def _stem(word: str) -> str:
    return word[:-_ENDING] if word.isalpha() and len(word) > 5 else word


def _follower(table: PublishedTable, member: Member, feeds: Iterable[Feed]) -> Series | None:
    codes = Query(table.dataset, member.selection).named_codes
    for feed in (feed for feed in feeds if feed.dataset == table.dataset):
        query = Query(feed.dataset, feed.selection)
        if (
            query.named_codes.items() <= codes.items()
            and set(query.lone_codes) <= set(codes.values())
            and member.labels.issuperset(query.names)
        ):
            return feed.series
    return None


def _feeds_of(user: User) -> list[Feed]:
    return list(active_feeds().filter(Q(organisation=None) | Q(organisation=user.organisation_id)))


def find_sub_indices(*, words: str, by: User) -> Found:
    """What holds every word, in any language and whatever its accents and endings."""
    by.require(Role.OFFICER)
    wanted = [_stem(word) for word in folded(words).split()]
    if not wanted:
        raise ValidationError({"words": _("Write a word of the name.")})
    with ThreadPoolExecutor(len(TABLES)) as pool:
        today = timezone.localdate()
        replies = [(table, pool.submit(_members, table, today)) for table in TABLES.values()]
    feeds, found, faults = _feeds_of(by), [], []
    for table, reply in replies:
        try:
            members = reply.result()
        except Fault as fault:
            faults.append(Unsearched(table, fault))
            continue
        found += [
            SubIndex(table, member, _follower(table, member, feeds))
            for member in members
            if _holds(wanted, [table.title, *member.names.values()])
        ]
    # A word of its own name says more than a word of its table's.
    found.sort(key=lambda one: not _holds(wanted, one.member.names.values()))
    rows = visible_series(by.organisation_id)
    held = [series for series in rows if _holds(wanted, [series.title, series.name, series.code])]
    return Found(held, found, faults)


def _free_code(table: PublishedTable, member: Member, by: User) -> str:
    start = slugify(f"{table.key} {folded(member.names['en'])}")[:45].rstrip("-")
    codes = (f"{start}-{number}" if number > 1 else start for number in count(1))
    return next(code for code in codes if not find_series(code, by.organisation_id))


def follow(*, table: str, selection: str, by: User) -> Series:
    """Gives the series that follows it, adding one of the organisation's own if there is none.

    An officer may, since only a series that the publisher lists can be chosen. Raises `Fault`.
    """
    by.require(Role.OFFICER)
    chosen = TABLES.get(table)
    members = _members(chosen, timezone.localdate()) if chosen else []
    member = next((one for one in members if one.selection == selection), None)
    if not (chosen and member):
        raise ValidationError(_("The publisher no longer lists this series. Search again."))
    with transaction.atomic():
        if series := _follower(chosen, member, _feeds_of(by)):
            return series
        series = Series(
            organisation=by.organisation,
            code=_free_code(chosen, member, by),
            name=f"{chosen.title}: {SubIndex(chosen, member).name}"[:200],
            **chosen.fields,
        )
        feed = Feed(
            publisher=chosen.publisher,
            dataset=chosen.dataset,
            selection=selection,
            base=chosen.fields.get("base"),
            starts_on=_HISTORY_FROM,
        )
        return add_with_feed(series, feed, by)
