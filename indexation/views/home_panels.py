"""What indexation adds to the home page."""

from datetime import timedelta

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone

from contracts.models import Contract
from core.access import scoped
from core.models import User
from indexation.models import Outcome, Verdict
from indexation.selectors import next_step, open_requests, waiting_for

SHOWN = 5
COMING_WITHIN = timedelta(days=183)


def _verdicts(user: User, outcome: Outcome) -> QuerySet[Verdict]:
    rows = scoped(Verdict.objects.filter(outcome=outcome), user)
    return rows.order_by("earliest_on", "pk").select_related("contract__buyer", "contract__seller")


def first_steps(user: User) -> dict[str, object] | None:
    return None if scoped(Contract.objects.all(), user).exists() else {}


def waiting(user: User) -> dict[str, object] | None:
    rows = waiting_for(user)
    shown = [(request, next_step(request)) for request in rows[:SHOWN]]
    return {"waiting": shown, "count": rows.count()} if shown else None


def outlook(user: User) -> dict[str, object] | None:
    """What qualifies now; then what a wait ends for soon, and what is close to its threshold."""
    if not scoped(Verdict.objects.all(), user).exists():
        return None
    eligible = _verdicts(user, Outcome.ELIGIBLE)
    asked = Exists(open_requests().filter(contract=OuterRef("contract_id")))
    soon = _verdicts(user, Outcome.TOO_EARLY).filter(
        Q(contract__ends_on=None) | Q(contract__ends_on__gte=F("earliest_on")),
        earliest_on__lte=timezone.localdate() + COMING_WITHIN,
    )
    return {
        "eligible": eligible.annotate(asked=asked)[:SHOWN],
        "count": eligible.count(),
        "unanswered": _verdicts(user, Outcome.FIGURE_MISSING).count(),
        "incomplete": _verdicts(user, Outcome.FACT_MISSING).count(),
        "soon": soon[:SHOWN],
        "close": _verdicts(user, Outcome.CLOSE)[:SHOWN],
    }
