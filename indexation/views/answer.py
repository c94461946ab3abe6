"""What the pages show of a calculation: its answer, reasons and figures."""

from indexation.models import Outcome
from indexation.rules.frozen import Calculation
from indexation.rules.results import Reason
from indexation.selectors import outcome_of
from indexation.selectors.headline import headline, qualifying_levels
from indexation.wording.kinds.base import wording_of

_TONES = {
    Outcome.ELIGIBLE: "verdict-yes",
    Outcome.CLOSE: "verdict-warning",
    Outcome.FIGURE_MISSING: "verdict-warning",
    Outcome.FACT_MISSING: "verdict-warning",
    Outcome.CAP_USED: "verdict-warning",
}


def answer_context(calculation: Calculation) -> dict[str, object]:
    terms, facts, result = calculation.terms, calculation.facts, calculation.result
    never = facts.ends_on is not None and result.earliest_on > facts.ends_on
    is_unsure = result.eligible and (result.awaited or result.fault or facts.unanswered)
    return {
        "result": result,
        "facts": facts,
        "headline": headline(terms, result),
        "figure_rows": list(wording_of(terms.kind).page_rows(result)),
        "levels": qualifying_levels(terms, result),
        "tone": "verdict-warning" if is_unsure else _TONES.get(outcome_of(terms, result), ""),
        "ends_first": never,
        "lacks_figure": Reason.FIGURE_MISSING in result.reasons,
    }
