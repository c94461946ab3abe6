"""Tells a mix-up of base or unit from a real movement."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal

from core.dates import Month, months_through
from core.periods import last_day
from series.models import Kind
from series.rules.observations import Observation

# For each kind: the largest believable step between neighbours, and what each month between them
# adds. Percentages move by points; everything else by the ratio of the larger to the smaller.
_POINTS = {
    Kind.INFLATION.value: (Decimal(15), Decimal(1)),
    Kind.INTEREST_RATE.value: (Decimal("1.5"), Decimal("0.5")),
}
_RATIOS = {
    Kind.INDEX.value: (Decimal("1.2"), Decimal("0.02")),
    Kind.RELATIVE.value: (Decimal("1.2"), Decimal("0.01")),
    # The hryvnia really moved 1.56 times in a day, and a mix-up of units is ten times or more.
    Kind.EXCHANGE_RATE.value: (Decimal(2), Decimal("0.05")),
    Kind.PRICE.value: (Decimal("1.5"), Decimal("0.05")),
}
# Thirteen figures rounded to one decimal cannot differ by more points than this.
_CHAIN_ROUNDING = Decimal(1)


def is_jump(kind: str, one: Decimal, other: Decimal, months_between: int = 0) -> bool:
    if kind in _POINTS:
        step, drift = _POINTS[kind]
        return abs(one - other) > step + drift * months_between
    step, drift = _RATIOS[kind]
    return max(one, other) > min(one, other) * (step + drift * months_between)


def yearly_means(figures: Iterable[Observation]) -> dict[int, Decimal]:
    """For each year of which all twelve months are there."""
    years: dict[int, dict[Month, Decimal]] = defaultdict(dict)
    for figure in figures:
        for month in months_through(Month.of(figure.day), Month.of(last_day(figure.period))):
            years[month.year][month] = figure.value
    return {
        year: sum(months.values(), Decimal(0)) / 12
        for year, months in years.items()
        if len(months) == 12
    }


def mean_against_base(figures: Iterable[Observation], base: int) -> Decimal | None:
    """The base year averages 100 by definition. Gives its mean where that is far from so."""
    mean = yearly_means(figures).get(base)
    return mean if mean and is_jump(Kind.INDEX, mean, Decimal(100)) else None


def month_at_odds(
    relatives: Mapping[Month, Decimal], annual_percent: Mapping[Month, Decimal]
) -> Month | None:
    """The first month whose last twelve relatives do not multiply up to its annual change."""
    for month, percent in sorted(annual_percent.items()):
        links = [relatives.get(each) for each in months_through(month - 11, month)]
        if all(links):
            chained = math.prod(link / 100 for link in links if link)
            if abs(chained * 100 - 100 - percent) > _CHAIN_ROUNDING:
                return month
    return None
