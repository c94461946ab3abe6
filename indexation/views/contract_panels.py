"""What indexation adds to the contract page."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from contracts.models import Contract
from core.models import User
from indexation.models import Clause, Status
from indexation.rules.terms import Facts
from indexation.rules.watching import watch_of
from indexation.selectors import clause_of, open_requests
from indexation.selectors.scope import is_fixed_price
from indexation.selectors.standings import Records, Stand, stands, with_warnings
from indexation.views.answer import answer_context, series_context
from indexation.views.chart import clause_chart
from indexation.wording.kinds.base import wording_of
from indexation.wording.plain_words import plain_words
from series.selectors import find_series

REQUESTS_SHOWN = 10
REVIEWS_SHOWN = 12


def _passed_days(stand: Stand, facts: Facts) -> Sequence[date]:
    """Of a schedule entered late, until the nightly check has recorded them."""
    clause, watch = stand.clause, watch_of(stand.clause.kind)
    if not watch.is_scheduled(stand.terms):
        return ()
    return watch.agenda(stand.terms, facts, Records([clause]).of(clause)).past


def verdict(contract: Contract, user: User, today: date) -> dict[str, object] | None:
    if (clause := clause_of(contract)) is None:
        return None
    (stand,) = stands([clause], today)
    found = with_warnings(stand)
    standing, watch = stand.standing, watch_of(clause.kind)
    signed = contract.recalculations.filter(status=Status.AGREED)
    days = filter(None, signed.values_list("closed_on", flat=True))
    waiting = list(open_requests().filter(contract=contract).select_related("contract"))
    today_facts = replace(found.facts, requested_on=today)
    codes = clause.rule.other_series(found.terms)
    read = {code: one for code in codes if (one := find_series(code, clause.organisation_id))}
    names = {code: str(one) for code, one in read.items()}
    return answer_context(found, names) | {
        **series_context(found.result, read),
        "formula": list(wording_of(clause.kind).formula_blocks(found.terms, found.result, names)),
        "series": clause.series,
        "chart": clause_chart(found.terms, today_facts, found.result, stand.published, days),
        "takes_requests": clause.rule.takes_requests(found.terms),
        "judged_on": standing.review_on or today,
        "scheduled_on": standing.review_on if watch.is_scheduled(found.terms) else None,
        "passed_days": _passed_days(stand, today_facts),
        "open_requests": waiting,
        "ours_is_open": any(request.is_ours for request in waiting),
        "theirs_is_open": not all(request.is_ours for request in waiting),
        "has_rates": contract.items.filter(is_indexed=True).exists() or is_fixed_price(clause),
    }


def clause(contract: Contract, user: User, today: date) -> dict[str, object] | None:
    stored = Clause.objects.filter(contract=contract).select_related("series").first()
    return {"clause": stored, "words": plain_words(stored)} if stored else None


def requests(contract: Contract, user: User, today: date) -> dict[str, object] | None:
    rows = contract.recalculations.defer("frozen")[: REQUESTS_SHOWN + 1]
    if not rows:
        return None
    return {"recalculations": rows[:REQUESTS_SHOWN], "has_more": len(rows) > REQUESTS_SHOWN}


def reviews(contract: Contract, user: User, today: date) -> dict[str, object] | None:
    rows = contract.scheduled_reviews.select_related("request").defer("request__frozen")
    shown = list(rows[: REVIEWS_SHOWN + 1])
    if not shown:
        return None
    return {"reviews": shown[:REVIEWS_SHOWN], "has_more": len(shown) > REVIEWS_SHOWN}
