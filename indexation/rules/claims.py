"""Where the other side's claim differs from the calculation, and what would explain it."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction

from core.money import round_half_up
from core.steps import Step
from indexation.rules import conditions
from indexation.rules.frozen import Calculation
from indexation.rules.index_ratio import change_between
from indexation.rules.inflation_excess import excess
from indexation.rules.published import Published
from indexation.rules.repricing import new_rate
from indexation.rules.results import month_of, reported

# The nearest months first, so that the likeliest slip is the one named.
_SHIFTS = (0, -1, 1, -2, 2)

DIFFERENCES = (
    "indexation.claim-higher",
    "indexation.claim-lower",
    "indexation.claimed-rates-differ",
)

Guess = tuple[Fraction, Step]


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
    if result.start and result.end:
        return conditions.tested(terms, change_between(result.start.value, result.end.value))
    if result.end and result.change_percent is not None:
        return excess(terms, conditions.tested(terms, Fraction(result.end.value)))
    return None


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
    start, end, exact = result.start, result.end, _exact_change(calculation)
    if end is None:
        return
    if exact is not None and result.applied not in (None, exact):
        yield exact, Step("indexation.claim-ignores-limits")
    if start is None:
        yield Fraction(end.value), Step("indexation.claim-whole-inflation", {}, "4")
        for shift in _SHIFTS[1:]:
            if other := published.any_figure(month_of(end) + shift, date.max):
                values = {"month": other.period, "our_month": end.period}
                step = Step("indexation.claim-other-inflation", values, "4", (other,))
                yield excess(terms, Fraction(other.value)), step
        return
    shifts = sorted(((a, b) for a in _SHIFTS for b in _SHIFTS), key=lambda s: sum(map(abs, s)))
    for early, late in shifts:
        for pair in published.pairs(month_of(start) + early, month_of(end) + late, date.max):
            code = "other-months" if early or late else "other-values"
            months = {
                "start_month": pair[0].period,
                "end_month": pair[1].period,
                "our_start_month": start.period,
                "our_end_month": end.period,
            }
            if early or late or (pair[0].value, pair[1].value) != (start.value, end.value):
                step = Step(f"indexation.claim-{code}", months, "4", pair)
                yield change_between(pair[0].value, pair[1].value), step
    yield Fraction(end.value - start.value), Step("indexation.claim-index-points", {}, "4")
