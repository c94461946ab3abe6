"""The facts of a contract that only some terms need."""

from collections.abc import Callable
from typing import NamedTuple

from core.steps import Step
from indexation.rules.formula.codes import step
from indexation.rules.formula.facts import Facts
from indexation.rules.formula.terms import FormulaTerms, Milestone


class Need(NamedTuple):
    fact: str  # as the contract calls it
    term: str
    is_required: bool  # or else a review goes ahead without it, and warns
    arises: Callable[[FormulaTerms], bool]


NEEDS = (
    Need("tender_on", "starts_from", True, lambda terms: terms.starts_from is Milestone.TENDER),
    Need("tender_on", "waits_from", True, lambda terms: terms.waits_from is Milestone.TENDER),
    Need(
        "tender_on", "tender_after_days", False, lambda terms: terms.tender_after_days is not None
    ),
    Need("due_on", "when_late", False, lambda terms: terms.when_late is not None),
    Need(
        "value",
        "total_cap_percent",
        True,
        lambda terms: terms.on_payments and terms.total_cap_percent is not None,
    ),
)


def needs_of(terms: FormulaTerms) -> list[Need]:
    return [need for need in NEEDS if need.arises(terms)]


def lacks(terms: FormulaTerms, facts: Facts) -> list[Step]:
    """The warnings of facts that a review goes ahead without."""
    found = []
    if terms.series_codes and terms.tender_after_days is not None and not facts.tender_on:
        found.append(step("no-tender-day", days=terms.tender_after_days))
    if terms.when_late and not facts.due_on:
        found.append(step("no-due-day"))
    return found
