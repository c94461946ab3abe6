"""Exchange rates from the store, as the rules take them."""

from datetime import date

from core.calendars import POLAND
from core.dates import Month
from freight.rules.averages import Tables
from freight.rules.factor import BASE_YEAR
from series.models import Series
from series.selectors import current_figures, nbp_quoting_unit


def tables_for(
    series: Series | None, currency: str, first: Month, last: Month, *, base_year: bool
) -> Tables:
    """The tables that those months' factors need, with those of 2007 if `base_year`."""
    spans = [(first.first_day, last.last_day), *([BASE_YEAR] if base_year else [])]
    by_day = {
        figure.period: figure
        for since, until in spans
        for figure in (current_figures(series, POLAND.on_or_before(since), until) if series else ())
        if isinstance(figure.period, date)
    }
    return Tables(by_day, nbp_quoting_unit(currency))
