"""What indexation adds to the contract page."""

from datetime import date

from contracts.models import Contract
from core.models import User
from indexation.models import Clause, Status
from indexation.selectors import clause_of, open_requests, verdict_on
from indexation.views.answer import answer_context
from indexation.views.chart import clause_chart
from indexation.wording.plain_words import plain_words

REQUESTS_SHOWN = 10


def verdict(contract: Contract, user: User, today: date) -> dict[str, object] | None:
    if (clause := clause_of(contract)) is None:
        return None
    proposal = verdict_on(clause, today)
    found = proposal.calculation
    signed = contract.recalculations.filter(status=Status.AGREED)
    days = filter(None, signed.values_list("closed_on", flat=True))
    waiting = list(open_requests().filter(contract=contract).select_related("contract"))
    return answer_context(found) | {
        "series": clause.series,
        "chart": clause_chart(found.terms, found.facts, found.result, proposal.published, days),
        "open_requests": waiting,
        "ours_is_open": any(request.is_ours for request in waiting),
        "theirs_is_open": not all(request.is_ours for request in waiting),
        "has_rates": contract.items.filter(is_indexed=True).exists(),
    }


def clause(contract: Contract, user: User, today: date) -> dict[str, object] | None:
    stored = Clause.objects.filter(contract=contract).select_related("series").first()
    return {"clause": stored, "words": plain_words(stored)} if stored else None


def requests(contract: Contract, user: User, today: date) -> dict[str, object] | None:
    rows = contract.recalculations.defer("frozen")[: REQUESTS_SHOWN + 1]
    if not rows:
        return None
    return {"recalculations": rows[:REQUESTS_SHOWN], "has_more": len(rows) > REQUESTS_SHOWN}
