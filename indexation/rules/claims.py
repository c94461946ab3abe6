"""Where the other side's claim differs from the calculation, and what would explain it."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import chain

from core.money import round_half_up
from core.steps import Step
from indexation.rules import conditions
from indexation.rules.frozen import Calculation
from indexation.rules.kinds import Slip, rule_of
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
    claims = {place: rate for place, rate in enumerate(claimed_rates) if rate is not None}
    if claimed_percent is None and not claims:
        return ()
    steps = [] if calculation.result.eligible else [Step("indexation.claim-not-due")]
    if claimed_percent is not None:
        steps += _compare_percent(calculation, published, claimed_percent)
    if claims and calculation.result.eligible:
        steps += _compare_rates(calculation, published, claimed_percent, claims)
    # One mistake may explain both the percentage and the rates.
    return tuple(step for place, step in enumerate(steps) if step not in steps[:place])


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
    if cause := next((one for one in _slips(calculation, published) if gives(one.percent)), None):
        yield cause.step


def _compare_rates(
    calculation: Calculation,
    published: Published,
    claimed_percent: Decimal | None,
    claims: Mapping[int, Decimal],
) -> Iterator[Step]:
    """`claims` are by the place of the rate."""
    result, bases = calculation.result, calculation.facts.rates
    accepted = calculation.facts.accepted

    def fits(slip: Slip) -> bool:
        places = calculation.terms.rate_decimals
        return all(
            claimed - accepted.get(at, 0)
            == (slip.rates[at] if slip.rates else new_rate(bases[at], slip.percent, places))
            for at, claimed in claims.items()
        )

    if not (wrong := sum(result.rates[at] != claimed for at, claimed in claims.items())):
        yield Step("indexation.claimed-rates-agree")
        return
    yield Step("indexation.claimed-rates-differ", {"count": wrong})
    guesses, applied = [], result.applied or Fraction(0)
    # Where the right percentage gives wrong rates, it explains nothing.
    if claimed_percent is not None and claimed_percent != applied:
        step = Step("indexation.claim-follows-own-percent", {"percent": claimed_percent})
        guesses.append(Slip(Fraction(claimed_percent), step))
    for places in (2, 1, 0):
        if (rounded := round_half_up(applied, places)) != applied:
            step = Step("indexation.claim-rounds-first", {"percent": rounded})
            guesses.append(Slip(Fraction(rounded), step))
    slips = _slips(calculation, published)
    # A cap or a group may be what a rounded percentage leaves out, and is then the larger mistake.
    if cause := next(
        filter(fits, chain(guesses, slips) if _is_uniform(calculation) else chain(slips, guesses)),
        None,
    ):
        yield cause.step


def _is_uniform(calculation: Calculation) -> bool:
    """Whether one percentage gives every new rate."""
    result, places = calculation.result, calculation.terms.rate_decimals
    applied = result.applied or Fraction(0)
    return result.rates == tuple(new_rate(one, applied, places) for one in calculation.facts.rates)


def _slips(calculation: Calculation, published: Published) -> Iterator[Slip]:
    """The changes that the usual mistakes give. The other side may have used a later figure."""
    terms, result = calculation.terms, calculation.result
    exact = _exact_change(calculation)
    if exact is not None and result.applied not in (None, exact):
        yield Slip(exact, Step("indexation.claim-ignores-limits"))
    yield from rule_of(terms.kind).slips(terms, calculation.facts, result, published)
