from contracts.selectors.amendments import current_value, last_amendment
from contracts.selectors.orders import ordered_value, priced
from contracts.selectors.rates import (
    first_rates,
    latest_rates,
    rate_in_force,
    rates_in_force,
    standing_rates,
    with_rate,
)

__all__ = [
    "current_value",
    "first_rates",
    "last_amendment",
    "latest_rates",
    "ordered_value",
    "priced",
    "rate_in_force",
    "rates_in_force",
    "standing_rates",
    "with_rate",
]
