from contracts.selectors.acceptances import (
    accepted_value,
    accepted_without_acts,
    left_to_accept,
    priced_acceptances,
)
from contracts.selectors.amendments import (
    current_value,
    last_amendment,
    said_of,
    settling_of,
    with_value,
    working_url,
)
from contracts.selectors.explanations import why_order_price, why_rate
from contracts.selectors.orders import ordered_value, priced
from contracts.selectors.parties import newest_contract, parties_called
from contracts.selectors.rates import (
    amount_in_force,
    first_rates,
    latest_rates,
    rate_in_force,
    rates_in_force,
    standing_rates,
    with_rate,
)
from contracts.selectors.taken import Taken, late_orders, taken

__all__ = [
    "Taken",
    "accepted_value",
    "accepted_without_acts",
    "amount_in_force",
    "current_value",
    "first_rates",
    "last_amendment",
    "late_orders",
    "latest_rates",
    "left_to_accept",
    "newest_contract",
    "ordered_value",
    "parties_called",
    "priced",
    "priced_acceptances",
    "rate_in_force",
    "rates_in_force",
    "said_of",
    "settling_of",
    "standing_rates",
    "taken",
    "why_order_price",
    "why_rate",
    "with_rate",
    "with_value",
    "working_url",
]
