"""Where the other side's claim differs from the calculation, and what would explain it."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from core.money import round_half_up
from core.steps import Step
from indexation.rules import conditions
from indexation.rules.frozen import Calculation
from indexation.rules.kinds import Guess, rule_of
from indexation.rules.published import Published
from indexation.rules.repricing import new_rate
from indexation.rules.results import reported

DIFFERENCES = (
    "indexation.claim-higher",
    "indexation.claim-lower",
    "indexation.claimed-rates-differ",
)


def compare_claim(
    calculation: Calculation,
    published: Published,
    claimed_percent: Decimal | None,
    claimed_rates: Sequence[Decimal | None],
) -> tuple[Step, ...]:
    """`claimed_rates` are in the order of the calculation's rates, None where none is claimed."""
    claims = [
        (old, claimed)
        for old, claimed in zip(calculation.facts.rates, claimed_rates, strict=False)
        if claimed is not None
    ]
    if claimed_percent is None and not claims:
        return ()
    steps = [] if calculation.result.eligible else [Step("indexation.claim-not-due")]
    if claimed_percent is not None:
        steps += _compare_percent(calculation, published, claimed_percent)
    if claims and calculation.result.eligible:
        steps += _compare_rates(calculation, published, claimed_percent, claims)
    return tuple(steps)


def _exact_change(calculation: Calculation) -> Fraction | None:
    terms, result = calculation.terms, calculation.result
    return rule_of(terms.kind).exact_change(terms, result)


def _compare_percent(
    calculation: Calculation, published: Published, claimed: Decimal
) -> Iterator[Step]:
    def gives(percent: Fraction) -> bool:
        return round_half_up(percent, max(conditions.places_of(claimed), 1)) == claimed

    exact, applied = _exact_change(calculation), calculation.result.applied
    if exact is not None:
        ours = applied if applied is not None and gives(applied) else exact
        values = {"claimed_percent": claimed, "our_percent": reported(ours)}
        if gives(ours):
            same = claimed == reported(ours)
            yield Step("indexation.claim-agrees" if same else "indexation.claim-rounded", values)
            return
        points = {"points": abs(claimed - reported(ours))}
        side = "higher" if claimed > ours else "lower"
        yield Step(f"indexation.claim-{side}", values | points)
    if cause := next(
        (step for guess, step in _slips(calculation, published) if gives(guess)), None
    ):
        yield cause


def _compare_rates(
    calculation: Calculation,
    published: Published,
    claimed_percent: Decimal | None,
    claims: Sequence[tuple[Decimal, Decimal]],
) -> Iterator[Step]:
    def wrong_under(percent: Fraction) -> int:
        places = calculation.terms.rate_decimals
        return sum(new_rate(old, percent, places) != claimed for old, claimed in claims)

    applied = calculation.result.applied or Fraction(0)
    if not (wrong := wrong_under(applied)):
        yield Step("indexation.claimed-rates-agree")
        return
    yield Step("indexation.claimed-rates-differ", {"count": wrong})
    guesses: list[Guess] = []
    if claimed_percent is not None:
        step = Step("indexation.claim-follows-own-percent", {"percent": claimed_percent})
        guesses.append((Fraction(claimed_percent), step))
    for places in (2, 1, 0):
        rounded = round_half_up(applied, places)
        step = Step("indexation.claim-rounds-first", {"percent": rounded})
        guesses.append((Fraction(rounded), step))
    guesses += _slips(calculation, published)
    if cause := next((step for guess, step in guesses if not wrong_under(guess)), None):
        yield cause


def _slips(calculation: Calculation, published: Published) -> Iterator[Guess]:
    """The changes that the usual mistakes give. The other side may have used a later figure."""
    terms, result = calculation.terms, calculation.result
    exact = _exact_change(calculation)
    if exact is not None and result.applied not in (None, exact):
        yield exact, Step("indexation.claim-ignores-limits")
    yield from rule_of(terms.kind).slips(terms, result, published)
