"""From a change that qualifies to the new rates."""

from decimal import Decimal
from fractions import Fraction

from core.money import round_half_up
from core.steps import Step
from indexation.rules.results import Working, reported
from indexation.rules.terms import Terms

FACTOR_PLACES = 10


def passed_on(working: Working, terms: Terms, change: Fraction) -> Fraction:
    """The share is taken first; then the cap limits it either way."""
    if terms.share_percent != 100:
        change = change * Fraction(terms.share_percent) / 100
        values = {"share_percent": terms.share_percent, "applied_percent": reported(change)}
        working.steps.append(Step("indexation.share", values))
    if terms.cap_percent is not None:
        cap = Fraction(terms.cap_percent)
        code = "indexation.capped" if abs(change) > cap else "indexation.within-cap"
        change = max(-cap, min(cap, change))
        values = {"cap_percent": terms.cap_percent, "applied_percent": reported(change)}
        working.steps.append(Step(code, values))
    return change


def repriced(amount: Decimal, percent: Fraction, places: int) -> Decimal:
    return round_half_up(Fraction(amount) * (1 + percent / 100), places)


def shown_factor(percent: Fraction) -> Decimal:
    """For reading only: the rates are worked out from the exact ratio."""
    return Decimal(f"{round_half_up(1 + percent / 100, FACTOR_PLACES).normalize():f}")
