"""Stores what one reply brought, in one transaction."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

from django.db import transaction
from django.utils import timezone

from core.dates import Month
from core.money import round_half_up
from series.models import Evidence, Feed, Publisher, Series
from series.publishers import Fault, Page
from series.rules.observations import Observation
from series.selectors.figures import daily_values, versions
from series.selectors.series import find_series
from series.services import holding
from series.services.checks import faults
from series.services.listeners import Change, announce
from series.services.official import CHECKED_AGAINST, nbp_series
from series.services.plausibility import mean_against_base, month_at_odds
from series.services.store import Origin, append, entry_for, key_of, lock


def require_base(feed: Feed, figures: Iterable[Observation]) -> None:
    if feed.base and (mean := mean_against_base(figures, feed.base)):
        raise Fault("wrong_base", base=feed.base, mean=str(round_half_up(mean, 1)))


def _require_chain(series: Series, figures: Sequence[Observation]) -> None:
    """Nothing in a reply shows for sure that it compares each month with the one before."""
    code = CHECKED_AGAINST.get(series.code) if series.is_official else None
    if not (code and figures and (witness := find_series(code))):
        return
    pulled = {Month.of(figure.day): figure.value for figure in figures}
    stored = {Month.of(day): value for day, value in daily_values(series).items()}
    annual = daily_values(witness, min(pulled).first_day, (max(pulled) + 11).first_day)
    percents = {Month.of(day): value for day, value in annual.items()}
    if month := month_at_odds(stored | pulled, percents):
        raise Fault("unchained", code=witness.code, text=str(month))


def _gives_way(feed: Feed) -> bool:
    """Beside the agency that the clauses name, Eurostat only fills in what is missing."""
    beside = Feed.objects.filter(series=feed.series_id, base=feed.base, is_active=True)
    return feed.publisher == Publisher.EUROSTAT and beside.filter(publisher=Publisher.OSP).exists()


@dataclass
class Intake:
    feed: Feed
    page: Page
    # A figure after this period was not there yesterday, so today is its publication day.
    new_after: date | None = None
    changes: list[Change] = field(default_factory=list)
    held: int = 0
    impossible: Fault | None = None

    @cached_property
    def origin(self) -> Origin:
        """Made on first use, so that only a reply with something new is kept."""
        reply, owner = self.page.reply, self.feed.organisation_id
        evidence = Evidence.keep(reply.content, url=reply.url, organisation_id=owner)
        return Origin(self.feed.publisher, evidence=evidence)

    @transaction.atomic
    def store(self, figures: Sequence[Observation]) -> None:
        by_currency = defaultdict(list)
        for figure in figures:
            by_currency[figure.currency].append(replace(figure, base=self.feed.base))
        for currency in sorted(by_currency):
            series = self.feed.series or nbp_series(self.feed.family, currency)
            if possible := self._possible(series, by_currency[currency]):
                self._store_series(series, possible)
        announce(self.changes)

    def _possible(self, series: Series, figures: Sequence[Observation]) -> list[Observation]:
        """One impossible figure is reported, and does not keep the rest of a table out."""
        kept: dict[date, Observation] = {}
        for figure in figures:
            where = f"{series.code}, {figure.period}: {figure.value}"
            if faults(series, figure):
                self.impossible = Fault("impossible", text=where)
            elif kept.setdefault(figure.day, figure).value != figure.value:
                raise Fault("twice", text=where)
        require_base(self.feed, kept.values())
        _require_chain(series, list(kept.values()))
        return list(kept.values())

    def _store_series(self, series: Series, figures: Sequence[Observation]) -> None:
        lock(series)
        days = [figure.day for figure in figures]
        known = versions(series, min(days), max(days))
        if _gives_way(self.feed):
            figures = [figure for figure in figures if key_of(figure) not in known]
        if not figures:
            return
        dated = []
        for figure in figures:
            history = known.get(key_of(figure))
            # A revision is dated when first seen, and a later update of the dataset does not
            # move a day that is known.
            if history and (history[-1].published_known or history[-1].value != figure.value):
                figure = replace(figure, published_on=None)
            elif not history and self.new_after and figure.day > self.new_after:
                figure = replace(figure, published_on=figure.published_on or timezone.localdate())
            dated.append(figure)
        believed, suspects = holding.sift(series, dated)
        holding.drop_superseded(series, believed)
        if news := [item for item in believed if entry_for(item, known.get(key_of(item), []))]:
            self.changes.append(append(series, news, self.origin))
        if suspects := holding.not_yet_held(series, suspects):
            holding.hold(series, suspects, self.origin)
            self.held += len(suspects)
