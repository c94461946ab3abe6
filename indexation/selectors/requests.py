from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet, TextChoices
from django.utils.translation import gettext_lazy as _

from core import display
from core.dates import Month
from core.models import User
from core.steps import Step
from indexation.models import OPEN, Recalculation, Status
from indexation.rules.conditions import PROBABLY_OUT
from indexation.rules.formula.records import ADDED_LATER, FIRST_RATES_UNSURE
from indexation.rules.frozen import Calculation
from indexation.rules.recalculation import UNANSWERED
from indexation.rules.repricing import DECIMALS_COARSE, ROUNDED_AWAY
from indexation.rules.terms import Release
from indexation.rules.value import GRAVE
from indexation.selectors.proposals import BELOW_RECORDS, CHANGED_BY_HAND, clause_of, propose
from series.models import Series
from series.selectors import find_series

# Nothing is signed on a result that lacks one of these where it is due.
_NEVER_SILENT = (
    *GRAVE,
    BELOW_RECORDS,
    PROBABLY_OUT,
    UNANSWERED,
    CHANGED_BY_HAND,
    DECIMALS_COARSE,
    ROUNDED_AWAY,
    ADDED_LATER,
    FIRST_RATES_UNSURE,
)


def open_requests() -> QuerySet[Recalculation]:
    return Recalculation.objects.filter(status__in=OPEN)


def waiting_for(user: User) -> QuerySet[Recalculation]:
    """The open requests that the user prepared, answers for, or could approve."""
    if not user.is_officer:
        return Recalculation.objects.none()
    mine = Q(prepared_by=user) | Q(contract__responsible=user) | Q(contract__responsible=None)
    if user.is_approver and user.organisation.asks_for_approval:
        mine |= Q(eligible=True, approved_by=None)
    rows = open_requests().filter(mine, organisation=user.organisation_id)
    return rows.select_related("contract", "organisation").order_by("requested_on")


class NextStep(TextChoices):
    """What an open request waits for."""

    REWORK = "rework", _("Work it out again")
    CLOSE = "close", _("The clause's conditions are not met.")
    SEND = "send", _("Send it to the other side")
    CONFIRM_DAY = "confirm-day", _("Confirm the publication day")
    APPROVE = "approve", _("A second person must approve it")
    SIGN = "sign", _("Sign the amendment once it is agreed")


def next_step(request: Recalculation, stale: Step | None = None) -> NextStep | None:
    """`stale` is what `out_of_date` said, where it was asked."""
    if not request.is_open:
        return None
    waits = {
        NextStep.REWORK: stale is not None,
        NextStep.CLOSE: not request.eligible,
        NextStep.SEND: request.status == Status.DRAFT and not request.result.awaited,
        NextStep.CONFIRM_DAY: request.result.doubt is not None,
        NextStep.APPROVE: request.awaits_approval,
    }
    return next((step for step, due in waits.items() if due), NextStep.SIGN)


def unconfirmed(request: Recalculation) -> str:
    """What the officer must first say about a figure, if anything."""
    if (doubt := request.result.doubt) is None:
        return ""
    if request.result.awaited:
        text = _("The figure for %(month)s is probably out. Enter it, or confirm that it is not.")
    else:
        text = _("First confirm the day on which the figure for %(month)s was published.")
    return text % {"month": display.month(doubt.month)}


def open_release(request: Recalculation, series: str = "", month: Month | None = None) -> Release:
    """The first that an officer may give or correct, of that series and month where named."""
    for one in request.open_releases:
        if series in ("", one.series or request.series.code) and month in (None, one.month):
            return one
    raise ValidationError(_("No publication day is in doubt for this request."))


def series_of(request: Recalculation, release: Release) -> Series:
    return (
        release.series and find_series(release.series, request.organisation_id)
    ) or request.series


def essentials(calculation: Calculation) -> tuple[object, ...]:
    """What the parties agree on. The orders counted in the contract value are not part of it."""
    result = calculation.result
    figures = [(figure.period, figure.value) for figure in result.figures]
    return result.reasons, figures, result.applied, result.rates, calculation.facts.contract_value


def grave_warnings(calculation: Calculation) -> set[tuple[str, object]]:
    steps = (step for step in calculation.result.warnings if step.code in _NEVER_SILENT)
    return {(step.code, step.values.get("number")) for step in steps}


def out_of_date(request: Recalculation) -> Step | None:
    """Why an open request must be worked out again before it goes on, if it must."""
    if not request.is_open:
        return None
    clause = clause_of(request.contract_id)
    if clause is None:
        return Step("indexation.clause-gone")
    was = request.calculation
    now = propose(
        clause,
        request.requested_on,
        ordered=request.ordered_value if was.facts.scope else was.facts.ordered_value,
        confirmed=was.facts.releases,
        is_counted=request.ordered_value is None,
    ).calculation
    if now.result.fault:
        return now.result.fault
    counted = was.facts.carried is None or now.facts.carried == was.facts.carried
    if now.facts.previous != was.facts.previous or not counted:
        return Step("indexation.overtaken")
    if clause.contract.rates_version != request.rates_version:
        return Step("indexation.rates-changed")
    if now.terms != was.terms or clause.series_id != request.series_id:
        return Step("indexation.clause-changed")
    if essentials(now) != essentials(was):
        return Step("indexation.inputs-changed")
    if now.result.contract_value != was.result.contract_value:
        return Step("indexation.ordered-changed")
    if was.result.doubt and not now.result.doubt:
        return Step("indexation.release-day-learned")
    if grave_warnings(now) != grave_warnings(was):
        return Step("indexation.warnings-changed")
    return None
