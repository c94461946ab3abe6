"""The ranges outside which a term is refused."""

from decimal import Decimal

MOST_MONEY = Decimal("999999999.99")
MOST_BANDS = 500
LEAST_RATE, MOST_RATE = Decimal("0.00000001"), 1000
