"""Published rates as plain input. Build one `Market` and share it between facilities."""

from bisect import bisect_right
from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from lending.rules.terms import Interest

EONIA = "eonia"
ESTR = "estr"


class History:
    """One series' figures by day."""

    def __init__(self, values: Mapping[date, Decimal]) -> None:
        self.values = values
        self.days = sorted(values)

    def latest(self, day: date) -> date | None:
        """The last day with a figure, up to and including `day`."""
        index = bisect_right(self.days, day)
        return self.days[index - 1] if index else None

    def next_after(self, day: date) -> date | None:
        index = bisect_right(self.days, day)
        return self.days[index] if index < len(self.days) else None


_EMPTY = History({})


class Market:
    """`benchmarks` by series code, in percent, dated by the market day that they describe.

    `exchange_rates` are the bank's own selling rates by currency, in euros per unit.
    `shift_percent` is added to projected fixings only, to show the effect of a benchmark shift.
    """

    def __init__(
        self,
        benchmarks: Mapping[str, Mapping[date, Decimal]] | None = None,
        exchange_rates: Mapping[str, Mapping[date, Decimal]] | None = None,
        shift_percent: Decimal = Decimal(0),
    ) -> None:
        self._benchmarks = {code: History(days) for code, days in (benchmarks or {}).items()}
        self._currencies = {code: History(days) for code, days in (exchange_rates or {}).items()}
        self.shift_percent = shift_percent

    def benchmark(self, series: str) -> History:
        return self._benchmarks.get(series, _EMPTY)

    def currency(self, code: str) -> History:
        return self._currencies.get(code, _EMPTY)


def series_needed(interest: Interest) -> set[str]:
    """The codes of the benchmarks that these interest terms may read."""
    named = {interest.series, interest.successor.series if interest.successor else None}
    codes = {code for code in named if code}
    return codes | {ESTR} if EONIA in codes else codes
