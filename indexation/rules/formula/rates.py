"""New rates, within the total cap."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from core.money import round_half_up
from core.steps import Forbidden
from indexation.rules.formula.arithmetic import rounded
from indexation.rules.formula.codes import step
from indexation.rules.formula.facts import Facts, Item, Past
from indexation.rules.formula.terms import FormulaTerms, Rounding
from indexation.rules.repricing import check_decimals, own_places, repriced, shown_factor
from indexation.rules.results import Working


def base_rates(terms: FormulaTerms, facts: Facts, past: Past) -> dict[str, Decimal]:
    """What this review multiplies. An item that the last one did not have starts from its first."""
    last = past.last.rates if past.last and terms.chained else {}
    return {
        item.key: last.get(item.key, item.first_rate) if item.base_rate is None else item.base_rate
        for item in facts.items
    }


def rate_places(terms: FormulaTerms, item: Item) -> int:
    return own_places(item.first_rate) if terms.rate_decimals is None else terms.rate_decimals


def rate_bounds(terms: FormulaTerms, item: Item) -> tuple[Decimal, Decimal] | None:
    """The least and the most that the total cap allows, each rounded towards the first rate."""
    if terms.total_cap_percent is None:
        return None
    first, places = Fraction(item.first_rate), rate_places(terms, item)
    room = first * Fraction(terms.total_cap_percent) / 100
    least = rounded(max(first - room, Fraction(0)), places, Rounding.UP)
    most = rounded(first + room, places, Rounding.DOWN)
    if least > most:
        return item.first_rate, item.first_rate
    return round_half_up(least, places), round_half_up(most, places)


def new_rates(
    working: Working, terms: FormulaTerms, facts: Facts, past: Past, applied: Mapping[str, Fraction]
) -> dict[str, Decimal]:
    bases, rates, moves, capped = base_rates(terms, facts, past), {}, [], 0
    for item in facts.items:
        if item.group not in applied:
            raise Forbidden(step("no-such-group", name=item.group), "rate_groups")
        base, percent = bases[item.key], applied[item.group]
        free = repriced(base, percent, rate_places(terms, item))
        least, most = rate_bounds(terms, item) or (free, free)
        rates[item.key] = max(least, min(most, free))
        capped += rates[item.key] != free
        moves.append((base, free, percent))
    check_decimals(working, moves, terms.rate_decimals)
    for group in dict.fromkeys(item.group for item in facts.items):
        if terms.groups:
            working.steps.append(step("group-rates", name=group) if group else step("other-rates"))
        code = "current-rates" if terms.chained else "first-rates"
        working.steps.append(step(code, factor=shown_factor(applied[group])))
    if rates:
        places = terms.rate_decimals
        working.steps.append(
            step("own-places") if places is None else step("places", places=places)
        )
    if capped:
        held = step("rates-capped", count=capped, cap_percent=terms.total_cap_percent)
        working.steps.append(held)
        working.warnings.append(held)
    return rates
