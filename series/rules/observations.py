"""A figure on its way into the store, from a file, a form or a publisher."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from core.periods import Period, first_day


@dataclass(frozen=True, slots=True)
class Observation:
    period: Period
    value: Decimal
    base: int | None = None
    published_on: date | None = None  # only where the day is known
    currency: str = ""  # picks the series within an NBP table

    @property
    def day(self) -> date:
        """The period as the database stores it."""
        return first_day(self.period)
