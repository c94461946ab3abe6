"""The bounds on a clause's terms, the same in forms, files and the API."""

from decimal import Decimal

MOST_MONTHS = 240
MOST_DECIMALS = 6
MOST_THRESHOLD = Decimal(100)
MOST_CAP = Decimal(1000)
MOST_RATES = 20_000
LARGEST_PERCENT = Decimal(10) ** 10  # what a column holds
