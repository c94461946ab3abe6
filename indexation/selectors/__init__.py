from indexation.selectors.figures import figures_of, published_figures, suitable_series
from indexation.selectors.proposals import (
    Proposal,
    clause_of,
    facts_of,
    previous_of,
    propose,
    verdict_on,
    with_previous,
)
from indexation.selectors.requests import (
    NextStep,
    next_step,
    open_requests,
    out_of_date,
    waiting_for,
)
from indexation.selectors.verdicts import assess, outcome_of, stale_verdicts

__all__ = [
    "NextStep",
    "Proposal",
    "assess",
    "clause_of",
    "facts_of",
    "figures_of",
    "next_step",
    "open_requests",
    "out_of_date",
    "outcome_of",
    "previous_of",
    "propose",
    "published_figures",
    "stale_verdicts",
    "suitable_series",
    "verdict_on",
    "waiting_for",
    "with_previous",
]
