"""What was said of typed amendments, for their pages and the API."""

from collections.abc import Sequence

from django.urls import reverse

from contracts.models import Amendment, Contract
from contracts.selectors.domains import Answer, Said
from core.steps import Step
from indexation.models import Clause, Settlement
from indexation.rules.recalculation import unanswered_step
from indexation.selectors.history import round_of
from indexation.selectors.proposals import with_previous

ANSWER = ("settles_recalculation", "index_month", "keeps_start", "ordered_value")


def asked_of(contract: Contract) -> tuple[str, ...]:
    """Without a start index, it only matters whether the recalculation is settled."""
    clause = Clause.objects.filter(contract=contract).first()
    if clause is None or not clause.rule.takes_requests(clause.terms):
        return ()
    return ANSWER if clause.rule.has_start_index else ANSWER[:1]


def answer_step(settlement: Settlement, clause: Clause) -> Step:
    if not settlement.settles_recalculation:
        code = "settles-nothing"
    elif clause.rule.has_start_index:
        code = "settles-keeping-start" if settlement.keeps_start else "settles-to-month"
    else:
        code = "settles"
    values = {"number": settlement.amendment.number, "month": settlement.index_month}
    return Step(f"indexation.{code}", values)


def said_of(amendments: Sequence[Amendment]) -> dict[int, Said]:
    found = {}
    contracts = {amendment.contract_id for amendment in amendments}
    for clause in with_previous(Clause.objects.filter(contract__in=contracts)):
        unanswered = {one.amendment_id: one for one in round_of(clause).unanswered}
        for typed in clause.contract.typed_amendments:  # type: ignore[attr-defined]
            is_open = typed.pk > (clause.last_amendment_id or 0)
            url = reverse("indexation:settle", args=[typed.pk]) if is_open else None
            if settlement := getattr(typed, "settlement", None):
                answer = Answer(**{name: getattr(settlement, name) for name in ANSWER})
                found[typed.pk] = Said(answer=answer, step=answer_step(settlement, clause), url=url)
            elif typed.pk in unanswered:
                step = unanswered_step(unanswered[typed.pk])
                found[typed.pk] = Said(answer=None, step=step, url=url)
    return found
