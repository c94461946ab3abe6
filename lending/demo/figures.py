"""A made-up benchmark, dollar rate and price list, kept up to today."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from core.calendars import LITHUANIA, TARGET, Calendar
from core.dates import DAY, add_months
from core.demonstration import Demo
from lending import services
from lending.ledger.market import bank_rate_code
from lending.selectors.prices import listed_amendment_fee
from series.models import Frequency, Kind
from series.selectors import find_series, last_figure
from series.services import Observation, create_series, store_figures

BENCHMARK = "demo-euribor-6m"


def _days_lacking(demo: Demo, code: str, calendar: Calendar, months: int) -> Iterable[date]:
    series = find_series(code, demo.organisation)
    last = last_figure(series) if series else None
    known = last.period if last and isinstance(last.period, date) else None
    return calendar.working_days(
        known + DAY if known else add_months(demo.today, -months), demo.today
    )


def _benchmark_on(day: date) -> Decimal:
    """Goes up and down between 2% and 3.4% over about four years."""
    return Decimal(2000 + 2 * abs(day.toordinal() % 1400 - 700)).scaleb(-3)


def _dollar_on(day: date, today: date) -> Decimal:
    """Up by 12% over the last two months, which is enough for clause 2.7.2."""
    return Decimal(9520 - 17 * min((today - day).days, 60)).scaleb(-4)


def keep_up(demo: Demo) -> None:
    by = demo.officer
    days = _days_lacking(demo, BENCHMARK, TARGET, 16)
    series = find_series(BENCHMARK, demo.organisation) or create_series(
        by=by,
        code=BENCHMARK,
        name="EURIBOR, 6 months",
        kind=Kind.INTEREST_RATE,
        frequency=Frequency.DAILY,
    )
    figures = [Observation(day, _benchmark_on(day)) for day in days]
    store_figures(series=series, observations=figures, by=by)

    days = _days_lacking(demo, bank_rate_code("USD"), LITHUANIA, 5)
    rates = {day: _dollar_on(day, demo.today) for day in days}
    services.set_bank_rates(currency="USD", rates=rates, by=by)

    if listed_amendment_fee(demo.organisation.pk, demo.today) is None:
        services.set_amendment_fee(on=add_months(demo.today, -24), fee=Decimal("150.00"), by=by)
