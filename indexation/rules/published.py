"""Which figures a request may see: those out by its date, as they stood then."""

from collections.abc import Hashable, Iterable, Mapping
from copy import copy
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import reduce
from typing import Any

from core.dates import DAY, Month, months_through
from core.figures import Figure, MonthlyHistory
from indexation.rules.results import month_of
from indexation.rules.terms import Release

WEEK = timedelta(days=7)
ENTERED = "typed"  # the source of a figure that was entered for one request

Base = int | None


@dataclass(frozen=True, slots=True)
class Latest:
    """The last month out by some day. With `missing`, it should be stored and is not.

    `awaited` is a later month that is probably out too, and is not stored.
    """

    month: Month
    missing: bool
    doubt: Release | None
    awaited: Release | None = None


class Published:
    """A series' history, indexed once so that any number of contracts can be checked on it.

    `current_base` is the base that the publisher now uses, whether or not it is stored.
    """

    def __init__(self, history: MonthlyHistory, current_base: Base = None) -> None:
        self.history, self.current_base = history, current_base
        self._versions: dict[Month, dict[Base, list[Figure]]] = {}
        for figure in history.figures:
            by_base = self._versions.setdefault(month_of(figure), {})
            by_base.setdefault(figure.base, []).append(figure)
        bases = {figure.base for figure in history.figures}
        self.bases = sorted(bases, key=lambda base: base or 0, reverse=True)
        self._years = sorted(filter(None, bases | {current_base}), reverse=True)
        self._releases = {month: self._first_release(month) for month in self._versions}
        self._latest: dict[tuple[date, date], Latest] = {}
        self._next_change: dict[date, date] = {}
        # For a rule to keep what many contracts have in common, as long as these figures live.
        self.shared: dict[Hashable, Any] = {}
        self.others: Mapping[str, Published] = {}

    def alongside(self, others: Mapping[str, "Published"]) -> "Published":
        """The same figures, with the other series that a clause reads, by their codes."""
        joined = copy(self)
        joined.others = others
        return joined

    def confirming(self, release: Release | None) -> "Published":
        """The same figures, with one estimated day taken as known.

        A day or a figure that the store has since learned takes the place of the one given.
        """
        if release is None:
            return self
        if (code := release.series) in self.others:
            return self.alongside({**self.others, code: self.others[code].confirming(release)})
        if code not in ("", self.history.series) or self.release(release.month)[1]:
            return self
        history, period = self.history, self.history.period_of(release.month)
        months = list(months_through(Month.of(period.first_day), Month.of(period.last_day)))
        if release.value is not None and not self.holds(release.month):
            base = self.base_for(release.month)
            entered = [
                Figure(history.series, month, release.value, base, release.on, True, ENTERED)
                for month in months
            ]
            figures = sorted((*history.figures, *entered), key=month_of)
            history = replace(history, figures=tuple(figures))
        confirmed = Published(history, self.current_base).alongside(self.others)
        confirmed._releases |= {month: day for month, day in self._releases.items() if day[1]}
        confirmed._releases |= dict.fromkeys(months, (release.on, True))
        return confirmed

    def confirming_all(self, releases: Iterable[Release]) -> "Published":
        return reduce(Published.confirming, releases, self)

    def of(self, code: str) -> "Published":
        """One of `others` or, without a code, the clause's own series."""
        return self.others[code] if code else self

    @property
    def release_days(self) -> set[date]:
        """On which a stored month came out."""
        return {self._releases[month][0] for month in self._versions}

    def holds(self, month: Month) -> bool:
        return month in self._versions

    def base_for(self, month: Month) -> Base:
        """The base on which a month that is not stored is asked for."""
        return self.first_base(month) or next(iter(self.bases), None)

    def first_base(self, month: Month) -> Base:
        """The base on which a month first came out: 2025 = 100 from January 2026's figure."""
        return next((year for year in self._years if year < month.year), None)

    def _first_release(self, month: Month) -> tuple[date, bool]:
        firsts = {base: versions[0] for base, versions in self._versions[month].items()}
        original = firsts.get(self.first_base(month))
        # A known day on another base dates the month too, unless it is that of a later rebasing.
        candidates = [original] if original and original.published_known else firsts.values()
        usual = self.estimated_on(month)
        known = [
            figure.published_on
            for figure in candidates
            if figure.published_known
            and figure.published_on
            and (figure is original or len(firsts) == 1 or figure.published_on <= usual + 2 * WEEK)
        ]
        return (min(known), True) if known else (usual, False)

    def estimated_on(self, month: Month) -> date:
        return self.history.estimated_on(month)

    def release(self, month: Month) -> tuple[date, bool]:
        """The day on which a month came out or is expected, and whether that day is known."""
        return self._releases.get(month) or (self.estimated_on(month), False)

    def figure(self, month: Month, base: Base, on: date) -> Figure | None:
        """As it stood on that day, if it was out."""
        versions = self._versions.get(month, {}).get(base)
        released_on, known = self.release(month)
        if not versions or released_on > on:
            return None
        for revision in versions[:0:-1]:
            if revision.published_on and revision.published_on <= on:
                return revision
        first = versions[0]
        if first.published_known and first.published_on:
            return first if first.published_on <= on else None
        if (first.published_on, False) == (released_on, known):
            return first
        return replace(first, published_on=released_on, published_known=known)

    def any_figure(self, month: Month, on: date) -> Figure | None:
        """On the base on which it first came out, or else on the newest that has it."""
        found = (self.figure(month, base, on) for base in (self.first_base(month), *self.bases))
        return next(filter(None, found), None)

    def pairs(self, start: Month, end: Month, on: date) -> list[tuple[Figure, Figure]]:
        """Both months on each base that holds them: the end month's own first, then the newest."""
        own = self.first_base(end)
        return [
            (first, last)
            for base in sorted(self.bases, key=lambda base: base != own)
            if (first := self.figure(start, base, on)) and (last := self.figure(end, base, on))
        ]

    def latest(self, out_by: date, on: date) -> Latest:
        """The last month published by `out_by`, for a request made `on` that day or later."""
        if (out_by, on) not in self._latest:
            self._latest[out_by, on] = self._find_latest(out_by, on)
        return self._latest[out_by, on]

    def _find_latest(self, out_by: date, on: date) -> Latest:
        month, doubt, awaited = Month.of(out_by), None, None
        while True:
            day, known = self.release(month)
            if not known and abs(day - out_by) <= WEEK:
                doubt = doubt or Release(month, day)
            if day <= out_by and self.holds(month):
                return Latest(month, False, doubt, awaited)
            if day <= out_by and (known or on > day + WEEK):
                return Latest(month, True, None)
            if day <= out_by:
                doubt = awaited = Release(month, day)
            month -= 1

    def next_change_after(self, on: date) -> date:
        """The first later day on which a request could see something else, with nothing added."""
        if on not in self._next_change:
            days = [(Month.of(on) + 1).first_day]
            days += [figure.published_on for figure in self.history.figures if figure.published_on]
            for back in range(4 + 2 * self.history.span_months):
                day, known = self.release(Month.of(on) - back)
                days += [day] if known else [day - WEEK, day, day + WEEK + DAY]
            self._next_change[on] = min(day for day in days if day > on)
        others = (other.next_change_after(on) for other in self.others.values())
        return min([self._next_change[on], *others])
