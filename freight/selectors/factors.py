"""Our own calculation of a scheme's factors, and the factors as published."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import Any

from django.db.models import QuerySet

from core.codec import dump
from core.dates import Month
from freight.models import CurrencyTerms, Factor, FuelRate, Scheme
from freight.rules.factor import MonthFactor, month_factor, needs_base_year
from freight.selectors.tables import tables_for
from series.selectors import find_series, nbp_series_code


def terms_in(month: Month, history: Sequence[CurrencyTerms]) -> CurrencyTerms | None:
    """`history` is one currency's terms, oldest first."""
    return next((row for row in reversed(history) if row.from_month <= month.first_day), None)


def own_factors(
    scheme: Scheme, currency: str, months: Collection[Month]
) -> dict[Month, MonthFactor]:
    """From the tables as they now stand. A month before the currency's first terms is left out."""
    history = list(scheme.terms.filter(currency=currency).select_related("series"))
    found = {}
    for row, group in groupby(sorted(months), lambda month: terms_in(month, history)):
        if row is not None:
            span, terms = list(group), row.for_rules(scheme)
            series = row.series or find_series(nbp_series_code(scheme.rate, currency))
            base_year = needs_base_year(currency, terms)
            tables = tables_for(series, currency, span[0], span[-1], base_year=base_year)
            for month in span:
                found[month] = month_factor(
                    currency=currency, month=month, terms=terms, tables=tables
                )
    return found


def own_factor(factor: Factor) -> MonthFactor | None:
    month = Month.of(factor.month)
    return own_factors(factor.scheme, factor.currency, [month]).get(month)


def daily_rates(own: MonthFactor) -> list[dict[str, str]]:
    days = [{"on": d.on, "table_on": d.figure.period, "rate": d.figure.value} for d in own.days]
    return list(dump(days))


@dataclass(frozen=True)
class Working:
    steps: Sequence[Any] = ()
    days: Sequence[dict[str, str]] = ()
    missing_days: Sequence[date] = ()


def working_of(factor: Factor) -> Working:
    """As it was when we published the factor; otherwise from the tables as they now stand."""
    if factor.publication and factor.publication.steps:
        return Working(factor.publication.steps, factor.publication.days)
    own = own_factor(factor)
    return Working(dump(own.steps), daily_rates(own), own.missing) if own else Working()


def published_factors(scheme: Scheme) -> QuerySet[Factor]:
    return scheme.factors.exclude(publication=None)


def standing_fuel_rates() -> QuerySet[FuelRate]:
    return FuelRate.objects.filter(replacement=None)
