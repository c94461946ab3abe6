"""The stored benchmarks and the bank's own exchange rates, as the rules take them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal

from lending.rules.events import Event
from lending.rules.market import Market, series_needed
from lending.rules.terms import EURO, Terms
from series.models import Series
from series.selectors import daily_values, find_series, last_figure

BANK_RATE_PREFIX = "bank-"

# A fixing reads a figure from a few days before it.
_LOOK_BACK = timedelta(days=20)


def bank_rate_code(currency: str) -> str:
    """The organisation's series of its selling rate for a currency, in euros per unit."""
    return f"{BANK_RATE_PREFIX}{currency.lower()}"


@dataclass
class Needs:
    """The series that some facilities read, and from when."""

    since: date = date.max
    benchmarks: set[str] = field(default_factory=set)
    currencies: set[str] = field(default_factory=set)

    def add(self, terms: Terms, events: Iterable[Event] = (), since: date | None = None) -> None:
        self.since = min(self.since, since or terms.in_force_on)
        self.benchmarks |= series_needed(terms.interest)
        self.currencies.add(terms.currency)
        for event in events:
            if interest := event.new_terms.get("interest"):
                self.benchmarks |= series_needed(interest)
            if event.may_fix_rate:
                self.since = min(self.since, terms.in_force_on)
            self.currencies.add(getattr(event, "currency", None) or EURO)

    def merge(self, other: "Needs") -> None:
        self.since = min(self.since, other.since)
        self.benchmarks |= other.benchmarks
        self.currencies |= other.currencies


def _values(series: Series | None, since: date) -> dict[date, Decimal]:
    """With the last figure before `since`, at which a series that has stopped is projected."""
    if series is None:
        return {}
    earlier = last_figure(series, since)
    start = earlier.period if earlier and isinstance(earlier.period, date) else since
    return daily_values(series, start)


def load_market(organisation_id: int, needs: Needs, shift_percent: Decimal = Decimal(0)) -> Market:
    def values(code: str) -> dict[date, Decimal]:
        return _values(find_series(code, organisation_id), needs.since - _LOOK_BACK)

    return Market(
        {code: values(code) for code in needs.benchmarks},
        {code: values(bank_rate_code(code)) for code in needs.currencies - {EURO}},
        shift_percent,
    )


def market_for(organisation_id: int, terms: Terms, events: Iterable[Event] = ()) -> Market:
    needs = Needs()
    needs.add(terms, events)
    return load_market(organisation_id, needs)
