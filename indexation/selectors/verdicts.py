"""The rule's verdict on many contracts at once, in a fixed number of queries for each series."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db.models import QuerySet

from contracts.selectors import standing_rates
from core.figures import Figure
from indexation.limits import LARGEST_PERCENT
from indexation.models import Clause, Outcome, Verdict
from indexation.rules.recalculation import holds_until, recalculate
from indexation.rules.repricing import repriced
from indexation.rules.results import Reason, Result, month_of, reported
from indexation.rules.terms import Terms
from indexation.selectors.figures import published_figures
from indexation.selectors.proposals import facts_of, with_previous
from series.models import Series

# A change of at least this share of the threshold is close to it.
CLOSE_SHARE = Decimal("0.9")

_OUTCOMES = {
    Reason.NOT_IN_FORCE: Outcome.NOT_IN_FORCE,
    Reason.TOO_EARLY: Outcome.TOO_EARLY,
    Reason.FIGURE_TOO_EARLY: Outcome.TOO_EARLY,
    Reason.FIGURE_MISSING: Outcome.FIGURE_MISSING,
}


def outcome_of(terms: Terms, result: Result) -> Outcome:
    if result.eligible:
        return Outcome.ELIGIBLE
    if outcome := _OUTCOMES.get(result.objections[0].reason):
        return outcome
    close = abs(result.measured_percent or Decimal(0)) >= terms.threshold_percent * CLOSE_SHARE
    return Outcome.CLOSE if close else Outcome.BELOW_THRESHOLD


def stale_verdicts(on: date) -> QuerySet[Verdict]:
    """Those that may not be true of that day."""
    return Verdict.objects.exclude(checked_on__lte=on, holds_until__gte=on)


def assess(clauses: QuerySet[Clause], on: date) -> list[Verdict]:
    """An unsaved verdict for each clause, with its `clause` and `contract` loaded."""
    loaded = list(with_previous(clauses))
    series = Series.objects.filter(pk__in={clause.series_id for clause in loaded})
    figures = {one.pk: published_figures(one) for one in series}
    verdicts, from_first = [], {}
    for clause in loaded:
        terms, facts, published = clause.terms, facts_of(clause, on), figures[clause.series_id]
        result = recalculate(terms, facts, published)
        verdict = Verdict(
            organisation_id=clause.organisation_id,
            contract=clause.contract,
            clause=clause,
            outcome=outcome_of(terms, result),
            reasons=[reason.value for reason in result.reasons],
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
        if result.applied is not None and clause.starts_from_first_rates:
            from_first[clause.contract_id] = verdict, result.applied
    for contract_id, rates in first_and_last_rates(from_first).items():
        _compare_with_rates_in_force(*from_first[contract_id], rates.values())
    return verdicts


def _first_day(figure: Figure | None) -> date | None:
    return month_of(figure).first_day if figure else None


def _storable(percent: Decimal | None) -> Decimal | None:
    return percent if percent is None or abs(percent) < LARGEST_PERCENT else None


def first_and_last_rates(
    contract_ids: Collection[int],
) -> dict[int, dict[int, tuple[Decimal, Decimal]]]:
    """By contract and indexed item: the rate first agreed, and the one last agreed."""
    found: dict[int, dict[int, tuple[Decimal, Decimal]]] = defaultdict(dict)
    rates = standing_rates().filter(item__contract__in=list(contract_ids), item__is_indexed=True)
    for contract_id, item_id, amount in rates.values_list("item__contract", "item", "amount"):
        first, _ = found[contract_id].get(item_id, (amount, amount))
        found[contract_id][item_id] = first, amount
    return found


def _compare_with_rates_in_force(
    verdict: Verdict, applied: Fraction, rates: Iterable[tuple[Decimal, Decimal]]
) -> None:
    """An excess is applied to the first rates, so the move from today's may even be a fall."""
    firsts, lasts = zip(*rates, strict=True)
    if firsts != lasts and sum(lasts):
        new = sum(repriced(rate, applied, verdict.clause.rate_decimals) for rate in firsts)
        verdict.move_percent = _storable(reported(Fraction(new) / Fraction(sum(lasts)) * 100 - 100))
