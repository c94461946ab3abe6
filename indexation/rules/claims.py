"""Where the other side's claim differs from the calculation, and what would explain it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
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
    "indexation.claim-not-by-group",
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
    moves = {calculation.result.applied_to(one.group) for one in calculation.facts.items}
    if applied is not None and moves and applied not in moves:
        if gives(applied) and not all(one is not None and gives(one) for one in moves):
            yield Step("indexation.claim-not-by-group", {"claimed_percent": claimed})
            return
        if len(moves) == 1:
            exact = applied = moves.pop()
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

    def fits(slip: Slip, asked: Iterable[int]) -> bool:
        places = calculation.terms.rate_decimals
        return all(
            claims[at] - accepted.get(at, 0)
            == (slip.rates[at] if slip.rates else new_rate(bases[at], slip.percent, places))
            for at in asked
        )

    if not (wrong := [at for at, claimed in claims.items() if result.rates[at] != claimed]):
        yield Step("indexation.claimed-rates-agree")
        return
    yield Step("indexation.claimed-rates-differ", {"count": len(wrong)})
    guesses, applied = [], result.applied or Fraction(0)
    # Where the right percentage gives wrong rates, it explains nothing.
    if claimed_percent is not None and claimed_percent != applied:
        step = Step("indexation.claim-follows-own-percent", {"percent": claimed_percent})
        guesses.append(Slip(Fraction(claimed_percent), step))
    for places in (2, 1, 0):
        if (rounded := round_half_up(applied, places)) != applied:
            step = Step("indexation.claim-rounds-first", {"percent": rounded})
            guesses.append(Slip(Fraction(rounded), step))
    slips = chain(_of_the_scope(calculation), _slips(calculation, published))
    # A cap or a group may be what a rounded percentage leaves out, and is then the larger mistake.
    causes = chain(guesses, slips) if _is_uniform(calculation) else chain(slips, guesses)
    by_line: dict[int, Step] = {}
    for cause in causes:
        if fits(cause, claims):
            yield cause.step
            return
        by_line |= {at: cause.step for at in wrong if at not in by_line and fits(cause, [at])}
    # The lines of an estimate move apart, so each may have its own mistake.
    if calculation.facts.scope and calculation.facts.scope.lines:
        yield from (by_line[at] for at in sorted(by_line))


def _of_the_scope(calculation: Calculation) -> Iterator[Slip]:
    """Its percentage put on what stays of a line."""
    facts, result, places = calculation.facts, calculation.result, calculation.terms.rate_decimals
    if facts.scope is None:
        return
    accepted, late = facts.accepted, [one.place for one in facts.scope.late]
    right = [rate - accepted.get(at, 0) for at, rate in enumerate(result.rates)]

    def moved(at: int, amount: Decimal) -> Decimal:
        return new_rate(amount, result.applied_to(facts.items[at].group) or Fraction(0), places)

    whole = {at: moved(at, facts.rates[at] + part) - part for at, part in accepted.items() if part}
    in_time = {at: moved(at, facts.rates[at]) for at in late}
    for wrong, code in ((whole, "moves-accepted"), (in_time, "late-line")):
        if wrong:
            rates = tuple(wrong.get(at, rate) for at, rate in enumerate(right))
            yield Slip(result.applied or Fraction(0), Step(f"indexation.claim-{code}"), rates)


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
