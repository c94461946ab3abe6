"""A series' level at the start and at the end, whatever the shape of the series."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Annotated

from core.codec import IfAbsent
from core.dates import Month
from core.figures import Figure
from core.money import round_half_up, trimmed
from indexation.rules.conditions import places_of
from indexation.rules.formula.facts import Window
from indexation.rules.formula.terms import MOST_PLACES
from indexation.rules.published import Base, Published

Sources = Mapping[str, Published]  # by the series' code

# A month's mean of dated prices: up to 31 days, each at a price of up to `MOST_PLACES` decimals.
_LARGEST_DIVISOR = 31 * 10**MOST_PLACES
_PRICE_PLACES = 8  # no stored price has more
_ORIGIN = Fraction(100)


@dataclass(frozen=True, slots=True, kw_only=True)
class Level:
    """One side of a ratio: the mean of `figures` or, for relatives, of their running product."""

    value: Fraction
    window: Window | None = None  # None for a typed figure
    figures: tuple[Figure, ...] = ()  # in a mean, a quarter's is here once for each of its months
    places: int = 0  # of the figures as published or typed
    is_relative: bool = False  # each figure is against the period before it
    is_mean: bool = False  # each figure is a month's mean of dated prices
    # Of relatives that end in the period where they start: its figure had to be out, and no more.
    unused: Annotated[Figure | None, IfAbsent(None)] = None

    @property
    def shown(self) -> Decimal:
        return shown(self.value, self.places)


def shown(value: Fraction, keep_places: int = 0) -> Decimal:
    """For reading only: what follows is worked out from the exact value."""
    return trimmed(round_half_up(value, MOST_PLACES), keep_places)


def typed(value: Decimal) -> Level:
    return Level(value=Fraction(value), places=places_of(value))


def _exact(figure: Figure) -> Fraction:
    """A mean arrives cut to Decimal's 28 digits, which could tip a change of exactly 5%."""
    value = Fraction(figure.value)
    is_cut = places_of(figure.value) > MOST_PLACES
    return value.limit_denominator(_LARGEST_DIVISOR) if is_cut else value


def _cited(published: Published, figure: Figure) -> Figure:
    """Under the month, quarter or year for which it was published. Nobody publishes a mean."""
    period = published.history.period_of(Month.of(figure.period))
    value = round_half_up(figure.value, min(places_of(figure.value), MOST_PLACES))
    day = None if published.history.is_mean else figure.published_on
    return replace(figure, period=period, value=value, published_on=day)


def uncut(level: Level, figure: Figure) -> Decimal:
    """A cited figure with the digits that citing a month's mean of dated prices drops."""
    if not level.is_mean:
        return figure.value
    days = Month.of(figure.period).last_day.day
    return trimmed(round_half_up(figure.value * days, _PRICE_PLACES) / days)


def needed_months(published: Published, start: Window | None, end: Window) -> list[Month]:
    """Without `start`, the contract gives that side itself."""
    months = sorted({*(start.months if start else ()), *end.months})
    if not published.history.is_relative:
        return months
    return sorted({*published.history.links(months[0], months[-1]), end.month})


def bases_holding(published: Published, months: list[Month], on: date) -> list[Base]:
    """The one on which the last month first came out, then the newest."""
    own = published.first_base(months[-1])
    ranked = sorted(published.bases, key=lambda base: base != own)
    return [base for base in ranked if all(published.figure(one, base, on) for one in months)]


def last_out(published: Published, on: date) -> Month | None:
    """The last month that is both published and stored."""
    if not published.history.figures:
        return None
    month, first = Month.of(on), Month.of(published.history.figures[0].period)
    while month >= first and not published.any_figure(month, on):
        month -= 1
    return month if month >= first else None


def with_unused(published: Published, end: Level, *, base: Base, on: date) -> Level:
    if end.figures or end.window is None:
        return end
    figure = published.figure(end.window.month, base, on)
    return replace(end, unused=figure and _cited(published, figure))


def level(published: Published, window: Window, *, origin: Month, base: Base, on: date) -> Level:
    """Relatives are multiplied up from 100 in `origin`. The base must hold `needed_months`."""
    history = published.history
    months = history.links(origin, window.month) if history.is_relative else window.months
    found = {month: figure for month in months if (figure := published.figure(month, base, on))}
    if history.is_relative:
        values = [
            math.prod((_exact(found[one]) / 100 for one in found if one <= month), start=_ORIGIN)
            for month in window.months
        ]
    else:
        values = [_exact(found[month]) for month in window.months]
    places = max((places_of(figure.value) for figure in found.values()), default=0)
    return Level(
        value=sum(values, Fraction(0)) / window.length,
        window=window,
        figures=tuple(_cited(published, figure) for figure in found.values()),
        places=0 if history.is_mean else places,
        is_relative=history.is_relative,
        is_mean=history.is_mean,
    )
