"""From a change that qualifies to the new rates."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from core.money import round_half_up, trimmed
from core.steps import Step
from indexation.rules.conditions import places_of
from indexation.rules.results import PERCENT_PLACES, Working, reported
from indexation.rules.terms import Terms

FACTOR_PLACES = 10
LEAST_PLACES = 2

DECIMALS_COARSE = "indexation.decimals-coarse"
ROUNDED_AWAY = "indexation.rounded-away"


def passed_on(working: Working, terms: Terms, change: Fraction) -> Fraction:
    """The share is taken first; then the cap limits it either way."""
    if terms.share_percent != 100:
        change = change * Fraction(terms.share_percent) / 100
        values = {"share_percent": terms.share_percent, "applied_percent": reported(change)}
        working.steps.append(Step("indexation.share", values))
    return capped(working.steps, change, terms.cap_percent)


def capped(
    steps: list[Step], percent: Fraction, cap_percent: Decimal | None, places: int = PERCENT_PLACES
) -> Fraction:
    """Either way. `places` are those to which the step shows it."""
    if cap_percent is None:
        return percent
    cap = Fraction(cap_percent)
    code = "indexation.capped" if abs(percent) > cap else "indexation.within-cap"
    percent = max(-cap, min(cap, percent))
    values = {"cap_percent": cap_percent, "applied_percent": round_half_up(percent, places)}
    steps.append(Step(code, values))
    return percent


def repriced(amount: Decimal, percent: Fraction, places: int) -> Decimal:
    return round_half_up(Fraction(amount) * (1 + percent / 100), places)


def own_places(rate: Decimal) -> int:
    return max(places_of(rate), LEAST_PLACES)


def new_rate(rate: Decimal, percent: Fraction, decimals: int | None) -> Decimal:
    """To the decimals that the contract sets, or else to the rate's own."""
    return repriced(rate, percent, own_places(rate) if decimals is None else decimals)


def spoilt(rate: Decimal, new: Decimal, percent: Fraction) -> str:
    """How rounding has made nonsense of a rate, if it has."""
    if rate and not new:
        return "zero"
    return "turn" if (new < rate and percent >= 0) or (new > rate and percent <= 0) else ""


def likely_rate(rate: Decimal, percent: Fraction, decimals: int | None) -> Decimal:
    """For estimates. Decimals that spoil a rate are never signed, so its own take their place."""
    new = new_rate(rate, percent, decimals)
    return new_rate(rate, percent, None) if spoilt(rate, new, percent) else new


def new_rates(
    working: Working, terms: Terms, rates: Sequence[Decimal], percent: Fraction
) -> tuple[Decimal, ...]:
    """None at all, and a fault, where rounding would zero one or turn its change round."""
    moves = [(rate, new_rate(rate, percent, terms.rate_decimals), percent) for rate in rates]
    check_decimals(working, moves, terms.rate_decimals, "4")
    return () if working.fault else tuple(new for _rate, new, _percent in moves)


def check_decimals(
    working: Working,
    moves: Sequence[tuple[Decimal, Decimal, Fraction]],
    decimals: int | None,
    clause: str = "",
) -> None:
    """A fault where rounding spoils a rate, or else warnings. Each move is old, new and percent."""
    for rate, new, percent in moves:
        if how := spoilt(rate, new, percent):
            values = {"rate": rate, "new_rate": new, "percent": reported(percent)}
            code = "own-decimals-zero" if decimals is None else f"decimals-{how}"
            working.fault = Step(f"indexation.{code}", values, clause)
            working.warnings.append(working.fault)
            return
    finer = ((rate, new) for rate, new, _ in moves if places_of(trimmed(rate)) > own_places(new))
    unmoved = ((rate, new) for rate, new, percent in moves if percent and rate and rate == new)
    for code, found in ((DECIMALS_COARSE, finer), (ROUNDED_AWAY, unmoved)):
        if pair := next(found, None):
            working.warnings.append(Step(code, {"rate": pair[0], "new_rate": pair[1]}, clause))


def rates_step(code: str, terms: Terms, percent: Fraction, *readings: str) -> Step:
    values: dict[str, object] = {"factor": shown_factor(percent)}
    if terms.rate_decimals is None:
        code, readings = f"{code}-own", (*readings, "indexation.reading.own-decimals")
    else:
        values["places"] = terms.rate_decimals
    return Step(f"indexation.{code}", values, "4", readings=readings)


def shown_factor(percent: Fraction) -> Decimal:
    """For reading only: the rates are worked out from the exact ratio."""
    return Decimal(f"{round_half_up(1 + percent / 100, FACTOR_PLACES).normalize():f}")
