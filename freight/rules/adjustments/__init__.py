"""A price is a base and these adjustments, in the order in which they are shown and waited for."""

from freight.rules.adjustments.base import Adjustment
from freight.rules.adjustments.currency import CurrencyAdjustment
from freight.rules.adjustments.fuel import FuelAdjustment

ADJUSTMENTS: list[type[Adjustment]] = [CurrencyAdjustment, FuelAdjustment]
