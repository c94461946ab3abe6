"""From a change that qualifies to the percentage that is applied."""

from fractions import Fraction
from typing import Any

from core.steps import Step
from indexation.rules.formula.arithmetic import percent_places, reported
from indexation.rules.formula.codes import step
from indexation.rules.formula.terms import FormulaTerms
from indexation.rules.repricing import capped


def _through_tiers(steps: list[Step], terms: FormulaTerms, size: Fraction) -> Fraction:
    tops, passed = [Fraction(tier.from_percent) for tier in terms.tiers[1:]] + [size], Fraction(0)
    for tier, top in zip(terms.tiers, tops, strict=True):
        if (part := min(size, top) - Fraction(tier.from_percent)) > 0:
            passed += part * Fraction(tier.share_percent) / 100
            steps.append(
                step(
                    "tier",
                    part_percent=reported(terms, part),
                    from_percent=tier.from_percent,
                    share_percent=tier.share_percent,
                )
            )
    return passed


def passed_on(
    steps: list[Step], terms: FormulaTerms, change: Fraction, twelfths: int | None
) -> Fraction:
    """Tiers or whole steps, then the margin, then the cut of a first review."""

    def note(code: str, **values: Any) -> None:
        steps.append(step(code, applied_percent=reported(terms, change), **values))

    sign = -1 if change < 0 else 1
    if (share := terms.flat_share_percent) is not None:
        change *= Fraction(share) / 100
        values = {"share_percent": share, "applied_percent": reported(terms, change)}
        steps.append(Step("indexation.share", values))
    elif terms.tiers:
        change = sign * _through_tiers(steps, terms, abs(change))
        note("tiers")
    if whole := terms.step:
        count = abs(change) // Fraction(whole.every_percent)
        change = sign * count * Fraction(whole.gives_percent)
        note(
            "whole-steps",
            count=count,
            every_percent=whole.every_percent,
            gives_percent=whole.gives_percent,
        )
    if terms.margin_percent:
        change += Fraction(terms.margin_percent)
        note("margin", margin_percent=terms.margin_percent)
    if twelfths is not None:
        change *= Fraction(twelfths, 12)
        note("pro-rata", twelfths=twelfths)
    return change


def limited(steps: list[Step], terms: FormulaTerms, percent: Fraction) -> Fraction:
    """The floor, then the cap either way."""
    if (floor := terms.floor_percent) is not None and percent < floor:
        percent = Fraction(floor)
        steps.append(step("floor", floor_percent=floor))
    return capped(steps, percent, terms.cap_percent, percent_places(terms))
