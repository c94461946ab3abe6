"""The list of deadlines, a deadline's page, and what can be done from it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.access import user_of
from core.models import Role, User
from core.pages import posted
from lending.admin.base import PageAdmin, link, page, route, tag, to_change
from lending.admin.simple_forms import form_page
from lending.forms.base import GuidedForm
from lending.forms.collateral import BoughtPolicyForm, BoughtValuationForm, OnFacilityForm
from lending.forms.deadlines import (
    DeadlineForm,
    ExtensionForm,
    LatePayoutForm,
    MetForm,
    PenaltyForm,
    WaiverForm,
)
from lending.models import Agreement, Deadline, DeadlineStatus
from lending.models.security_labels import REMEDIES
from lending.rules.deadlines import Duty, Remedy
from lending.services import remedies
from lending.services.deadlines import (
    extend_deadline,
    mark_met,
    reopen_deadline,
    start_deadline,
    waive_deadline,
)


@dataclass(frozen=True)
class Action:
    title: StrOrPromise
    form: type[GuidedForm]
    service: Callable[..., Any]
    applies: Callable[[Deadline], bool]
    role: Role = Role.OFFICER


def _remedy(remedy: Remedy, form: type[GuidedForm], service: Callable[..., Any]) -> Action:
    def applies(deadline: Deadline) -> bool:
        return remedy in deadline.remedies(timezone.localdate())

    return Action(REMEDIES[remedy], form, service, applies)


ACTIONS: dict[str, Action] = {
    "met": Action(_("Mark as met"), MetForm, mark_met, lambda one: one.may_be_marked_met),
    "penalty": _remedy(Remedy.PENALTY, PenaltyForm, remedies.record_penalty),
    "valuation": _remedy(Remedy.VALUATION, BoughtValuationForm, remedies.buy_valuation),
    "insurance": _remedy(Remedy.INSURANCE, BoughtPolicyForm, remedies.buy_insurance),
    "premium": _remedy(Remedy.PREMIUM, OnFacilityForm, remedies.pay_premium),
    "claim": _remedy(Remedy.DEFAULT_INTEREST, LatePayoutForm, remedies.claim_late_payout),
    "extend": Action(
        _("Extend"),
        ExtensionForm,
        extend_deadline,
        lambda one: one.is_open and one.duty == Duty.ADDITIONAL_SECURITY,
    ),
    "waive": Action(
        _("Waive"),
        WaiverForm,
        waive_deadline,
        lambda one: one.is_open,
        Role.APPROVER,
    ),
    "reopen": Action(
        _("Open again"), GuidedForm, reopen_deadline, lambda one: bool(one.decided_by_id)
    ),
}

_MET_BY: dict[str, tuple[StrOrPromise, str, Role]] = {
    Duty.VALUATION: (_("Add a valuation"), "valuation_new", Role.OFFICER),
    Duty.REVALUATION: (_("Add a valuation"), "valuation_new", Role.OFFICER),
    Duty.INSURANCE: (_("Add a policy"), "policy_new", Role.OFFICER),
    Duty.RENEWAL: (_("Add a policy"), "policy_new", Role.OFFICER),
    Duty.RELEASE: (_("Release"), "collateral_release", Role.APPROVER),
}


def _buttons(deadline: Deadline, user: User) -> Iterator[tuple[StrOrPromise, str]]:
    if deadline.is_open and deadline.collateral_id and deadline.duty in _MET_BY:
        title, name, role = _MET_BY[deadline.duty]
        if user.has_role(role):
            yield title, reverse(f"admin:lending_{name}", args=[deadline.collateral_id])
    for name, action in ACTIONS.items():
        if user.has_role(action.role) and action.applies(deadline):
            yield action.title, reverse(f"admin:lending_deadline_{name}", args=[deadline.pk])


def _act(request: HttpRequest, deadline_id: int, action: Action) -> HttpResponse:
    deadline = to_change(request, Deadline, deadline_id, action.role)

    def save(by: User, **fields: Any) -> Deadline:
        action.service(deadline=deadline, by=by, **fields)
        return deadline

    today = timezone.localdate()
    options = {"user": user_of(request), **posted(request)}
    options["initial"] = {"on": today, "concluded_on": today, "starts_on": today}
    if action is not ACTIONS["penalty"]:
        options["initial"]["amount"] = deadline.amount
    if issubclass(action.form, OnFacilityForm):
        options["agreement_id"] = deadline.agreement_id
    form = action.form(**options)
    submit = _("Enter for approval") if "amount" in form.fields else action.title
    return form_page(request, form, save, str(action.title), facility=deadline, submit=submit)


def _start(request: HttpRequest, agreement_id: int) -> HttpResponse:
    agreement = to_change(request, Agreement, agreement_id)
    initial = {"start_on": timezone.localdate(), "collateral": request.GET.get("collateral")}
    form = DeadlineForm(
        user=user_of(request), agreement_id=agreement.pk, initial=initial, **posted(request)
    )
    save = partial(start_deadline, agreement=agreement)
    lead = _("Deadlines for insurance, its renewal and premiums follow from the policies.")
    return form_page(request, form, save, str(_("Start a deadline")), facility=agreement, lead=lead)


class MissedFilter(admin.SimpleListFilter):
    title = _("urgency")
    parameter_name = "urgency"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, StrOrPromise]]:
        return [("missed", _("Missed and still open")), ("ahead", _("Still ahead"))]

    def queryset(self, request: HttpRequest, rows: QuerySet[Deadline]) -> QuerySet[Deadline]:
        lookup = {"missed": "due_on__lt", "ahead": "due_on__gte"}.get(self.value() or "")
        if lookup is None:
            return rows
        return rows.filter(status=DeadlineStatus.OPEN, **{lookup: timezone.localdate()})


@admin.register(Deadline)
class DeadlineAdmin(PageAdmin[Deadline]):
    list_display = ["duty", "due_on", "state", "under", "customer", "item"]
    list_filter = [MissedFilter, "status", "duty"]
    list_select_related = ()
    search_fields = ["agreement__number", "agreement__customer__name", "collateral__name"]
    sortable_by = ["due_on"]
    exported = [
        *("duty", "agreement__number", "collateral__name", "start_on", "due_on"),
        *("status", "met_on", "amount", "note"),
    ]
    change_list_template = "lending/security/list.html"

    def get_queryset(self, request: HttpRequest) -> QuerySet[Deadline]:
        return super().get_queryset(request).prefetch_related("agreement__customer", "collateral")

    def get_urls(self) -> list[URLPattern]:
        actions = [
            route(f"<int:deadline_id>/{name}/", partial(_act, action=action), f"deadline_{name}")
            for name, action in ACTIONS.items()
        ]
        start = route("add/<int:agreement_id>/", _start, "deadline_new")
        return [start, *actions, *super().get_urls()]

    @admin.display(description=_("status"))
    def state(self, row: Deadline) -> str:
        return tag(row.label, row.style)

    @admin.display(description=_("credit agreement"))
    def under(self, row: Deadline) -> str:
        return link(row.agreement)

    @admin.display(description=_("customer"))
    def customer(self, row: Deadline) -> str:
        return row.agreement.customer.name

    @admin.display(description=_("item of collateral"))
    def item(self, row: Deadline) -> str:
        return link(row.collateral) if row.collateral else "–"

    def row_page(self, request: HttpRequest, row: Deadline) -> HttpResponse:
        return page(
            request,
            "lending/security/deadline.html",
            row.get_duty_display(),
            deadline=row,
            facility=row.agreement,
            steps=row.steps,
            entries=[entry for entry in (row.sanction, row.costs) if entry],
            buttons=list(_buttons(row, user_of(request))),
        )
