"""The rule's verdict on many contracts at once, in a fixed number of queries for each series."""

from collections.abc import Collection, Mapping
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from core.figures import Figure
from core.steps import as_json
from indexation.models import Clause, Outcome, Verdict
from indexation.rules.conditions import PROBABLY_OUT
from indexation.rules.formula import watching as formula
from indexation.rules.limits import LARGEST_PERCENT
from indexation.rules.recalculation import UNANSWERED
from indexation.rules.results import Reason, Result, month_of
from indexation.rules.rounds import AgreedRate
from indexation.rules.terms import AnyTerms
from indexation.rules.watching import watch_of
from indexation.selectors.history import agreed_rates
from indexation.selectors.proposals import with_previous
from indexation.selectors.remainders import priced_items
from indexation.selectors.standings import Stand, stands

_KEPT_WARNINGS = (UNANSWERED, PROBABLY_OUT, formula.PROBABLY_OUT)
# The first of these that stands in the way names the verdict. No wait mends those before it.
_OUTCOMES = {
    Reason.NOT_IN_FORCE: Outcome.NOT_IN_FORCE,
    Reason.FACT_MISSING: Outcome.FACT_MISSING,
    Reason.NO_REVIEWS_LEFT: Outcome.NO_REVIEWS_LEFT,
    Reason.CAP_USED: Outcome.CAP_USED,
    Reason.TOO_EARLY: Outcome.TOO_EARLY,
    Reason.FIGURE_MISSING: Outcome.FIGURE_MISSING,
    Reason.FIGURE_TOO_EARLY: Outcome.TOO_EARLY,
    Reason.BELOW_THRESHOLD: Outcome.BELOW_THRESHOLD,
    Reason.BY_CERTIFICATE: Outcome.BY_CERTIFICATE,
}


def outcome_of(terms: AnyTerms, result: Result) -> Outcome:
    reasons = result.reasons
    outcome = next((_OUTCOMES[one] for one in _OUTCOMES if one in reasons), Outcome.ELIGIBLE)
    if outcome == Outcome.BELOW_THRESHOLD and watch_of(terms.kind).is_close(terms, result):
        return Outcome.CLOSE
    return outcome


def stale_verdicts(on: date) -> QuerySet[Verdict]:
    """Those that may not be true of that day."""
    return Verdict.objects.exclude(checked_on__lte=on, holds_until__gte=on)


def assess(clauses: QuerySet[Clause], on: date) -> list[Verdict]:
    """An unsaved verdict for each clause, with its `clause` and `contract` loaded."""
    return [_verdict(stand, on) for stand in stands(list(with_previous(clauses)), on)]


def _verdict(stand: Stand, on: date) -> Verdict:
    clause, standing, result = stand.clause, stand.standing, stand.standing.result
    verdict = Verdict(
        organisation_id=clause.organisation_id,
        contract=clause.contract,
        clause=clause,
        outcome=outcome_of(stand.terms, result),
        reasons=[reason.value for reason in result.reasons],
        warnings=[as_json(step) for step in result.warnings if step.code in _KEPT_WARNINGS],
        checked_on=on,
        holds_until=standing.holds_until,
        earliest_on=result.earliest_on,
        review_on=standing.review_on,
        next_review_on=standing.next_review_on,
        start_month=_first_day(result.start),
        end_month=_first_day(result.end),
        missing_month=result.missing_month.first_day if result.missing_month else None,
        measured_percent=_storable(result.measured_percent),
        move_percent=_storable(stand.move_percent),
    )
    verdict.applied = result.applied if result.eligible else None
    verdict.left = stand.left
    verdict.result, verdict.prepared = result, stand.prepared
    verdict.rests_on_rates = result.eligible or stand.is_priced or bool(standing.facts.items)
    return verdict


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
    terms, watch = verdict.clause.terms, watch_of(verdict.clause.kind)
    return {
        pk: (watch.likely_rate(terms, verdict.result, one), one.last)
        for pk, one in priced_items(verdict.clause, items).items()
    }
