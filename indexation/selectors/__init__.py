from indexation.selectors.figures import published_figures, suitable_series
from indexation.selectors.proposals import (
    Proposal,
    clause_of,
    facts_of,
    previous_of,
    propose,
    with_previous,
)
from indexation.selectors.requests import open_requests, out_of_date, waiting_for
from indexation.selectors.verdicts import assess, outcome_of, stale_verdicts

__all__ = [
    "Proposal",
    "assess",
    "clause_of",
    "facts_of",
    "open_requests",
    "out_of_date",
    "outcome_of",
    "previous_of",
    "propose",
    "published_figures",
    "stale_verdicts",
    "suitable_series",
    "waiting_for",
    "with_previous",
]
