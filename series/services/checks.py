"""What no figure of a series can be, however it arrives."""

from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import display
from core.dates import EARLIEST_DAY, LATEST_DAY
from series.models import Frequency, Kind, Series
from series.models.figure import MAX_PLACES
from series.rules.observations import Observation

_LARGEST = Decimal(10_000_000)
_RANGES = {
    Kind.INFLATION.value: (-100, 10_000),
    Kind.INTEREST_RATE.value: (-100, 1_000),
    # A change in percent, typed in its place, would wipe out a price.
    Kind.RELATIVE.value: (30, 1_000),
}
_OTHER_PERIOD = {
    Frequency.DAILY.value: gettext_lazy("This series has a figure for each day, not for a month."),
    Frequency.MONTHLY.value: gettext_lazy("This series has a figure for each month."),
    Frequency.QUARTERLY.value: gettext_lazy("This series has a figure for each quarter."),
    Frequency.YEARLY.value: gettext_lazy("This series has a figure for each year."),
}


def places_of(value: Decimal) -> int:
    return min(max(-int(value.as_tuple().exponent), 0), MAX_PLACES)


def _value_fault(series: Series, value: Decimal) -> str:
    low, high = _RANGES.get(series.kind, (0, _LARGEST))
    if not value.is_finite() or not low < value < high:
        return _("The value must be above %(low)s and below %(high)s.") % {
            "low": display.number(low),
            "high": display.number(high),
        }
    if value != value.quantize(Decimal(1).scaleb(-MAX_PLACES)):
        return _("The value has more than %(count)s decimals.") % {"count": MAX_PLACES}
    return ""


def _period_fault(series: Series, figure: Observation) -> str:
    if not EARLIEST_DAY <= figure.day <= LATEST_DAY:
        return _("The period must lie between %(first)s and %(last)s.") % {
            "first": EARLIEST_DAY.year,
            "last": LATEST_DAY.year,
        }
    # A day stands for the period that holds it, but a month never stands for a quarter.
    if not isinstance(figure.period, date) and figure.period != series.period_of(figure.day):
        return str(_OTHER_PERIOD[series.frequency])
    return ""


def _base_fault(series: Series, base: int | None) -> str:
    if base is None:
        return _("Say which year equals 100.") if series.base else ""
    if series.kind != Kind.INDEX:
        return _("Only an index has a base year.")
    return "" if 1950 <= base <= LATEST_DAY.year else _("The base must be a year, such as 2025.")


def _publication_fault(period: date, published_on: date | None) -> str:
    if published_on and not period <= published_on <= LATEST_DAY:
        return _("A figure cannot be published before the period that it describes.")
    return ""


def faults(series: Series, figure: Observation) -> dict[str, str]:
    """By field; empty for a figure that can be stored."""
    found = {
        "period": _period_fault(series, figure),
        "value": _value_fault(series, figure.value),
        "base": _base_fault(series, figure.base),
        "published_on": _publication_fault(figure.day, figure.published_on),
    }
    return {field: text for field, text in found.items() if text}
