"""What a price formula that is not saved yet would have given on the stored figures."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from core.dates import add_months
from core.steps import Step
from indexation.rules.formula import timing
from indexation.rules.formula.facts import Facts, Item, Occasion
from indexation.rules.formula.figures import Sources
from indexation.rules.formula.outcome import Outcome
from indexation.rules.formula.review import review
from indexation.rules.formula.runs import run, run_until
from indexation.rules.formula.terms import FormulaTerms, Milestone
from indexation.rules.results import Reason

PRICE = Decimal("100.00")
CERTIFICATE = Decimal("1000.00")

_LEAST_YEARS = 2
_MONTHS_BETWEEN_CERTIFICATES = 3
_DAYS = ("tender_on", "concluded_on", "in_force_on", "ends_on", "due_on")


@dataclass(frozen=True)
class Trial:
    concluded_on: date
    outcomes: list[Outcome]  # of a price of `PRICE` in each group, or of a `CERTIFICATE`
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


def try_formula(terms: FormulaTerms, facts: Facts, sources: Sources, today: date) -> Trial:
    """Every review is taken as asked for at the first chance, and signed that day."""
    trial = _trial(terms, facts, sources, today)
    age = timing.whole_months(trial.concluded_on, today) // 12
    if trial.outcomes or age >= 1 or terms.start.month:
        return trial
    moved = _trial(terms, _moved_back(facts, _LEAST_YEARS - age), sources, today)
    return replace(moved, is_moved=True) if moved.outcomes else trial


def _trial(terms: FormulaTerms, facts: Facts, sources: Sources, today: date) -> Trial:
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
    measured = [one for one in outcomes if one.measurement]
    objections = last.objections if last else ()
    return Trial(
        concluded_on=facts.day_of(Milestone.CONCLUSION),
        outcomes=measured,
        obstacles=[
            one.step for one in objections if not measured or one.reason is Reason.FIGURE_MISSING
        ],
        lacking=list(dict.fromkeys(lack.series for lack in (last.lacks if last else ()))),
    )
