"""What a scheme adds to this month's orders, and where next month's factors are heading."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from contracts.models import Contract
from core.dates import Month
from freight.models import Factor, FuelRate, Scheme
from freight.selectors.adjustments import ShownAdjustment, in_any_currency
from freight.selectors.factors import standing_fuel_rates
from freight.selectors.prices import waiting_orders


@dataclass(frozen=True)
class Outlook:
    scheme: Scheme
    month: Month
    current: list[Factor]
    coming: list[Factor]
    adjusts_fuel: bool
    fuel: FuelRate | None
    waiting_count: int
    in_any_currency: Sequence[ShownAdjustment] = ()

    @property
    def is_settled(self) -> bool:
        waits = any(one.is_awaited for one in self.in_any_currency)
        return not waits and all(factor.publication_id for factor in self.current)


def outlook(scheme: Scheme, on: date, contract: Contract | None = None) -> Outlook:
    """With a contract, only its currency and its orders."""
    month = Month.of(on)
    factors = list(scheme.factors.filter(month__range=((month - 1).first_day, month.first_day)))
    waiting = waiting_orders().filter(scheme=scheme)
    if contract:
        factors = [one for one in factors if one.currency == contract.currency]
        waiting = waiting.filter(contract=contract)
    return Outlook(
        scheme=scheme,
        month=month,
        current=[one for one in factors if one.month < month.first_day],
        coming=[
            one for one in factors if one.month == month.first_day and one.caf_percent is not None
        ],
        adjusts_fuel=scheme.adjusts_fuel_on(on),
        fuel=standing_fuel_rates().filter(scheme=scheme, month=month.first_day).first(),
        waiting_count=waiting.count(),
        in_any_currency=in_any_currency(scheme, on),
    )
