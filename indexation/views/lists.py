import django_tables2 as tables
from django.http import HttpResponseBase
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from core.access import UserRequest, scoped
from core.lists import Action, DayColumn, MonthColumn, NumberColumn, Table, list_page
from core.models import User
from indexation.models import Outcome, Recalculation, Verdict
from indexation.models.verdict import BY_OUTCOME
from indexation.rules.recalculation import UNANSWERED
from indexation.selectors import stale_verdicts
from indexation.selectors.filters import RequestFilters, VerdictFilters

_PARTIES = ("contract__buyer", "contract__seller")


class VerdictTable(Table):
    contract = tables.Column(
        _("Contract"),
        accessor="contract__number",
        linkify=lambda record: record.contract.get_absolute_url(),
    )
    title = tables.Column(_("Subject"), accessor="contract__title", orderable=False)
    party = tables.Column(_("Other party"), accessor="contract__other_party__name", orderable=False)
    outcome = tables.Column(_("Verdict"))
    measured_percent = NumberColumn(_("Change in the figure"), places=4, percent=True)
    move_percent = NumberColumn(_("Change in rates"), places=4, percent=True)
    earliest_on = DayColumn(_("First possible day"))
    next_review_on = DayColumn(_("Next scheduled review"), visible=False)
    start_month = MonthColumn(_("Start month"), visible=False)
    end_month = MonthColumn(_("Month of the latest figure"), visible=False)
    checked_on = DayColumn(_("Checked on"), visible=False)

    def render_outcome(self, record: Verdict) -> str:
        outcome = record.get_outcome_display()
        if not record.warnings:
            return outcome
        is_unanswered = any(step["code"] == UNANSWERED for step in record.warnings)
        why = _("an amendment may have settled it") if is_unanswered else _("provisional")
        return f"{outcome} ({why})"


class RequestTable(Table):
    number = tables.Column(_("Request"), linkify=True, orderable=False)
    contract = tables.Column(_("Contract"), accessor="contract__number")
    sender = tables.Column(_("Requested by"), accessor="sender__name", orderable=False)
    requested_on = DayColumn(_("Date of the request"))
    status = tables.Column(_("Status"), accessor="status_label", order_by="status")
    applied_percent = NumberColumn(_("Change applied"), places=4, percent=True)
    claimed_percent = NumberColumn(_("Claimed change, %"), visible=False)
    closed_on = DayColumn(_("Closed on"))
    reason = tables.Column(_("Reason"), visible=False)

    def render_number(self, record: Recalculation) -> str:
        return str(record)

    def value_number(self, value: int) -> int:
        return value


def _summary(user: User) -> str:
    if scoped(stale_verdicts(timezone.localdate()), user).exists():
        return gettext(
            "Some of these wait for the nightly check. A contract's own page is current."
        )
    count = scoped(Verdict.objects.filter(outcome=Outcome.ELIGIBLE), user).count()
    return ngettext(
        "%(count)s contract may be recalculated now",
        "%(count)s contracts may be recalculated now",
        count,
    ) % {"count": count}


def verdicts(request: UserRequest) -> HttpResponseBase:
    return list_page(
        request,
        Verdict.objects.prefetch_related(*_PARTIES).order_by(*BY_OUTCOME),
        VerdictTable,
        title=_("Verdicts"),
        lead=_summary(request.user),
        empty=_("No contract has a price clause yet. Enter one, or import your register."),
        filters=VerdictFilters,
        actions=[
            Action(_("Enter a contract"), reverse("contracts:new")),
            Action(_("Import a register"), reverse("imports:new", args=["register"])),
        ],
    )


def requests(request: UserRequest) -> HttpResponseBase:
    return list_page(
        request,
        Recalculation.objects.prefetch_related(*_PARTIES).defer("frozen", "claim_steps"),
        RequestTable,
        title=_("Recalculation requests"),
        empty=_("No requests yet. Open a contract with a price clause to prepare one."),
        filters=RequestFilters,
    )
