"""What a clause that is not saved yet would have given on the stored figures."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from core.dates import DAY, add_months
from core.steps import Step
from indexation.models import Clause
from indexation.rules.formula import timing
from indexation.rules.formula.facts import Facts, Item, Occasion
from indexation.rules.formula.figures import Sources
from indexation.rules.formula.outcome import Outcome
from indexation.rules.formula.review import review
from indexation.rules.formula.runs import run, run_until
from indexation.rules.formula.terms import FormulaTerms, Milestone
from indexation.rules.published import Published
from indexation.rules.recalculation import holds_until, recalculate
from indexation.rules.results import Objection, Reason, month_of
from indexation.rules.terms import Facts as RequestFacts
from indexation.rules.terms import Previous, Terms
from indexation.selectors.figures import figures_of

PRICE = Decimal("100.00")
CERTIFICATE = Decimal("1000.00")

_LEAST_YEARS = 2
_MONTHS_BETWEEN_CERTIFICATES = 3
_DAYS = ("tender_on", "concluded_on", "in_force_on", "ends_on", "due_on")


@dataclass(frozen=True)
class Tried:
    on: date
    applied_percent: Decimal | None = None
    amounts: Sequence[Decimal] = ()  # a `PRICE` in each group, or a `CERTIFICATE`'s adjustment
    objection: Step | None = None


@dataclass(frozen=True)
class Trial:
    concluded_on: date
    reviews: list[Tried]
    obstacles: list[Step]  # why a review today would give nothing
    lacking: list[str]  # the codes of series that lack a figure
    is_moved: bool = False  # the contract is too young to show anything, so its days went back


def _moved_back(facts: Facts, years: int) -> Facts:
    days = {name: day for name in _DAYS if (day := getattr(facts, name))}
    return replace(facts, **{name: add_months(day, -12 * years) for name, day in days.items()})  # type: ignore[arg-type]


def _certificates(
    terms: FormulaTerms, facts: Facts, sources: Sources, until: date
) -> list[Outcome]:
    """Without the total cap, which made-up amounts say nothing about."""
    since, gap = facts.day_of(Milestone.CONCLUSION), _MONTHS_BETWEEN_CERTIFICATES
    months = range(gap, timing.whole_months(since, until) + 1, gap)
    occasions = [Occasion(add_months(since, count), CERTIFICATE) for count in months]
    # Settling earlier certificates again at each one would cost the square of their number.
    plain = replace(terms, total_cap_percent=None, follows_revisions=False)
    return run(terms=plain, facts=facts, sources=sources, occasions=occasions)


def _at_its_age(attempt: Callable[[int], Trial], today: date, *, may_move: bool) -> Trial:
    """`attempt` takes the years by which the contract's days go back."""
    trial = attempt(0)
    age = timing.whole_months(trial.concluded_on, today) // 12
    if trial.reviews or age >= 1 or not may_move:
        return trial
    moved = attempt(_LEAST_YEARS - age)
    return replace(moved, is_moved=True) if moved.reviews else trial


def try_formula(terms: FormulaTerms, facts: Facts, sources: Sources, today: date) -> Trial:
    """Every review is taken as asked for at the first chance, and signed that day."""
    return _at_its_age(
        lambda years: _formula_trial(terms, _moved_back(facts, years), sources, today),
        today,
        may_move=not terms.start.month,
    )


def try_clause(clause: Clause, today: date) -> Trial:
    """Likewise, for an unsaved clause on one series."""
    terms, published = clause.terms, figures_of(clause)
    return _at_its_age(
        lambda years: _clause_trial(clause, published, years, today),
        today,
        may_move=not (isinstance(terms, Terms) and terms.start_month),
    )


def _clause_trial(clause: Clause, published: Published, years: int, today: date) -> Trial:
    def moved(day: date) -> date:
        return add_months(day, -12 * years)

    terms, contract, on = clause.terms, clause.contract, moved(clause.starts_on)
    ends_on = moved(contract.ends_on) if contract.ends_on else None
    until = min(today, ends_on or today)
    facts = RequestFacts(
        starts_on=on,
        requested_on=on,
        ends_on=ends_on,
        rates=(PRICE,),
        from_current_rates=clause.from_current_rates,
    )
    reviews: list[Tried] = []
    objections: Sequence[Objection] = ()
    while on <= until:
        facts = replace(facts, requested_on=on)
        result = recalculate(terms, facts, published)
        objections = result.objections
        if not result.eligible or result.awaited or result.fault:
            on = holds_until(facts, result, published) + DAY
            continue
        reviews.append(Tried(on, result.applied_percent, result.rates))
        facts = replace(
            facts,
            previous=Previous(on, month_of(result.end) if result.end else None),
            rates=facts.rates if clause.starts_from_first_rates else result.rates,
            rates_in_force=result.rates,
        )
        on += DAY
    is_lacking = any(one.reason is Reason.FIGURE_MISSING for one in objections)
    return Trial(
        concluded_on=moved(contract.concluded_on),
        reviews=reviews,
        obstacles=_obstacles(objections, reviews),
        lacking=[clause.series.code] if is_lacking else [],
    )


def _obstacles(objections: Sequence[Objection], reviews: list[Tried]) -> list[Step]:
    return [one.step for one in objections if not reviews or one.reason is Reason.FIGURE_MISSING]


def _tried(outcome: Outcome) -> Tried:
    on = outcome.occasion.on
    assert on
    if not outcome.eligible:
        return Tried(on, objection=outcome.objections[0].step)
    amounts = [outcome.adjustment.own] if outcome.adjustment else list(outcome.rates.values())
    return Tried(on, outcome.applied_percent, amounts)


def _formula_trial(terms: FormulaTerms, facts: Facts, sources: Sources, today: date) -> Trial:
    until = min(today, facts.ends_on or today)
    if terms.on_payments:
        outcomes = _certificates(terms, facts, sources, until)
        last = outcomes[-1] if outcomes else None
    else:
        facts = replace(facts, items=tuple(Item(name, PRICE, name) for name in terms.formulas))
        outcomes = run_until(terms=terms, facts=facts, sources=sources, until=until)
        now = Occasion(until)
        last = outcomes[-1] if outcomes else None
        last = last or review(terms=terms, facts=facts, sources=sources, occasion=now)
    measured = [_tried(one) for one in outcomes if one.measurement]
    objections = last.objections if last else ()
    return Trial(
        concluded_on=facts.day_of(Milestone.CONCLUSION),
        reviews=measured,
        obstacles=_obstacles(objections, measured),
        lacking=list(dict.fromkeys(lack.series for lack in (last.lacks if last else ()))),
    )
