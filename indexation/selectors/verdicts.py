"""The rule's verdict on many contracts at once, in a fixed number of queries for each series."""

from collections.abc import Collection, Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db.models import QuerySet

from core.figures import Figure
from core.steps import as_json
from indexation.models import Clause, Outcome, Verdict
from indexation.rules.conditions import PROBABLY_OUT
from indexation.rules.kinds import rule_of
from indexation.rules.limits import LARGEST_PERCENT
from indexation.rules.recalculation import UNANSWERED, holds_until, recalculate
from indexation.rules.repricing import likely_rate
from indexation.rules.results import Reason, Result, month_of, reported
from indexation.rules.rounds import AgreedRate, base_rate
from indexation.rules.terms import AnyTerms
from indexation.selectors.figures import Figures
from indexation.selectors.history import agreed_rates, round_of
from indexation.selectors.proposals import facts_of, with_previous
from series.models import Series

# A change of at least this share of the threshold is close to it.
CLOSE_SHARE = Decimal("0.9")

_KEPT_WARNINGS = (UNANSWERED, PROBABLY_OUT)
_OUTCOMES = {
    Reason.FACT_MISSING: Outcome.FIGURE_MISSING,
    Reason.NOT_IN_FORCE: Outcome.NOT_IN_FORCE,
    Reason.TOO_EARLY: Outcome.TOO_EARLY,
    Reason.FIGURE_TOO_EARLY: Outcome.TOO_EARLY,
    Reason.FIGURE_MISSING: Outcome.FIGURE_MISSING,
}


def outcome_of(terms: AnyTerms, result: Result) -> Outcome:
    if result.eligible:
        return Outcome.ELIGIBLE
    if outcome := _OUTCOMES.get(result.objections[0].reason):
        return outcome
    threshold = rule_of(terms.kind).threshold_percent(terms)
    close = abs(result.measured_percent or Decimal(0)) >= threshold * CLOSE_SHARE
    return Outcome.CLOSE if close else Outcome.BELOW_THRESHOLD


def stale_verdicts(on: date) -> QuerySet[Verdict]:
    """Those that may not be true of that day."""
    return Verdict.objects.exclude(checked_on__lte=on, holds_until__gte=on)


def assess(clauses: QuerySet[Clause], on: date) -> list[Verdict]:
    """An unsaved verdict for each clause, with its `clause` and `contract` loaded."""
    loaded = list(with_previous(clauses))
    series = Series.objects.filter(pk__in={clause.series_id for clause in loaded})
    figures = Figures(series)
    verdicts, from_earlier = [], {}
    for clause in loaded:
        terms, facts, published = clause.terms, facts_of(clause, on), figures.of(clause)
        result = recalculate(terms, facts, published)
        verdict = Verdict(
            organisation_id=clause.organisation_id,
            contract=clause.contract,
            clause=clause,
            outcome=outcome_of(terms, result),
            reasons=[reason.value for reason in result.reasons],
            warnings=[as_json(step) for step in result.warnings if step.code in _KEPT_WARNINGS],
            checked_on=on,
            holds_until=holds_until(facts, result, published),
            earliest_on=result.earliest_on,
            start_month=_first_day(result.start),
            end_month=_first_day(result.end),
            missing_month=result.missing_month.first_day if result.missing_month else None,
            measured_percent=_storable(result.measured_percent),
            move_percent=_storable(result.applied_percent),
        )
        verdict.applied = result.applied
        verdicts.append(verdict)
        keeps_start = facts.previous and facts.previous.keeps_start
        if result.applied is not None and (clause.starts_from_first_rates or keeps_start):
            from_earlier[clause.contract_id] = verdict
    for contract_id, items in agreed_rates(from_earlier).items():
        _compare_with_rates_in_force(from_earlier[contract_id], items)
    return verdicts


def _first_day(figure: Figure | None) -> date | None:
    return month_of(figure).first_day if figure else None


def _storable(percent: Decimal | None) -> Decimal | None:
    return percent if percent is None or abs(percent) < LARGEST_PERCENT else None


def first_and_last_rates(
    contract_ids: Collection[int],
) -> dict[int, dict[int, tuple[Decimal, Decimal]]]:
    """By contract and indexed item: the rate first agreed, and the one last agreed."""
    return {
        pk: {item: (rates[0].amount, rates[-1].amount) for item, rates in items.items()}
        for pk, items in agreed_rates(contract_ids).items()
    }


def new_and_last_rates(
    verdict: Verdict, items: Mapping[int, list[AgreedRate]]
) -> dict[int, tuple[Decimal, Decimal]]:
    """By item, for an eligible verdict from `assess`: the rate it would give, and today's."""
    assert verdict.applied is not None
    clause, kept = verdict.clause, round_of(verdict.clause).kept
    from_first, decimals = clause.starts_from_first_rates, clause.terms.rate_decimals
    bases = {pk: base_rate(one, from_first, kept) for pk, one in items.items()}
    return {
        pk: (likely_rate(base, verdict.applied, decimals), items[pk][-1].amount)
        for pk, base in bases.items()
    }


def _compare_with_rates_in_force(verdict: Verdict, items: Mapping[int, list[AgreedRate]]) -> None:
    """Where the formula starts from earlier rates, the move from today's may even be a fall."""
    if all(rates[0].amount == rates[-1].amount for rates in items.values()):
        return
    new, last = map(sum, zip(*new_and_last_rates(verdict, items).values(), strict=True))
    if last:
        verdict.move_percent = _storable(reported(Fraction(new) / Fraction(last) * 100 - 100))
