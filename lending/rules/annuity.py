"""The annuity's level instalment (1.1), solved in whole numbers so that it is exact."""

from datetime import date
from decimal import Decimal

from lending.rules.grid import Grid


def level_instalment(owed_sum: Decimal, rate: Decimal, grid: Grid, next_on: date) -> Decimal:
    """The one amount, paid on `next_on` and each later date, that clears the debt.

    `owed_sum` is 36,000 times the balance and the interest that will be owed on `next_on`.
    """
    percent, scale = rate.as_integer_ratio()
    year = 36_000 * scale

    # What a payment of 1 on each date is worth, as `worth / per`, working back from the last date.
    worth = per = 1
    for days, periods in reversed(grid.lengths_after(next_on)):
        growth = year + percent * days
        if growth == year:
            worth += periods * per
        else:
            grown, plain = growth**periods, year**periods
            worth = worth * plain + per * growth * ((grown - plain) // (growth - year))
            per *= grown

    owed, owed_scale = owed_sum.as_integer_ratio()
    numerator, denominator = owed * per, 360 * owed_scale * worth
    return Decimal((2 * numerator + denominator) // (2 * denominator)).scaleb(-2)
