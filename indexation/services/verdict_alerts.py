"""The alerts that follow from a contract's verdict."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from contracts.models import Contract
from core.alerts import raising
from core.alerts.raising import Finding
from core.dates import DAY
from core.money import trimmed
from indexation.models import Outcome, Recalculation, Status, Verdict
from indexation.rules.recalculation import UNANSWERED
from indexation.rules.results import Reason
from indexation.rules.watching import is_undecided, watch_of
from indexation.selectors.proposals import previous_of
from indexation.wording import alert_kinds
from indexation.wording.kinds.base import wording_of

NOTICE = timedelta(days=30)
_KINDS = (
    alert_kinds.MAY_RECALCULATE,
    alert_kinds.SOON,
    alert_kinds.CLOSE,
    alert_kinds.REVIEW_DUE,
    alert_kinds.REVIEW_WAITS,
)
_OF_EVENTS = (alert_kinds.ENDING, alert_kinds.REVIEW_FAILED, alert_kinds.REVIEWS_PASSED)
_WAITS = {Reason.TOO_EARLY, Reason.FIGURE_TOO_EARLY}


def _only_waits(verdict: Verdict) -> bool:
    """Nothing but time stands in the way, and the contract lasts that long."""
    ends_on = verdict.contract.ends_on
    lasts = ends_on is None or verdict.earliest_on <= ends_on
    return lasts and verdict.outcome == Outcome.TOO_EARLY and _WAITS.issuperset(verdict.reasons)


def hold_until(verdict: Verdict) -> date:
    """The last day on which both the verdict and its alerts stay as they are."""
    notice_on = verdict.earliest_on - NOTICE
    if _only_waits(verdict) and verdict.checked_on < notice_on:
        return min(verdict.holds_until, notice_on - DAY)
    return verdict.holds_until


def about(
    contract: Contract,
    kind: str,
    *,
    cause: str = "",
    code: str = "",
    values: Mapping[str, object] | None = None,
    due_on: date | None = None,
    amount: Decimal | None = None,
    currency: str = "",
) -> Finding:
    return Finding(
        kind=kind,
        organisation_id=contract.organisation_id,
        subject_id=contract.pk,
        subject_name=f"{contract.number} · {contract.title}" if contract.title else contract.number,
        link=contract.get_absolute_url(),
        assignee_id=contract.responsible_id,
        cause=cause,
        code=code,
        values=values or {},
        due_on=due_on,
        amount=amount,
        currency=currency,
    )


def _round(verdict: Verdict) -> str:
    """Each recalculation begins a new round, whose alerts an earlier dismissal does not hide."""
    previous = previous_of(verdict.clause)
    return str(previous.signed_on) if previous else "first"


def _doubts(verdict: Verdict) -> dict[str, object]:
    """The values by which an alert's sentence says why the verdict is uncertain."""
    found: dict[str, object] = {}
    for step in verdict.warnings:
        if step["code"] == UNANSWERED:
            found.setdefault("unanswered_number", step["values"]["number"])
        else:
            found["awaited_month"] = step["values"]["month"]
    return found


def _may_recalculate(verdict: Verdict) -> Finding:
    contract, move = verdict.contract, verdict.move_percent or Decimal(0)
    return about(
        contract,
        alert_kinds.MAY_RECALCULATE,
        cause=f"{_round(verdict)} {verdict.favours}",
        values={
            "direction_code": "rise" if move > 0 else "fall" if move < 0 else "",
            "percent": trimmed(abs(move)),
            "favours_code": verdict.favours,
            "basis_code": verdict.basis,
            "amount": verdict.yearly_amount,
            "currency": contract.currency,
            **_doubts(verdict),
        },
        amount=verdict.yearly_amount,
        currency=contract.currency,
    )


def _review(verdict: Verdict) -> Finding | None:
    """A scheduled review that is due, until its request has been sent."""
    contract, on, request, result = (
        verdict.contract,
        verdict.review_on,
        verdict.prepared,
        verdict.result,
    )
    if request and request.status != Status.DRAFT:
        return None
    if not request and is_undecided(result):
        month = result.awaited.month if result.awaited else result.missing_month
        kind, values = alert_kinds.REVIEW_WAITS, {"on": on, "month": month}
        code = kind if month else f"{kind}-fact"
        return about(contract, kind, cause=str(on), code=code, values=values, due_on=on)
    due = replace(_may_recalculate(verdict), kind=alert_kinds.REVIEW_DUE, cause=str(on), due_on=on)
    if request is None:
        return replace(due, values={**due.values, "on": on})
    return replace(
        due,
        cause=f"{on} prepared",
        values={**due.values, "on": on, "number": request.number},
        link=Recalculation(pk=request.pk).get_absolute_url(),
    )


def finding_of(verdict: Verdict) -> Finding | None:
    """A clause on payments has none: its certificates raise their own."""
    clause = verdict.clause
    if verdict.review_on and watch_of(clause.kind).is_scheduled(clause.terms):
        return _review(verdict)
    if Reason.BY_CERTIFICATE in verdict.reasons:
        return None
    if verdict.outcome == Outcome.ELIGIBLE:
        return _may_recalculate(verdict)
    if verdict.outcome == Outcome.CLOSE:
        kind, due_on = alert_kinds.CLOSE, None
    elif _only_waits(verdict) and verdict.earliest_on <= verdict.checked_on + NOTICE:
        kind, due_on = alert_kinds.SOON, verdict.earliest_on
    else:
        return None
    if verdict.end_month is None:
        return None
    values = {
        "percent": verdict.measured_percent and trimmed(verdict.measured_percent),
        "threshold_percent": trimmed(clause.rule.threshold_percent(clause.terms)),
        "month": verdict.end_month,
        "first_on": due_on,
        **_doubts(verdict),
    }
    code, cause = kind + wording_of(clause.kind).alert_suffix, _round(verdict)
    if verdict.next_review_on:
        code, cause = f"{kind}-scheduled", str(due_on)
    return about(verdict.contract, kind, cause=cause, code=code, values=values, due_on=due_on)


def sync(contract_ids: Collection[int], verdicts: Iterable[Verdict]) -> dict[str, int]:
    findings = filter(None, map(finding_of, verdicts))
    return raising.sync(Contract, contract_ids, kinds=_KINDS, findings=findings)


def contract_deleted(instance: Contract, **kwargs: object) -> None:
    raising.close(instance, kinds=[*_KINDS, *_OF_EVENTS])
